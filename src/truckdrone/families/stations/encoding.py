"""Between plans and the tours of penalties/stations_tour.c."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from truckdrone.families.protocol import Encoding
from truckdrone.families.scheduling import share_out
from truckdrone.families.starts import joined, nearest_first
from truckdrone.families.stations.setting import DEPOT, Setting
from truckdrone.model.plan import Opening, Plan, Route, Sortie


def encode(setting: Setting, start: Plan | None) -> Encoding:
    rules, sites, choices = setting.rules, setting.sites, setting.choices
    nodes = [DEPOT, *sorted({*setting.customers, *setting.stations} - {DEPOT}), DEPOT]
    trucks = max(1, min(rules.trucks, len(nodes) - 2))
    by_cost, price = rules.objective == "cost", setting.truck_price
    is_customer = np.array(sites.kinds) == "customer"
    sections: dict[str, Any] = {
        "objective": rules.objective,
        "softness": min(0.02, 1.5 / len(sites)),
        "trucks": trucks,
        "drones": max(1, min(rules.drones, len(sites))),
        "most_open": int(min(rules.max_stations, len(sites))),
        "sites": len(sites),
        "customer": is_customer,
        "drivable": np.array(sites.drone) != "only",
        "service": np.where(is_customer, sites.service, 0),
        "stations": len(setting.stations),
        "station_sites": setting.stations,
        "trip": choices.trip,
        "final_trip": choices.final,
        "trip_out": choices.out,
        "trip_cost": choices.cost,
        "truck_time": setting.truck_time,
    }
    return Encoding(
        penalty="stations",
        nodes=nodes,
        guide=price,
        typical_objective=price.typical() * math.sqrt(len(sites)),
        sections=sections | ({"truck_cost": price} if by_cost else {}),
        tour=_tour(setting, start, nodes, trucks),
        lkh={"MOVE_TYPE": "3 SPECIAL", "MAX_CANDIDATES": 5},
    )


def _tour(setting: Setting, start: Plan | None, nodes: list[int], trucks: int) -> list[int]:
    sites, ramp = setting.sites, len(nodes) - 1
    node_of = {site: node for node, site in enumerate(nodes[:ramp]) if node}
    if start is None:
        stranded = [customer for customer in setting.customers if sites.drone[customer] == "only"]
        needed = {setting.stations[setting.choices.trip[:, c].argmin()] for c in stranded if setting.stations}
        order = nearest_first(setting.truck_time, DEPOT, sorted({*setting.customers, *needed} - {*stranded, DEPOT}))
        roads, flown = [part.tolist() for part in np.array_split(np.array(order, dtype=int), trucks)], stranded
    else:
        roads = [[sites.number[name] for name in route.stops] for route in start.routes]
        flown = [sites.number[name] for name in start.served_by_drone]
        forgotten = set(setting.customers).difference(flown, *roads)
        roads = [*roads[:-1], [*(roads[-1] if roads else []), *sorted(forgotten)]]
    on_road = {site for road in roads for site in road}
    # The longest flights go first, as in list scheduling.
    flown.sort(key=lambda site: -setting.choices.trip[:, site].min(initial=np.inf))
    off_road = [node_of[site] for site in (*flown, *setting.stations) if site in node_of and site not in on_road]
    routes = [[node_of[site] for site in road if site in node_of] for road in roads] or [[]]
    routes[-1] += [ramp, *off_road]
    return joined(routes, len(nodes), trucks)


def finish(setting: Setting, plan: Plan, tidy: bool) -> Plan:
    """Drops idle trucks, schedules each station's drones, sets speeds, and lists the stations."""
    ids = setting.sites.ids
    routes = [replace(route, sorties=_scheduled(setting, route, tidy)) for route in plan.routes]
    busy = [route for route in routes if len(route.stops) > 2]
    at_depot = tuple(sortie for route in routes if len(route.stops) <= 2 for sortie in route.sorties)
    first = busy[0] if busy else Route("truck", (ids[DEPOT], ids[DEPOT]))
    stations = {ids[station] for station in setting.stations} - {ids[DEPOT]}
    opened = tuple(Opening(name, "station") for route in busy for name in route.stops if name in stations)
    return Plan((replace(first, sorties=at_depot + first.sorties), *busy[1:]), opened)


def _scheduled(setting: Setting, route: Route, tidy: bool) -> tuple[Sortie, ...]:
    choices, number, speeds = setting.choices, setting.sites.number, setting.flying.speeds
    scheduled = []
    for position in sorted({sortie.launch for sortie in route.sorties}):
        row = setting.stations.index(number[route.stops[position]])
        customers = [number[sortie.customers[0]] for sortie in route.sorties if sortie.launch == position]
        drones = [sortie.drone for sortie in route.sorties if sortie.launch == position]
        if tidy and setting.rules.objective != "last-delivery":
            drones = share_out(
                choices.trip[row, customers].tolist(), min(setting.rules.drones, len(setting.sites)), drones
            )
        for drone in sorted(set(drones)):
            own = [customer for customer, chosen in zip(customers, drones, strict=True) if chosen == drone]
            own.sort(key=lambda site: (choices.trip[row, site] - choices.final[row, site], choices.trip[row, site]))
            for customer in own:
                choice = (choices.final_speeds if customer == own[-1] else choices.speeds)[row, customer]
                pair = None if speeds is None else (float(speeds[choice, 0]), float(speeds[choice, 1]))
                scheduled.append(Sortie(drone, position, (setting.sites.ids[customer],), position, pair))
    return tuple(scheduled)
