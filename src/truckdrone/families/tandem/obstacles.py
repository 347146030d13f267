"""Reasons why a tandem problem has no feasible plan. Each rests on a bound, so none is ever given wrongly."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from truckdrone.families.ledger import exceeds
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.sites import Floats


def obstacles(setting: Setting) -> Iterator[str]:
    rules, sites = setting.rules, setting.sites
    for customer in setting.customers:
        name, weight = sites.ids[customer], float(sites.weight[customer])
        if exceeds(weight, rules.capacity):
            yield f"the parcel for {name} weighs {weight:g}, more than a truck's capacity of {rules.capacity:g}"
        if not setting.can_drive(customer):
            yield from _drone_only(setting, customer)
    load = float(sites.weight[setting.customers].sum())
    if np.isfinite(rules.trucks) and exceeds(load, rules.trucks * rules.capacity):
        yield f"the parcels weigh {load:g} in all, and the fleet carries {rules.trucks:g} x {rules.capacity:g}"
    yield from _out_of_reach(setting)


def _drone_only(setting: Setting, customer: int) -> Iterator[str]:
    rules, name = setting.rules, setting.sites.ids[customer]
    if rules.drones == 0:
        yield f"{name} must be served by drone, and there are no drones"
    elif not setting.can_fly(customer):
        weight = setting.sites.weight[customer]
        yield f"{name} must be served by drone, but its parcel weighs {weight:g}, over the payload of {rules.payload:g}"
    else:
        others = [site for site in setting.stopping_places if site != customer]
        time = setting.drone_time
        shortest = (
            time.legs(others, customer).min() + setting.drone_service[customer] + time.legs(customer, others).min()
        )
        if exceeds(shortest, rules.endurance):
            yield f"{name} needs a drone, for at least {shortest:.6g}; the endurance is {rules.endurance:g}"


def _out_of_reach(setting: Setting) -> Iterator[str]:
    sites = setting.sites
    roads_may_lack = setting.truck_time.metric == "matrix"
    if not (roads_may_lack or np.isfinite(sites.latest).any() or np.isfinite(setting.rules.shift)):
        return
    there, back = setting.loading + _quickest(setting, outward=True), _quickest(setting, outward=False)
    for customer in setting.customers:
        name, latest = sites.ids[customer], float(sites.latest[customer])
        arrival = setting.opening + there[customer]
        service = min(
            setting.truck_service[customer],
            setting.drone_service[customer] if setting.can_fly(customer) else np.inf,
        )
        work = there[customer] + service + back[customer]
        round_trip = work + max(0, sites.earliest[customer] - arrival)
        if np.isinf(work):
            yield f"there is no way to {name} and back"
        elif exceeds(arrival, latest):
            yield f"the window of {name} closes at {latest:g}, and nobody can be there before {arrival:.6g}"
        elif exceeds(round_trip, setting.latest_return):
            yield f"serving {name} and returning takes {round_trip:.6g} or more; the limit is {setting.latest_return:g}"
        elif exceeds(work, setting.rules.shift):
            yield f"serving {name} and returning takes {work:.6g} or more; the limit is {setting.rules.shift:g}"


def _quickest(setting: Setting, outward: bool) -> Floats:
    """No more than the time between the depot and each site: shortest paths on which each leg goes the quicker way."""
    every = np.arange(len(setting.sites))
    flyable = np.array([kind == "customer" and setting.can_fly(site) for site, kind in enumerate(setting.sites.kinds)])

    def legs(site: int) -> Floats:
        ends = (site, every) if outward else (every, site)
        by_air = np.where(flyable | flyable[site], setting.drone_time.legs(*ends), np.inf)
        return np.minimum(setting.truck_time.legs(*ends), by_air)

    if setting.truck_time.metric != "matrix" and setting.drone_time.metric != "matrix" and not setting.rules.round:
        # Between coordinates nothing beats a straight line at the higher speed.
        quickest = replace(setting.drone_time, factor=min(setting.truck_time.factor, setting.drone_time.factor))
        return (quickest if flyable.any() else setting.truck_time).legs(DEPOT, every)
    times, done = legs(DEPOT), every == DEPOT
    for _ in every[1:]:
        site = int(np.where(done, np.inf, times).argmin())
        done[site] = True
        times = np.minimum(times, times[site] + legs(site))
    return times
