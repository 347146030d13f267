"""A first plan, by trucks alone."""

import math
from typing import Any

import numpy as np

from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.tandem import DEPOT, Tandem
from truckdrone.native.tours import along_curve, is_large


@once_a_scenario
def first_plan(scenario: Scenario) -> Plan:
    """Each truck goes on to whoever it can serve soonest, until nobody fits. The last one takes all who are left."""
    tandem = Tandem(scenario)
    if is_large(tandem.truck.time, tandem.customers):
        trucks = _cut(tandem, along_curve(tandem.truck.time, tandem.customers))
    else:
        trucks = _soonest_first(tandem)
    return Plan(
        tuple(Route(tandem.truck.name, tuple(tandem.sites.ids[site] for site in (*t.stops, DEPOT))) for t in trucks)
    )


class _Truck:
    """A route that is being drawn up."""

    def __init__(self, tandem: Tandem) -> None:
        self.tandem, self.stops, self.load = tandem, [DEPOT], 0.0
        self.leaves, self.clock = tandem.opening, tandem.opening + tandem.truck.loading

    def starts(self, customers: Any) -> Any:
        """When their service would begin, if they came next."""
        arrivals = self.clock + self.tandem.truck.time.legs(self.stops[-1], customers)
        return np.maximum(arrivals, self.tandem.sites.earliest[customers])

    def fits(self, customers: Any, starts: Any) -> Any:
        tandem, rules = self.tandem, self.tandem.rules
        fits = (starts <= tandem.sites.latest[customers]) & (self.load + tandem.weight[customers] <= rules.capacity)
        if math.isfinite(due := min(tandem.truck.latest, self.leaves + rules.shift)):
            fits &= starts + tandem.truck.service[customers] + tandem.truck.time.legs(customers, DEPOT) <= due
        return fits

    def serve(self, customer: int) -> None:
        tandem = self.tandem
        arrival = self.clock + tandem.truck.time.leg(self.stops[-1], customer)
        wait = max(0.0, tandem.sites.earliest[customer] - arrival)
        if len(self.stops) == 1 and tandem.may_start_late:
            self.leaves += wait
        self.clock = arrival + wait + tandem.truck.service[customer]
        self.load += tandem.weight[customer]
        self.stops.append(customer)


def _soonest_first(tandem: Tandem) -> list[_Truck]:
    left = np.array(tandem.customers, dtype=int)
    trucks: list[_Truck] = []
    while len(left):
        trucks.append(truck := _Truck(tandem))
        while len(left):
            starts = truck.starts(left)
            fits = truck.fits(left, starts)
            if not fits.any() and len(truck.stops) > 1 and len(trucks) < tandem.most_trucks:
                break
            chosen = int((np.where(fits, starts, np.inf) if fits.any() else starts).argmin())
            truck.serve(int(left[chosen]))
            left = np.delete(left, chosen)
    return trucks


def _cut(tandem: Tandem, order: list[int]) -> list[_Truck]:
    """Keeps the order, and takes a new truck whenever the next customer does not fit."""
    trucks, most = [_Truck(tandem)], tandem.most_trucks
    for site in order:
        if len(trucks) < most and len(trucks[-1].stops) > 1 and not trucks[-1].fits(site, trucks[-1].starts(site)):
            trucks.append(_Truck(tandem))
        trucks[-1].serve(site)
    return trucks
