"""A first plan, by trucks alone."""

import numpy as np

from truckdrone.families.starts import along_curve, is_large
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route


def first_plan(setting: Setting) -> Plan:
    """Each truck goes on to whoever it can serve soonest, until nobody fits. The last one takes all who are left."""
    sites, time = setting.sites, setting.truck_time
    if is_large(time, setting.customers):
        return _cut(setting, along_curve(time, setting.customers))
    left = np.array(setting.customers, dtype=int)
    routes: list[Route] = []
    while len(left):
        stops, clock, load = [DEPOT], setting.departure, 0.0
        while len(left):
            starts = np.maximum(clock + time.legs(stops[-1], left), sites.earliest[left])
            fits = (starts <= sites.latest[left]) & (load + sites.weight[left] <= setting.rules.capacity)
            if np.isfinite(setting.longest_route):
                home = starts + setting.truck_service[left] + time.legs(left, DEPOT)
                fits &= home <= setting.departure + setting.longest_route
            if not fits.any() and len(stops) > 1 and len(routes) + 1 < most_trucks(setting):
                break
            chosen = int((np.where(fits, starts, np.inf) if fits.any() else starts).argmin())
            stops.append(int(left[chosen]))
            clock, load = starts[chosen] + setting.truck_service[stops[-1]], load + sites.weight[stops[-1]]
            left = np.delete(left, chosen)
        routes.append(Route("truck", tuple(sites.ids[site] for site in (*stops, DEPOT))))
    return Plan(tuple(routes))


def _cut(setting: Setting, order: list[int]) -> Plan:
    """Keeps the order, and takes a new truck whenever the next customer does not fit."""
    sites, time, trucks = setting.sites, setting.truck_time, most_trucks(setting)
    routes, clock, load = [[DEPOT]], setting.departure, 0.0
    for site in order:
        if trucks > 1:
            start = max(clock + time.leg(routes[-1][-1], site), sites.earliest[site])
            home = start + setting.truck_service[site] + time.leg(site, DEPOT) - setting.departure
            fits = start <= sites.latest[site] and load + sites.weight[site] <= setting.rules.capacity
            if not (fits and home <= setting.longest_route) and len(routes[-1]) > 1 and len(routes) < trucks:
                routes.append([DEPOT])
                start, load = max(setting.departure + time.leg(DEPOT, site), sites.earliest[site]), 0.0
            clock, load = start + setting.truck_service[site], load + sites.weight[site]
        routes[-1].append(site)
    return Plan(tuple(Route("truck", tuple(sites.ids[site] for site in (*stops, DEPOT))) for stops in routes))
