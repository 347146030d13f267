"""What the variants share whose vehicles make many trips from bases, which may have to be chosen."""

from typing import TypeVar

from truckdrone.errors import InputError
from truckdrone.exact import bases
from truckdrone.exact.proof import Prover
from truckdrone.model.scenario import Dialect
from truckdrone.variants.options import CommonOptions
from truckdrone.variants.preset import Preset

R = TypeVar("R", bound=CommonOptions)

MOST_VEHICLES = 3000  # of a type at a base
COSTS = ("cost", "fixed_cost", "travel_cost")
RULE_NAMES = {
    **dict.fromkeys(("drone-only", "truck-only"), "access"),
    **{
        "depot": "base",
        "shift": "working-day",
        "drops": "capacity",
        "stop": "not-a-customer",
        "revisit": "served-twice",
    },
}


class Bases(Preset[R]):
    @property
    def bases(self) -> list[int]:
        if not (sites := self.instance.sites.of_kind("depot", "station")):
            raise InputError("there is no base: give some sites the kind depot or station")
        return sites

    @property
    def own_dialect(self) -> Dialect:
        totals = (*COSTS * (self.rules.objective == "cost"), "makespan", "last_delivery", "bases", "trips")
        return Dialect(totals, RULE_NAMES, names_by_home=True, lists_jobs=False, lists_opened=True)

    def own_prover(self) -> Prover:
        return bases.prover(self.scenario)
