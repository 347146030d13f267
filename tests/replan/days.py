"""Whole days with random news, and what must hold at each replan."""

import math
from dataclasses import replace

import numpy as np

import truckdrone as td
from tests.general.random_problems import random_problem
from tests.orders.random_days import random_day
from truckdrone.problem import scenario_of
from truckdrone.report.days import days_of
from truckdrone.report.sheets import Tables

# What news can break: a delay makes orders, drivers and breaks late, and a drone that is aloft wait too long.
BY_DELAY = {"time-window", "max-ride", "shift", "break", "endurance", "battery", "max-driving", "max-distance"}


def with_orders(problem, names):
    """Only for a table of orders."""
    return problem.with_options(orders=[order for order in problem.options["orders"] if order.id in names])


def with_customers(problem, names):
    source = problem._source
    kept = [s for s, name in enumerate(source.sites.ids) if name in names or source.sites.kinds[s] != "customer"]

    def of_kept(cells):
        return {name: cell for name, cell in cells.items() if source.sites.number[name] in kept}

    cells = {column: own if isinstance(own, str) else of_kept(own) for column, own in source.order_cells.items()}
    instance = replace(source.picked(kept), windows=of_kept(source.windows), order_cells=cells)
    return td.Problem(instance, problem.variant, problem._given)


class RandomDay:
    def __init__(self, seed, size):
        self.rng = np.random.default_rng([seed, 5])
        make = random_day if seed % 2 else random_problem
        self.full = make(seed, size, on_road=seed % 3 == 0, allow_unserved=True)
        scenario = scenario_of(self.full)
        self.has_table = self.full.options["orders"] is not None
        bases = {scenario.names[site] for k in scenario.types for site in (*k.ends, *k.bases, k.home.site)}
        self.movable = [name for name in scenario.last_tasks if self.has_table or name not in bases]
        self.waiting = [name for name in self.movable if self.rng.random() < 0.25]
        self.present = set(scenario.last_tasks) - set(self.waiting)

    @property
    def problem(self):
        return (with_orders if self.has_table else with_customers)(self.full, self.present)

    def one_of(self, things, chance):
        things = sorted(set(things))
        return [things[self.rng.integers(len(things))]] if things and self.rng.random() < chance else []

    def news(self, result, now):
        """It also changes the day's tables."""
        events, rng = result.timetable, self.rng
        routes = {event.route for event in events}
        drones = {f"{e.route} drone {e.vehicle.partition(' drone ')[2]}" for e in events if " drone " in e.vehicle}
        for name in self.one_of(self.waiting, 0.6):
            self.waiting.remove(name)
            self.present.add(name)
        self.present -= set(self.one_of(self.present & set(self.movable), 0.3))
        last = {event.order or event.site: event for event in sorted(events, key=lambda e: e.start) if event.does_task}
        tried = [name for name, event in last.items() if now - 30 < event.start < now and name in self.present]
        news = {"late": {name: rng.uniform(0, 30) for name in self.one_of(routes | drones, 0.4)}}
        news |= {"out": self.one_of(routes | drones, 0.2), "failed": self.one_of(tried, 0.3)}
        return news if any(news.values()) else self.report(events, now) or news

    def report(self, events, now):
        """A driver's last stop, which may be sooner or later than planned."""
        stops = [e for e in events if e.does_task and " drone " not in e.vehicle and abs(e.end - now) < 40]
        chosen = [stops[at] for at in self.one_of(range(len(stops)), 0.7)]
        rows = [{"vehicle": e.route, "done": e.site, "at": max(now - self.rng.uniform(0, 10), 0)} for e in chosen]
        return {"status": rows} if rows else {}


def assert_past_stands(before, after, now, reported):
    """But for the routes that are `reported` on, and any stations. A failure renames what was done."""
    homes = {vehicle.name for vehicle in scenario_of(after.problem).types if vehicle.home.needs_call and reported}

    def begun(result):
        own = (e for e in result.timetable if e.start < now - 1e-6 and e.action not in ("wait", "hold", "swap"))
        kept = (replace(e, action="task") if e.action in ("serve", "collect", "attempt") else e for e in own)
        kept = (e for e in kept if e.route not in reported and not any(name in e.vehicle for name in homes))
        return sorted((e.route, e.action, e.origin, e.site, e.order or "", round(e.start, 5)) for e in kept)

    assert begun(after) == begun(before), set(begun(after)) ^ set(begun(before))


def assert_no_parcel_jumps(before, after, now):
    """By the timetables alone: an order that was on board is delivered by that vehicle, or is first taken from it."""
    delivers = {(e.order or e.site): e for e in after.timetable if e.action == "serve"}
    taken = {event.order for event in after.timetable if event.taken_from}
    homes = {name for own in (before, after) for route in own.plan.routes for name in (route.stops[-1], route.home)}
    for route in after.plan.routes:
        has_been_back = any(job.do in ("reload", "call") for job in route.jobs or ()) or route.stops[-1] in homes
        for order in set(route.loaded or ()) & delivers.keys() - taken:
            if delivers[order].route != route.id:
                back = [e.end for e in after.timetable if e.route == route.id and e.action in ("drive", "fly", "load")]
                assert has_been_back and min(back, default=now) <= delivers[order].start


def assert_all_are_accounted_for(result, present):
    scenario = scenario_of(result.problem)
    done = {scenario.site_of(event.site, event.order) for event in result.timetable if event.does_task}
    served = {name for name in present if scenario.last_tasks[name] in done}
    listed = {entry.name for entry in result.plan.unserved}
    assert served | listed == present and not served & listed
    assert all(entry.reason for entry in result.plan.unserved)


def play_day(seed, size, folder=None, hours=4):
    day = RandomDay(seed, size)
    result, is_delayed = td.solve(day.problem, iterations=8, search="anneal"), False
    too_early = set()
    ends = max((event.end for event in result.timetable), default=0)
    for now in np.sort(day.rng.uniform(0, ends, hours)) if result.feasible else ():
        news = day.news(result, now)
        is_delayed |= any(news.values())
        too_early |= {"custody", "release"} if "status" in news else set()  # for a parcel to have been there
        before, result = result, td.replan(day.problem, result, now=now, iterations=4, **news)
        assert not math.isnan(result.objective)
        allowed = BY_DELAY | too_early if is_delayed else {"time-window", "max-ride"}
        assert {violation.rule for violation in result.violations} <= allowed, (now, news, result.violations)
        assert_past_stands(before, result, now, {row["vehicle"] for row in news.get("status", ())})
        assert_no_parcel_jumps(before, result, now)
        assert_all_are_accounted_for(result, day.present)
        if folder:
            assert all(Tables(result).of_day(own).rows for own in days_of(result))
            result.save(folder / "plan.json")
            again = td.validate(day.problem, folder / "plan.json")
            assert (again.plan, again.timetable, again.violations) == (result.plan, result.timetable, result.violations)
    return result
