"""What the variants share whose vehicles make many trips from bases, which may have to be chosen."""

from abc import abstractmethod
from dataclasses import replace
from typing import TypeVar

from truckdrone.errors import InputError
from truckdrone.model.scenario import PlanForm
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.variants.options import CommonOptions
from truckdrone.variants.preset import Preset
from truckdrone.variants.terms import Terms

R = TypeVar("R", bound=CommonOptions)

MOST_VEHICLES = 3000  # of a type at a base
COSTS = ("cost", "fixed_cost", "travel_cost", "energy_cost")
RULE_NAMES = {
    **dict.fromkeys(("drone-only", "truck-only"), "access"),
    "depot": "base",
    "shift": "working-day",
    "drops": "capacity",
    "stop": "not-a-customer",
    "revisit": "served-twice",
}


class Bases(Preset[R]):
    @property
    def bases(self) -> list[int]:
        if not (sites := self.instance.sites.of_kind("depot", "station")):
            raise InputError("there is no base: give some sites the kind depot or station")
        return sites

    @property
    def own_terms(self) -> Terms:
        totals = (*COSTS * (self.rules.objective == "cost"), "makespan", "last_delivery", "bases", "trips")
        return Terms(totals, RULE_NAMES, PlanForm(lists_jobs=False, names_drones=True))

    @abstractmethod
    def types_at_bases(self) -> list[VehicleType]: ...

    def own_types(self) -> list[VehicleType]:
        return [replace(vehicle, numbered_by_home=True) for vehicle in self.types_at_bases()]
