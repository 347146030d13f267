"""What a variant is: some options, and the vehicles that they stand for."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.formats.tables.columns import key_of
from truckdrone.model.instance import Instance
from truckdrone.model.leg_times import with_times
from truckdrone.model.options import flag, options_of
from truckdrone.model.scenario import Parcels, PlanForm, Rules, Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.model.vehicles import Flying, Vehicle
from truckdrone.variants.builder import GENERAL_COLUMNS, TypeBuilder, types_of_table
from truckdrone.variants.doubts import doubts
from truckdrone.variants.example import Example
from truckdrone.variants.options import CommonOptions, EnergyOptions, RoadOptions
from truckdrone.variants.orders import Orders, ends_in_site_table
from truckdrone.variants.sky import Sky
from truckdrone.variants.table import DRIVER_FLAGS, FLAGS, with_flags
from truckdrone.variants.tasks import with_tasks
from truckdrone.variants.terms import Terms

R = TypeVar("R", bound=CommonOptions)

MOST_PAIRS = 5_000_000  # of a site with a type of vehicle at one home
GENERAL_TERMS = Terms(
    (
        *("cost", "fixed_cost", "travel_cost", "hourly_cost", "lost_prizes", "late_cost", "makespan", "last_delivery"),
        *("trucks", "stations", "trips", "truck_distance", "drone_distance", "drone_energy", "energy_cost", "unserved"),
    ),
    form=PlanForm(names_drones=True),
)
# Every variant reports these, where the rule is in force that they come from.
TOTALS_OF_RULES = ("energy", "drone_energy", "wait_cost", "overtime_cost", "balance_cost", "longest_day")
# These hold beside a table of vehicles. The others describe vehicles, and replace its cells or are refused.
BESIDE_A_TABLE = {
    *(option.name for option in fields(Rules)),
    *("vehicles", "depot_loading", "round", "round_down", "detour", "truck_service", "drone_service"),
    *("distance_scale", "no_fly", "wind_speed", "wind_from", "orders", "order_columns", "finish_within"),
    *options_of(EnergyOptions),
}


@dataclass(frozen=True, eq=False)
class Preset(ABC, Generic[R]):
    """An instance with a variant's rules. Asking for its scenario raises InputError if they do not fit."""

    OPTIONS: ClassVar[Any]  # a frozen dataclass of `option` fields
    VARIANTS: ClassVar[Mapping[str, Mapping[str, Any]]]  # each variant's departures from the fields' defaults
    IS_GENERAL: ClassVar = False  # it reads every column of the site table

    instance: Instance
    rules: R
    chosen: Collection[str]  # the options that the user has set

    @classmethod
    def prepare(cls, instance: Instance, rules: R) -> Instance:
        """The instance as these rules see it. Raises InputError if they do not fit it."""
        instance = instance.scaled_to(rules.distance_scale)
        if isinstance(rules, RoadOptions) and instance.straight_roads and rules.detour != 1:
            return replace(instance, road=instance.road.scaled(rules.detour))
        return instance

    @classmethod
    def implied(cls, instance: Instance, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """The options that some of the user's stand for. They come before the input's defaults."""
        return {}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        """The variant, if any, that the input and the user's options call for. The preset has all those options,
        and is not shown the ones that all have."""
        return None

    @classmethod
    @abstractmethod
    def example(cls, variant: str, customers: int) -> Example: ...

    @abstractmethod
    def own_types(self) -> list[VehicleType]:
        """Where no table of vehicles is given."""

    @property
    @abstractmethod
    def own_terms(self) -> Terms: ...

    @cached_property
    def terms(self) -> Terms:
        rules = self.rules
        terms = self.own_terms if rules.vehicles is None else GENERAL_TERMS
        further = ["hourly_cost"] * bool(rules.hourly_cost) + ["unserved"] * rules.allow_unserved
        return replace(terms, totals=(*terms.totals, *further, *TOTALS_OF_RULES), energy=self.builder.energy)

    # ---- The model ----

    @cached_property
    def builder(self) -> TypeBuilder:
        sites, table = self.instance.sites, self.rules.vehicles or ()
        stations = [site for site in sites.of_kind("station") if any(row.home == sites.ids[site] for row in table)]
        stops = [*stations, *sites.of_kind("launch")]
        return TypeBuilder(
            self.instance, self.rules, self.sky, set(), stops, names_decide=self.IS_GENERAL, is_general=self.IS_GENERAL
        )

    @cached_property
    def sky(self) -> Sky:
        return Sky(self.instance, self.rules)

    @property
    def depots(self) -> list[int]:
        if not (depots := self.instance.sites.of_kind("depot")):
            raise InputError("this variant needs a depot, and there is none")
        return depots

    def row(self, name: str, **cells: Any) -> Vehicle:
        """One of the variant's own vehicles that has a route, with what the common options say of its driver."""
        said = {column: value for column in DRIVER_FLAGS if (value := getattr(self.rules, column)) is not None}
        return Vehicle(name, **cells | said | (self.flying if cells.get("kind") == "drone" else {}))

    @property
    def flying(self) -> dict[str, Any]:
        """What the options say of the battery and the flight of the variant's own drones."""
        return {name: getattr(self.rules, name) for name in options_of(Flying)}

    def parcels(self) -> Parcels:
        is_customer, read = self.builder.is_customer, {}
        for name, blank in {"volume": 0.0, "pickup": 0.0, "release": 0.0, "prize": math.inf}.items():
            read[name] = np.where(is_customer, self.builder.column(name, blank) if self.IS_GENERAL else blank, blank)
        weight = self.instance.sites.weight * is_customer
        return Parcels(weight, energy=np.zeros(len(weight)), **read)

    @cached_property
    def orders(self) -> Orders:
        return Orders()

    @cached_property
    def scenario(self) -> Scenario:
        rules, instance, types = self.rules, self.instance, self.types
        if "orders" in instance.variant_defaults.get("general", {}) and not (
            self.IS_GENERAL or "customer" in instance.sites.kinds
        ):
            raise InputError("the input has orders between places, which only --variant general can plan")
        advice, is_sure = ends_in_site_table(instance)
        if is_sure and rules.order_columns and not instance.lists_places:
            raise InputError(advice)
        shared = {f.name: getattr(rules, f.name) for f in fields(Rules) if hasattr(rules, f.name)}
        if rules.vehicles is not None and "trucks" not in self.chosen:
            shared["trucks"] = math.inf
        scenario = Scenario(instance, Rules(**shared), types, self.parcels(), self.terms.form)
        if rules.finish_within is not None:
            scenario = _all_home_by(scenario, scenario.opening + rules.finish_within)
        return with_tasks(scenario, self.builder, self.orders)

    @cached_property
    def types(self) -> list[VehicleType]:
        """On the input's own sites."""
        rules, table = self.rules, self.rules.vehicles
        if rules.round and rules.round_down:
            raise InputError("give --round or --round-down, not both")
        for name in self.chosen if table is not None else ():
            if name not in BESIDE_A_TABLE and name not in FLAGS:
                raise InputError(f"{flag(name)} describes the variant's own vehicles, and --vehicles replaces those")
        types = self.own_types() if table is None else self._types_of_table()
        if self.instance.leg_times:
            types = [with_times(vehicle, self.instance.leg_times) for vehicle in types]
        if not any(vehicle.count and not vehicle.home.needs_call for vehicle in types):
            raise InputError("no vehicle has its home at a depot")
        if (pairs := len(types) * len(self.instance.sites)) > MOST_PAIRS:
            raise InputError(
                f"sites times types of vehicle at their homes is {pairs:,}, and the limit is {MOST_PAIRS:,}"
            )
        return types

    @cached_property
    def rows(self) -> list[Vehicle]:
        """Those of the table of vehicles, if there is one, with what the flags say."""
        table = self.rules.vehicles
        return [] if table is None else with_flags(table, self.rules, self.chosen, self.instance)

    def _types_of_table(self) -> list[VehicleType]:
        """A fault is told in the table's own words, and a column that was not used may well be its cause."""
        rows = self.rows
        try:
            return types_of_table(self.builder, rows)
        except InputError as error:
            said = str(error)
            for name in options_of(Flying).keys() - self.chosen:
                said = said.replace(flag(name), f"the column {name}")
            unused = [warning for warning in self.instance.warnings if "is not used" in warning]
            raise InputError("; ".join([said, *unused])) from None

    @property
    def options(self) -> dict[str, Any]:
        """Those in force. Beside a table, an option that describes vehicles is so only if the user has set it."""
        every = {name: getattr(self.rules, name) for name in options_of(self.OPTIONS)}
        if self.rules.vehicles is None:
            implied = self.implied(self.instance, every).keys() - self.chosen
            return {name: value for name, value in every.items() if name not in implied}
        in_force = BESIDE_A_TABLE - {"trucks"}
        return {name: value for name, value in every.items() if name in in_force or name in self.chosen}

    # ---- What a solve asks ----

    def remarks(self) -> list[str]:
        """What a user should be warned of."""
        sites, rules, remarks = self.instance.sites, self.rules, list(self._doubts)
        if not rules.depot_loading and (loading := [site for site in sites.of_kind("depot") if sites.service[site]]):
            remarks.append(
                f"the depot's service of {sites.service[loading[0]]:g} is passed over, as it is with files of "
                "version 1; --depot-loading counts it as the time to load"
            )
        remarks += filter(None, ends_in_site_table(self.instance)[:1])
        if self.IS_GENERAL:
            return remarks
        read, unreadable = self.builder.columns_read, self.instance.unreadable
        refused = sorted(read & unreadable.keys() & sites.extra.keys())
        remarks += [f"{unreadable[key]}, so the column is not used" for key in refused]
        named = [key_of(row.name) for row in rules.vehicles or ()]
        own = [name for name in dict.fromkeys([*GENERAL_COLUMNS, *named]) if name in sites.extra.keys() - read]
        if own := own + [name for name, cells in self.instance.order_cells.items() if not isinstance(cells, str)]:
            remarks.append(f"the columns {listing(own)} are your own here; they act under --variant general")
        if rules.vehicles is None and "vehicles" in self.instance.variant_defaults.get("general", {}):
            remarks.append("the input's own vehicles are passed over; they are used under --variant general")
        if "orders" in self.instance.variant_defaults.get("general", {}):
            remarks.append("the input's orders are passed over; they are used under --variant general")
        return remarks

    @cached_property
    def _doubts(self) -> list[str]:
        return [*self.sky.remarks(), *doubts(self.scenario, self.rules, self.chosen, self._meant)]

    @property
    def _meant(self) -> set[str]:
        """A stored plan states every option, so only one that departs from its default can have been meant."""

        def usual(name: str) -> list[Any]:
            sources = (self.instance.defaults, *self.VARIANTS.values())
            return [getattr(self.OPTIONS, name, None), *(source.get(name) for source in sources)]

        doubtful = {"detour", "truck_speed", "energy_cost"}
        return {name for name in self.chosen if name not in doubtful or getattr(self.rules, name) not in usual(name)}


def _all_home_by(scenario: Scenario, time: float) -> Scenario:
    return replace(scenario, types=[replace(vehicle, latest=min(vehicle.latest, time)) for vehicle in scenario.types])
