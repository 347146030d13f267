"""A whole answer: for a plan that the checker has passed, or for the routes that the request gives itself."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import polyline

from truckdrone.checker import as_checked, check
from truckdrone.checker.journey import Journey
from truckdrone.errors import InputError
from truckdrone.formats.vroom.instance import origin_of
from truckdrone.formats.vroom.request import Request, Step, Task, Vehicle
from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.report.paths import Paths
from truckdrone.report.vroom import violations
from truckdrone.report.vroom.itinerary import Stop, Ways, with_arrivals
from truckdrone.report.vroom.routes import Entry, amounts_of, exact_cost, loads_along, named, placed, route_of, steps_of
from truckdrone.report.vroom.schedule import schedule
from truckdrone.report.vroom.sorties import Flown

SUMS = ("cost", "setup", "service", "duration", "waiting_time", "priority", "distance")


class Answer:
    """For a plan; or without one, for the request's own steps. With `geometry`, the sites must have coordinates."""

    def __init__(self, request: Request, scenario: Scenario, plan: Plan | None, geometry: bool) -> None:
        self.request, self.scenario, self.plan, self.geometry = request, scenario, plan, geometry
        self.ways, self.size = Ways(request, scenario), len(request.vehicles[0].capacity)
        self.names = {id(vehicle): name for name, alike in request.fleets.items() for vehicle in alike}

    def whole(self) -> Entry:
        return self._to_steps() if self.plan is None else self._to_plan(self.plan)

    def _to_steps(self) -> Entry:
        given = [vehicle for vehicle in self.request.vehicles if vehicle.steps]
        served = [step.what for vehicle in given for step in vehicle.steps if isinstance(step.what, Task)]
        return self._with_summary([self._driven(vehicle, vehicle.steps) for vehicle in given], served)

    def _to_plan(self, plan: Plan) -> Entry:
        journeys = as_checked(self.scenario, plan)[1]
        routes = {route.id: route for route in plan.routes}
        by_vehicle = {
            id(vehicle): self._solved(vehicle, own, routes[own.route.id]) for vehicle, own in self._shared_out(journeys)
        }
        served = [self._tasks[site] for journey in journeys[:1] for site in journey.ledger.handled]
        return self._with_summary(
            [by_vehicle[id(own)] for own in self.request.vehicles if id(own) in by_vehicle], served
        )

    @cached_property
    def _tasks(self) -> dict[int, Task]:
        """By site."""
        ends = self.scenario.tasks.ends
        return {
            site: task for order in self.request.orders for site, task in zip(ends[order[0].order], order, strict=True)
        }

    def _shared_out(self, journeys: Sequence[Journey]) -> Iterator[tuple[Vehicle, Journey]]:
        """Among vehicles that are alike, a route goes to the one whose own steps have most of it."""
        for name, alike in self.request.fleets.items():
            vehicles, own = list(alike), [journey for journey in journeys if journey.type.name == name]
            while own:
                pairs = ((at, journey) for at in range(len(vehicles)) for journey in own)
                has_steps = any(vehicle.steps for vehicle in vehicles)
                at, journey = (
                    max(pairs, key=lambda pair: self._common(vehicles[pair[0]], pair[1])) if has_steps else next(pairs)
                )
                own.remove(journey)
                yield vehicles.pop(at), journey

    def _common(self, vehicle: Vehicle, journey: Journey) -> int:
        tasks = {self._tasks.get(site) for site in journey.stops}
        return sum(isinstance(step.what, Task) and step.what in tasks for step in vehicle.steps)

    def _solved(self, vehicle: Vehicle, journey: Journey, route: Route) -> Entry:
        breaks, own = iter(vehicle.breaks), (job for job in journey.done if job.sortie is None)
        things = (next(breaks) if job.do == "break" else self._tasks[journey.stops[job.stop]] for job in own)
        steps = [Step(None), *map(Step, things), Step(None)]
        if not route.sorties:
            return self._driven(vehicle, steps)
        stops, flown = (
            self.ways.stops(route.vehicle, vehicle, steps),
            Flown(journey, self._tasks, origin_of(self.request)),
        )
        entry = self._entry(vehicle, stops, flown.steps(stops, self.size))
        day = entry["steps"][-1]["arrival"] - entry["steps"][0]["arrival"]
        tasks = [*flown.tasks, *(step.what for step in steps if isinstance(step.what, Task))]
        return entry | {
            "cost": round(check(self.scenario, Plan((route,))).totals["cost"]),
            **amounts_of(tasks, self.size),
            "waiting_time": day - sum(entry[key] for key in ("duration", "setup", "service")),
            "priority": sum(task.priority for task in tasks),
            "sorties": list(flown.sorties(stops)),
        }

    def _driven(self, vehicle: Vehicle, given: Sequence[Step]) -> Entry:
        stops = self.ways.stops(self.names[id(vehicle)], vehicle, given)
        if (begins := schedule(stops)) is None:
            raise InputError(
                f"the steps of vehicle {vehicle.id} cannot keep their service_at, service_after and service_before"
            )
        steps = list(steps_of(stops, with_arrivals(stops, begins), loads_along(vehicle, stops)))
        for step, own in zip(steps, violations.along(vehicle, stops, steps), strict=True):
            step["violations"] = own
        broken = [*(own for step in steps for own in step["violations"]), *violations.of_route(vehicle, stops)]
        return self._entry(vehicle, stops, steps) | {"violations": violations.together(broken)}

    def _entry(self, vehicle: Vehicle, stops: Sequence[Stop], steps: Sequence[Entry]) -> Entry:
        travel = None if self.request.has_windows or self.plan is None else exact_cost(vehicle, stops)
        if self.request.has_matrix(vehicle, "costs"):
            travel = sum(stop.leg.cost for stop in stops if not stop.is_break)
        entry = route_of(vehicle, stops, steps, travel)
        if self.geometry:
            names = [self.request.places[stop.location.key] for stop in stops if stop.location]
            entry["geometry"] = polyline.encode(self._paths.through(None, names).tolist(), geojson=True)
        for own in () if self._has_distances else (entry, *steps):
            del own["distance"]
        return entry

    @cached_property
    def _paths(self) -> Paths:
        assert self.scenario.sites.points is not None
        return Paths(self.scenario, self.scenario.sites.points)

    @cached_property
    def _has_distances(self) -> bool:
        request = self.request
        are_asked = self.geometry or any(vehicle.costs.per_km for vehicle in request.vehicles)
        return are_asked or all(request.has_matrix(vehicle, "distances") for vehicle in request.vehicles)

    def _with_summary(self, routes: Sequence[Entry], served: Sequence[Task]) -> Entry:
        done = set(served)
        unassigned = [named(task) | placed(task.location) for task in self.request.tasks if task not in done]
        summary = {
            **{key: sum(route[key] for route in routes) for key in SUMS if key != "distance" or self._has_distances},
            "routes": len(routes),
            "unassigned": len(unassigned),
            **amounts_of(served, self.size),
            "violations": violations.together(own for route in routes for own in route["violations"]),
        }
        return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
