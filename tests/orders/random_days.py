"""Seeded days on which each rule of orders is on by chance, beside each of the others."""

from dataclasses import replace

import numpy as np

import truckdrone as td
from tests.general.random_problems import random_problem
from truckdrone.problem import Problem, instance_of


def random_day(seed, count, on_road=False, studied=False, **options):
    """Most have a table of so many orders. The rest have so many customers, with the columns of an order."""
    rng = np.random.default_rng([seed, 3])
    has_table, density = rng.random() < 0.75, rng.uniform(0.05, 0.5)

    def on(weight=1.0):
        return rng.random() < density * weight

    plain = random_problem(seed, max(2, count * 2 // 3) if has_table else count, on_road=on_road, studied=studied)
    sites, day = plain.sites, 200 + 25 * count
    vehicles = [_with_bases(rng, on, row, sites, has_table, day) for row in plain.options["vehicles"]]
    rules = [name for name in ("needs", "vehicle", "priority", "late_cost", "max_ride", "load_boxes") if on()]
    names = [row.name for row in vehicles] + ["van 1"] * (sum(row.count for row in vehicles if row.name == "van") > 1)
    cells = [_cells(rng, rules, names) for _ in range(count)]
    instance, given = instance_of(plain), plain._given | {"vehicles": vehicles}
    windows = {
        name: _windows(rng, day) for name in sites.ids if on(0.3) and sites.kinds[sites.number[name]] == "customer"
    }
    if has_table:
        sites = replace(sites, weight=0 * sites.weight, earliest=sites.earliest * on(), latest=sites.latest + day)
        given["orders"] = _orders(rng, on, sites, cells, day)
        return Problem(replace(instance, sites=sites, windows=windows), "general", given | options)
    customers = [sites.ids[site] for site in sites.of_kind("customer")]
    columns = {
        name: {site: row[name] for site, row in zip(customers, cells, strict=True) if name in row} for name in rules
    }
    if on() and count > 1:
        columns["setup"] = {name: rng.uniform(0, 6) for name in customers}
        sites = replace(sites, points=np.vstack([sites.points[:-1], sites.points[-2]]))
        instance = replace(instance, **{way: replace(instance.air, data=sites.points) for way in ("road", "air")})
    instance = replace(instance, sites=sites, windows=windows, order_cells=columns)
    return Problem(instance, "general", given | options)


def _windows(rng, day):
    times = np.sort(rng.uniform(0, day * 0.8, 2 * rng.integers(2, 4))).round(1).tolist()
    return tuple(zip(times[::2], times[1::2], strict=True))


def _with_bases(rng, on, row, sites, has_table, day):
    places = [*sites.ids, "anywhere", "anywhere"]
    cells = {"has": ("cold",)} if rng.random() < 0.7 else {}
    cells |= {"capacities": {"boxes": int(rng.integers(2, 7))}} if on(2) else {}
    if row.home == "van":
        return replace(row, **cells)
    is_stationed = sites.kinds[sites.number[row.home]] == "station"
    cells |= {"start": str(rng.choice(places))} if on(0.7) and not is_stationed else {}
    cells |= {"end": str(rng.choice(places))} if on() else {}
    bases = sites.ids if row.kind == "drone" else [sites.ids[site] for site in sites.of_kind("depot")]
    cells |= {"reload_at": tuple(map(str, rng.permutation(bases)[: rng.integers(1, 4)]))} if on() else {}
    cells |= {"max_distance": rng.uniform(0.5, 1.5) * day} if on(0.5) else {}
    cells |= {"max_driving": rng.uniform(0.4, 1) * day} if on(0.5) else {}
    if has_table and row.name != "van" and on(0.5):
        cells["home"] = sites.ids[-1]
    return replace(row, **cells) if row.name != "wing" else replace(row, **cells, name=f"wing{row.home}")


def _cells(rng, rules, names):
    drawn = {
        "needs": ("cold",),
        "vehicle": tuple(dict.fromkeys(map(str, rng.choice(names, 3)))),
        "priority": int(rng.integers(1, 4)),
        "late_cost": round(rng.uniform(0, 3), 1),
        "max_ride": rng.uniform(40, 140),
        "load_boxes": int(rng.integers(1, 4)),
    }
    return {name: drawn[name] for name in rules if rng.random() < 0.5}


def _orders(rng, on, sites, cells, day):
    def window():
        opens = round(rng.uniform(0, day / 2), 1)
        return _windows(rng, day) if several and rng.random() < 0.5 else ((opens, opens + rng.uniform(60, 200)),)

    several, rules = on(), {name for name in ("volume", "service", "prize", "release", "drone") if on()}
    rules |= {name for name in ("window", "pickup_window", "pickup_service") if on(1.3)}
    shares = rng.dirichlet([1, 1, 0.3]) if on(3) else np.eye(3)[rng.integers(2)]  # pairs, deliveries, returns
    orders = []
    for number, own in enumerate(cells):
        origin, destination = map(str, rng.choice(sites.ids, 2, replace=False))
        ends = [(origin, destination), (None, destination), (origin, None)][rng.choice(3, p=shares)]
        drawn = {"volume": rng.uniform(1, 4), "service": rng.uniform(0, 5), "pickup_service": rng.uniform(0, 5)}
        drawn |= {"prize": rng.uniform(5, 150), "release": rng.uniform(0, day / 3), "window": window()}
        drawn |= {"pickup_window": window(), "drone": str(rng.choice(["no", "no", "only"]))}
        own |= {name: value for name, value in drawn.items() if name in rules and rng.random() < 0.5}
        loads = {"boxes": own.pop("load_boxes")} if "load_boxes" in own else {}
        order = td.Order(f"o{number}", *ends, int(rng.integers(1, 6)), loads=loads, **own)
        is_vague = (order.has_work_at_depot and "E" in sites.ids) or {"D", "E"} & {*ends}
        orders.append(replace(order, origin=origin, destination=destination) if is_vague else order)
    return orders
