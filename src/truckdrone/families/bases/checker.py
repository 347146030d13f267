"""Plays a plan of the bases family through, and names every rule that it breaks."""

from collections import Counter

from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.ledger import Ledger
from truckdrone.model.plan import Plan, Route
from truckdrone.model.timetable import Action, Flight, Verdict

TOTALS = ("cost", "fixed_cost", "travel_cost", "makespan", "last_delivery", "bases", "trips")


def trips_of(route: Route) -> list[tuple[str, ...]]:
    """The stops between one call at the base and the next."""
    trips: list[list[str]] = [[]]
    for name in route.stops:
        trips.append([]) if name == route.stops[0] else trips[-1].append(name)
    return [tuple(trip) for trip in trips if trip]


class Checker:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.sites = setting, setting.sites
        self.ledger = Ledger(self.sites)
        self.in_use: Counter[tuple[int, str]] = Counter()  # vehicles, by base and type
        self.loads: dict[Setup, float] = {}

    def check(self, plan: Plan) -> Verdict:
        ledger = self.ledger
        if not ledger.is_playable(plan, [kind.name for kind in self.setting.types]):
            return ledger.refusal()
        totals = ledger.totals = dict.fromkeys(TOTALS, 0.0)
        setups = self._setups(plan)
        for route in plan.routes:
            self._play(route, setups)
        for setup, load in self.loads.items():
            ledger.limit("base-capacity", f"{self.sites.ids[setup.base]} sends out", load, setup.capacity)
        totals["bases"] = len(setups if self.setting.chosen else self.loads)
        totals["fixed_cost"] += sum(setup.cost for setup in setups.values())
        totals["cost"] = totals["fixed_cost"] + totals["travel_cost"]
        totals["makespan"] = max((event.end for event in ledger.events), default=0.0)
        totals["last_delivery"] = max((event.end for event in ledger.events if event.action == "serve"), default=0.0)
        if self.setting.objective != "cost":
            ledger.totals = {name: value for name, value in totals.items() if "cost" not in name}
        return ledger.verdict(self.setting.objective)

    def _setups(self, plan: Plan) -> dict[int, Setup]:
        if not self.setting.chosen:
            return {setup.base: setup for setup in self.setting.setups}
        on_offer = {(self.sites.ids[setup.base], setup.name): setup for setup in self.setting.setups}
        setups: dict[int, Setup] = {}
        for opening in plan.opened:
            setup = on_offer.get((opening.site, opening.type))
            if setup is None:
                self.ledger.broken("opened", f"{opening.site} cannot be opened as {opening.type}")
            elif setup.base in setups:
                self.ledger.broken("opened", f"{opening.site} is opened twice")
            else:
                setups[setup.base] = setup
        return setups

    def _play(self, route: Route, setups: dict[int, Setup]) -> None:
        ledger, home = self.ledger, route.stops[0]
        if route.sorties:
            ledger.broken("sortie", f"this variant has no sorties, but a {route.vehicle} from {home} has")
        if not (trips := trips_of(route)):
            return
        base, kind = self.sites.number[home], next(kind for kind in self.setting.types if kind.name == route.vehicle)
        self.in_use[base, kind.name] += 1
        vehicle = f"{home} {kind.name} {self.in_use[base, kind.name]}"
        setup = setups.get(base)
        if route.stops[-1] != home:
            ledger.broken("base", f"{vehicle} must end where it starts")
        if setup is None:
            ledger.broken("base", f"{vehicle} starts at {home}, which is no open base")
            setup = Setup(base, "", (kind,))
        elif self.in_use[base, kind.name] > setup.vehicles.count(kind) and not (
            self.setting.pooled and kind in setup.vehicles
        ):
            ledger.broken(
                "fleet", f"{home} has {setup.vehicles.count(kind)} of the type {kind.name}, and the plan uses more"
            )
        clock = 0.0
        for trip in trips:
            clock = self._make_trip(vehicle, kind, setup, trip, clock)
        ledger.limit("working-day", f"{vehicle} works for", clock, setup.day)

    def _make_trip(self, vehicle: str, kind: VehicleType, setup: Setup, trip: tuple[str, ...], start: float) -> float:
        ledger, setting = self.ledger, self.setting
        action: Action = "fly" if kind.flies else "drive"
        stops = [self.sites.number[name] for name in trip]
        clock, used = start, float(setting.energy[stops].sum())
        for origin, site in zip([setup.base, *stops], [*stops, setup.base], strict=True):
            clock = ledger.move(vehicle, action, clock, kind.time, origin, site)
            ledger.add("travel_cost", kind.cost.leg(origin, site))
            used += kind.drain * kind.time.leg(origin, site) if kind.drain else 0
            if site == setup.base:
                break
            name = self.sites.ids[site]
            if not kind.may_serve[site]:
                ledger.broken("access", f"{name} may not be served by a {kind.name}")
            ledger.limit(
                "radius", f"{vehicle} serves {name} at a distance of", kind.distance.leg(setup.base, site), setup.radius
            )
            clock = ledger.serve(vehicle, clock, float(setting.service[site]), site)
            ledger.add("travel_cost", kind.service_cost * float(setting.service[site]))
        load, what = float(setting.demand[stops].sum()), f"the trip of {vehicle} to {trip[0]}"
        ledger.limit("capacity", f"{what} carries", load, kind.capacity)
        ledger.limit("battery", f"{what} uses", used, kind.battery)
        ledger.add("trips", 1)
        ledger.add("fixed_cost", kind.trip_cost)
        self.loads[setup] = self.loads.get(setup, 0.0) + load
        if action == "fly":
            ledger.flights.append(
                Flight(vehicle, trip, start, clock, used if kind.drain else clock - start, kind.battery)
            )
        return clock
