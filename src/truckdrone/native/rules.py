"""A user's rules across the border of the two languages: C's as Python asks them, and Python's as C calls them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from truckdrone.custom.parts import DIGITS, RouteFacts, SortieFacts, VehicleFacts
from truckdrone.custom.python_rules import PythonRules
from truckdrone.custom.rules import LOCAL, Fee, Hook
from truckdrone.custom.timed_plan import Leg, TimedPlan
from truckdrone.model.sites import Floats


class LibraryRules:
    """Those of the library that is attached to a model."""

    def __init__(self, ffi: Any, lib: Any, handle: Any) -> None:
        self.ffi, self.lib, self.handle = ffi, lib, handle
        self.hooks = Hook(lib.td_hooks(handle))
        self._vehicles: dict[VehicleFacts, tuple[Any, Any]] = {}  # each with its name, which must live as long

    def _vehicle(self, vehicle: VehicleFacts) -> Any:
        if vehicle not in self._vehicles:
            name = self.ffi.new("char[]", vehicle.name.encode(errors="replace"))
            self._vehicles[vehicle] = self.ffi.new("TdVehicle *", [name, vehicle.flies]), name
        return self._vehicles[vehicle][0]

    def _ask(self, function: Any, *arguments: Any) -> Fee:
        score = function(self.handle, *arguments)
        return score.violation, score.cost

    def plan(self, plan: TimedPlan) -> Fee:
        new = self.ffi.new
        arrays = (
            new("TdLeg[]", [tuple(leg) for leg in plan.legs]),
            new("double[]", plan.served),
            new("int[]", plan.by_drone),
            new("TdVehicle[]", [self._vehicle(vehicle)[0] for vehicle in plan.types]),
        )
        return self._ask(self.lib.td_ask_plan, new("TdPlan *", [plan.objective, len(plan.legs), *arrays]))

    def leg(self, vehicle: VehicleFacts, origin: int, site: int) -> Fee:
        return self._ask(self.lib.td_ask_leg, self._vehicle(vehicle), origin, site)

    def service(self, vehicle: VehicleFacts, customer: int) -> Fee:
        return self._ask(self.lib.td_ask_service, self._vehicle(vehicle), customer)

    def sortie(self, sortie: SortieFacts, begins: float | None) -> Fee:
        vehicle, launch, recover, sites, *times = sortie
        customers = self.ffi.new("int[]", list(sites))
        shown = self.ffi.new("TdSortie *", [self._vehicle(vehicle), launch, recover, len(sites), customers, *times])
        return self._ask(self.lib.td_ask_sortie, shown, math.nan if begins is None else begins)

    def route(self, route: RouteFacts) -> Fee:
        vehicle, home, customers, *amounts = route
        shown = self.ffi.new("TdRoute *", [self._vehicle(vehicle), home, len(customers), *amounts])
        return self._ask(self.lib.td_ask_route, shown, list(customers), route.distance)

    def leg_times(self, vehicle: VehicleFacts, usual: Floats) -> Floats:
        times = np.array(usual, dtype=float, order="C")
        self.lib.td_ask_leg_times(
            self.handle, self._vehicle(vehicle), self.ffi.from_buffer("double[]", times), len(times)
        )
        return times


class Callbacks:
    """`table` is the UserRules of api.h, and holds as long as this object.

    An error cannot pass through C. The first is kept in `failure`, and `stop` is called.
    """

    def __init__(self, ffi: Any, rules: PythonRules, stop: Callable[[], None]) -> None:
        self.ffi, self.rules, self.stop = ffi, rules, stop
        self.failure: BaseException | None = None
        self.table = ffi.new("UserRules *", {"never_lowers": Hook.NEVER_LOWERS in rules.hooks})
        self._kept = []
        for hook in rules.hooks & (LOCAL | Hook.PLAN):  # the times of legs are in the problem already
            member = str(hook.name).lower()
            self._kept.append(ffi.callback(ffi.typeof(getattr(self.table, member)), self._guarded(member)))
            setattr(self.table, member, self._kept[-1])

    def _guarded(self, member: str) -> Callable[..., Any]:
        answer = getattr(self, f"_{member}")

        def call(_: Any, *arguments: Any) -> Any:
            if self.failure is None:
                try:
                    return answer(*arguments)
                except BaseException as error:
                    self.failure = error
                    self.stop()
            return 0, 0

        return call

    def _vehicle(self, vehicle: Any) -> VehicleFacts:
        return VehicleFacts(self.ffi.string(vehicle.name).decode(errors="replace"), bool(vehicle.flies))

    def _plan(self, plan: Any) -> Fee:
        facts = self.rules.facts
        shown = plan.legs[0 : plan.leg_count] if plan.leg_count else ()
        legs = [Leg(s.vehicle, s.flies > 0, getattr(s, "from"), s.to, s.departs, s.arrives) for s in shown]
        served, by_drone = (self.ffi.unpack(column, len(facts.sites)) for column in (plan.served, plan.by_drone))
        types = [self._vehicle(plan.types + leg) for leg in range(plan.leg_count)]
        return self.rules.plan(TimedPlan(facts.sites, facts.params, plan.objective, legs, served, by_drone, types))

    def _leg(self, vehicle: Any, origin: int, site: int) -> Fee:
        return self.rules.leg(self._vehicle(vehicle), origin, site)

    def _service(self, vehicle: Any, customer: int) -> Fee:
        return self.rules.service(self._vehicle(vehicle), customer)

    def _shown(self, sortie: Any) -> SortieFacts:
        customers = self.ffi.unpack(sortie.customers, sortie.customer_count)
        times = sortie.flying, sortie.airborne, sortie.duration
        return SortieFacts(self._vehicle(sortie.vehicle), sortie.launch, sortie.recover, customers, *times)

    def _sortie(self, sortie: Any) -> Fee:
        return self.rules.ask(Hook.SORTIE, self.rules.facts, self._shown(sortie))

    def _timed_sortie(self, sortie: Any, begins: float) -> Fee:
        return self.rules.ask(Hook.TIMED_SORTIE, self.rules.facts, self._shown(sortie), begins)

    def _route(self, route: Any) -> Fee:
        customers = self.ffi.unpack(route.list(route), route.customer_count)
        vehicle = self._vehicle(route.vehicle)
        facts = RouteFacts(vehicle, route.home, customers, route.weight, route.duration)
        return self.rules.route(facts.with_distance(round(route.measure(route), DIGITS)))
