"""`general`: any fleet, under all rules at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.formats.tables.columns import key_of
from truckdrone.model.instance import SHEET_OF_ORDERS, SHEET_OF_VEHICLES, Instance
from truckdrone.model.options import option
from truckdrone.model.orders import Order
from truckdrone.model.scenario import Scenario
from truckdrone.variants.builder import GENERAL_COLUMNS
from truckdrone.variants.example import Example
from truckdrone.variants.options import EnergyOptions
from truckdrone.variants.order_doubts import doubts_about_orders
from truckdrone.variants.orders import Orders, orders_in_own_table, orders_in_site_table
from truckdrone.variants.particulars import with_particulars
from truckdrone.variants.preset import GENERAL_TERMS
from truckdrone.variants.tandem import Carrying, CarryingOptions
from truckdrone.variants.terms import Terms


@dataclass(frozen=True)
class GeneralOptions(EnergyOptions, CarryingOptions):
    max_stations: float = option(math.inf, "The most stations to open.", int)
    orders: tuple[Order, ...] | None = option(None, "A table of things to be moved; the sites are then places.", tuple)


class General(Carrying[GeneralOptions]):
    OPTIONS = GeneralOptions
    VARIANTS: ClassVar = {"general": {"objective": "cost", "trucks": math.inf}}
    IS_GENERAL: ClassVar = True

    @classmethod
    def prepare(cls, instance: Instance, rules: GeneralOptions) -> Instance:
        instance = super().prepare(instance, rules)
        if rules.orders is None:
            return instance
        kinds = tuple("place" if kind == "customer" else kind for kind in instance.sites.kinds)
        return replace(instance, sites=replace(instance.sites, kinds=kinds))

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "general" if "depot" in instance.sites.kinds else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        """Two depots, small and large vans, drones on the large ones, windows, lunch breaks, wages and some returns."""
        vans = math.ceil(max(customers, 1) / 40)
        hours = {"shift": "9h", "break": "30min", "break_earliest": "11:30", "break_latest": "13:30"}
        small = {"count": vans + 1, "capacity": "150kg", "reload": "15min", "fixed_cost": 35, "distance_cost": 0.25}
        large = {"count": vans, "capacity": "600kg", "fixed_cost": 55, "distance_cost": 0.4}
        drone = {"count": 2, "speed": "60km/h", "capacity": "2.5kg", "distance_cost": 0.03, "endurance": "25min"}
        vehicles = [
            {"name": name, "kind": "truck", "home": depot, "speed": "30km/h", **cells, **hours, "hourly_cost": 24}
            for name, cells in (("small van", small), ("large van", large))
            for depot in ("d1", "d2")
        ]
        vehicles.append({"name": "quad", "kind": "drone", "home": "large van", **drone})
        vehicles[-1] |= {"launch_time": "1min", "recovery_time": "1min"}
        at_customers = {
            "weight": (0.5, 0.8, 1, 1.5, 2, 2, 6, 12),
            "service": (3, 4, 5),
            "window": ("", "", "08:00-12:00", "10:00-14:00", "12:00-17:00"),
            "pickup": (*[""] * 14, 2, 8),
        }
        at_depots = {"service": 10, "window": "08:00-18:00"}
        options = {"margin": "10%"}
        return Example(24, {"depot": 2}, options, at_depots, at_customers, centre=(48.14, 11.58), vehicles=vehicles)

    @property
    def own_terms(self) -> Terms:
        return GENERAL_TERMS

    @cached_property
    def orders(self) -> Orders:
        if self.rules.orders is None:
            return orders_in_site_table(self.builder, self.types, self.rules.order_columns)
        return orders_in_own_table(self.builder, self.types, self.rules.orders)

    @cached_property
    def scenario(self) -> Scenario:
        names = [key_of(row.name) for row in self.rules.vehicles or ()] or ["truck"]
        sheet = [SHEET_OF_VEHICLES] * (self.rules.vehicles is None) + [SHEET_OF_ORDERS] * (self.rules.orders is None)
        for key in (*sheet, *GENERAL_COLUMNS, *names):
            if key in self.instance.unreadable:
                raise InputError(self.instance.unreadable[key])
        return with_particulars(super().scenario)

    def remarks(self) -> list[str]:
        scenario, sites, remarks = self.scenario, self.instance.sites, super().remarks()
        homes = {home.site for home in scenario.homes} | scenario.tasks.at_place.keys()
        homes |= {site for vehicle in scenario.types for site in (*vehicle.ends, *vehicle.reloads_at)}
        if idle := [sites.ids[site] for site in sites.of_kind("depot", "station") if site not in homes]:
            remarks.append(f"no vehicle has its home at {listing(idle)}, so the plan cannot use that; see --vehicles")
        names = {key_of(vehicle.name): vehicle.name for vehicle in scenario.named_types}
        for key, name in names.items():
            if key in GENERAL_COLUMNS and key in sites.extra:
                remarks.append(f"the column {key!r} has its usual meaning, and does not say whom a {name} may serve")
            elif key in sites.extra and (sites.extra[key] > 1).any():
                remarks.append(f"the column {key!r} is taken to say whom a {name} may serve, although it holds numbers")
        for key in sorted({*sites.extra, *self.instance.unreadable} - names.keys()):
            if near := get_close_matches(key, names, 1, 0.8):
                remarks.append(f"the column {key!r} is not used; did you mean the vehicle {names[near[0]]!r}?")
        if self.rules.objective != "cost" and np.isfinite(scenario.parcels.prize).any():
            remarks.append("a lost prize is a cost, so under this objective whoever has a prize may be left out")
        return [
            *remarks,
            *self.orders.remarks,
            *doubts_about_orders(scenario, self.orders.rows, self.rows),
        ]
