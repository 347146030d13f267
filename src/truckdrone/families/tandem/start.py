"""A first plan, by trucks alone."""

import math
from typing import Any

import numpy as np

from truckdrone.families.starts import along_curve, is_large
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route


def first_plan(setting: Setting) -> Plan:
    """Each truck goes on to whoever it can serve soonest, until nobody fits. The last one takes all who are left."""
    if is_large(setting.truck_time, setting.customers):
        trucks = _cut(setting, along_curve(setting.truck_time, setting.customers))
    else:
        trucks = _soonest_first(setting)
    return Plan(tuple(Route("truck", tuple(setting.sites.ids[site] for site in (*t.stops, DEPOT))) for t in trucks))


class _Truck:
    """A route that is being drawn up."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.stops, self.load = setting, [DEPOT], 0.0
        self.leaves, self.clock = setting.opening, setting.opening + setting.loading

    def starts(self, customers: Any) -> Any:
        """When their service would begin, if they came next."""
        arrivals = self.clock + self.setting.truck_time.legs(self.stops[-1], customers)
        return np.maximum(arrivals, self.setting.sites.earliest[customers])

    def fits(self, customers: Any, starts: Any) -> Any:
        setting, rules = self.setting, self.setting.rules
        fits = (starts <= setting.sites.latest[customers]) & (self.load + setting.weight[customers] <= rules.capacity)
        if math.isfinite(due := min(setting.closing, self.leaves + rules.shift)):
            fits &= starts + setting.truck_service[customers] + setting.truck_time.legs(customers, DEPOT) <= due
        return fits

    def serve(self, customer: int) -> None:
        setting = self.setting
        arrival = self.clock + setting.truck_time.leg(self.stops[-1], customer)
        wait = max(0.0, setting.sites.earliest[customer] - arrival)
        if len(self.stops) == 1 and setting.may_start_late:
            self.leaves += wait
        self.clock = arrival + wait + setting.truck_service[customer]
        self.load += setting.weight[customer]
        self.stops.append(customer)


def _soonest_first(setting: Setting) -> list[_Truck]:
    left = np.array(setting.customers, dtype=int)
    trucks: list[_Truck] = []
    while len(left):
        trucks.append(truck := _Truck(setting))
        while len(left):
            starts = truck.starts(left)
            fits = truck.fits(left, starts)
            if not fits.any() and len(truck.stops) > 1 and len(trucks) < most_trucks(setting):
                break
            chosen = int((np.where(fits, starts, np.inf) if fits.any() else starts).argmin())
            truck.serve(int(left[chosen]))
            left = np.delete(left, chosen)
    return trucks


def _cut(setting: Setting, order: list[int]) -> list[_Truck]:
    """Keeps the order, and takes a new truck whenever the next customer does not fit."""
    trucks, most = [_Truck(setting)], most_trucks(setting)
    for site in order:
        if len(trucks) < most and len(trucks[-1].stops) > 1 and not trucks[-1].fits(site, trucks[-1].starts(site)):
            trucks.append(_Truck(setting))
        trucks[-1].serve(site)
    return trucks
