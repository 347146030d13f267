"""Plays a plan of the stations family through, and names every rule that it breaks."""

from collections import Counter

import numpy as np

from truckdrone.families.ledger import Ledger
from truckdrone.families.stations.rules import SteadyRules
from truckdrone.families.stations.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route, Sortie
from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Flight, Verdict

TOTALS = ("makespan", "last_delivery", "cost", "trucks", "stations", "truck_distance", "drone_distance")


class Checker:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.rules, self.sites = setting, setting.rules, setting.sites
        self.ledger = Ledger(self.sites)
        self.free_at: dict[str, float] = {}  # by drone
        self.calls: Counter[int] = Counter()

    def check(self, plan: Plan) -> Verdict:
        ledger, rules, ids = self.ledger, self.rules, self.sites.ids
        if not ledger.is_playable(plan, ["truck"]):
            return ledger.refusal()
        totals = ledger.totals = dict.fromkeys(TOTALS, 0.0)
        for number, route in enumerate(plan.routes, 1):
            self._drive(route, f"truck {number}")
        for station, calls in self.calls.items():
            if calls > 1:
                ledger.broken("station-called-twice", f"trucks call at {ids[station]} {calls} times")
        for opening in plan.opened:
            site = self.sites.number[opening.site]
            if site not in self.calls and not (site == DEPOT and rules.depot_station):
                ledger.broken("opened", f"{opening.site} is listed as opened, but no truck opens a station there")
        totals["stations"] = len(self.calls)
        ledger.limit("max-stations", "the number of open stations is", totals["stations"], rules.max_stations)
        ledger.limit("trucks", "the number of trucks is", totals["trucks"], rules.trucks)
        totals["makespan"] = max((event.end for event in ledger.events), default=0.0)
        totals["last_delivery"] = max((event.end for event in ledger.events if event.action == "serve"), default=0.0)
        totals["cost"] += self.setting.flying.truck_cost * totals["truck_distance"]
        if isinstance(rules, SteadyRules):
            km = self.setting.instance.units.metres / 1000 if self.setting.instance.units.distance else 1
            watt_hours = (
                totals["truck_distance"] * rules.truck_wh_per_km + totals["drone_distance"] * rules.drone_wh_per_km
            )
            totals["energy"] = watt_hours * km / 1000
        return ledger.verdict(rules.objective.replace("-", "_"))

    def _drive(self, route: Route, truck: str) -> None:
        ledger, sites = self.ledger, self.sites
        stops = [sites.number[name] for name in route.stops]
        if stops[0] != DEPOT or stops[-1] != DEPOT or DEPOT in stops[1:-1]:
            ledger.broken("depot", f"{truck} must start and end at {sites.ids[DEPOT]}, and not call there between")
        ledger.add("trucks", any(stop != DEPOT for stop in stops))
        clock, arrivals = 0.0, []
        for origin, site in zip([stops[0], *stops], stops, strict=False):
            clock = ledger.move(truck, "drive", clock, self.setting.truck_time, origin, site)
            ledger.add("truck_distance", self.setting.instance.road.leg(origin, site))
            arrivals.append(clock)
            if sites.kinds[site] == "customer":
                clock = ledger.serve(truck, clock, float(sites.service[site]), site)
                if sites.drone[site] == "only":
                    ledger.broken("drone-only", f"{sites.ids[site]} may not be served by truck")
            elif site != DEPOT and site in self.setting.stations:
                self.calls[site] += 1
            elif site != DEPOT:
                ledger.broken("stop", f"{sites.ids[site]} is neither a customer nor a station of this variant")
        for sortie in route.sorties:
            self._fly(sortie, stops[sortie.launch], 0.0 if stops[sortie.launch] == DEPOT else arrivals[sortie.launch])

    def _fly(self, sortie: Sortie, station: int, opens: float) -> None:
        ledger, sites, flying = self.ledger, self.sites, self.setting.flying
        customer, name = sites.number[sortie.customers[0]], f"the sortie to {sortie.customers[0]}"
        if station not in self.setting.stations:
            ledger.broken("station", f"{name} leaves from {sites.ids[station]}, which is no station")
        if sortie.recover != sortie.launch:
            ledger.broken("round-trip", f"{name} must return to its station")
        if not 0 <= sortie.drone < self.rules.drones:
            ledger.broken(
                "drones", f"{name} needs drone {sortie.drone}, counting from 0; there are {self.rules.drones}"
            )
        if sites.drone[customer] == "no":
            ledger.broken("truck-only", f"{sites.ids[customer]} may not be served by drone")
        air = self.setting.instance.air
        ledger.limit("drops", f"the number of parcels on {name} is", len(sortie.customers), 1)
        ledger.limit("payload", f"{name} carries", float(sites.weight[customer]), self.rules.payload)
        ledger.limit("radius", f"{name} goes as far as", air.leg(station, customer), self.rules.station_radius)

        speeds = self._speeds(sortie, name)
        trip = flying.trips(station, [customer], speeds)
        out, back, used, cost = (float(value[0, 0]) for value in (trip.out, trip.back, trip.used, trip.cost))
        rule, limit = flying.rule
        ledger.limit(rule, f"{name} takes", used, limit)
        if np.isinf(out + back):
            ledger.broken("missing-road", f"{name} has no way there and back")

        drone = f"{sites.ids[station]} drone {sortie.drone}"
        start = self.free_at.get(drone, opens)
        clock = ledger.log(drone, "fly", start, start + out, station, customer)
        clock = ledger.serve(drone, clock, float(sites.service[customer]), customer)
        self.free_at[drone] = ledger.log(drone, "fly", clock, clock + back, customer, station)
        ledger.add("cost", cost)
        ledger.add("drone_distance", air.leg(station, customer) + air.leg(customer, station))
        details = {"cost": cost}
        if speeds is not None:
            details |= {"energy": used, "speed_out": float(speeds[0, 0]), "speed_back": float(speeds[0, 1])}
            ledger.add("drone_energy", used)
        ledger.flights.append(Flight(drone, sortie.customers, start, self.free_at[drone], used, limit, details))

    def _speeds(self, sortie: Sortie, name: str) -> Floats | None:
        allowed = self.setting.flying.speeds
        if allowed is None or (sortie.speeds is None and len(allowed) == 1):
            return allowed
        if sortie.speeds is None:
            self.ledger.broken("speed", f"{name} has no speeds")
            return allowed[-1:]
        if not np.isclose(allowed, sortie.speeds, rtol=1e-6).all(axis=1).any():
            self.ledger.broken(
                "speed", f"{name} flies at {sortie.speeds[0]:g} and {sortie.speeds[1]:g} m/s, which is not on offer"
            )
        return np.array([sortie.speeds])
