"""The mixed-integer program under the free order.

It times each launch and recovery on its own, and lets the jobs at a stop overlap, so it is a relaxation. A solution
stands for all orders of its jobs, each with the least holds that it needs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from truckdrone.checker import check
from truckdrone.checker.ledger import exceeds
from truckdrone.exact.program import grouped
from truckdrone.exact.tandem_program import HORIZON, TandemProgram, Truck
from truckdrone.model.plan import Job, Plan, Route, Sortie
from truckdrone.model.tandem import DEPOT, Tandem


class FreeProgram(TandemProgram):
    def truck(self, customers: list[int]) -> Truck:
        return FreeTruck(self, customers)


class FreeTruck(Truck):
    """`recovered` is when all jobs at a stop are done."""

    def _keep_times(self) -> None:
        program, total, then, rules = self.program, self.program.total, self._then, self.rules
        service, air = self.tandem.truck.service / program.tick, program.air
        sets_out, drives_off = program.measure(range(2), HORIZON).values()
        arrives = program.measure(self.stops, HORIZON)
        # As a sortie's origin the depot is the route's start, and otherwise its end.
        reaches = arrives | {DEPOT: sets_out + self.loading}
        leaves = self.recovered | {DEPOT: drives_off}
        launched, landed = (program.measure(self.customers, HORIZON) for _ in range(2))  # the ends of those jobs

        for stop in self.stops:
            launches, recoveries = (
                self.launch[stop] * total(self.launched[stop]),
                self.recovery * total(self.landed[stop]),
            )
            if stop == DEPOT:
                program.require(leaves[stop] >= reaches[stop] + launches)
                program.require(self.recovered[stop] >= arrives[stop] + recoveries)
                continue
            called = total(self.entering[stop])
            program.require(leaves[stop] >= arrives[stop] + launches + recoveries + service[stop] * called)
            then(called, arrives[stop], 0, self.begins[stop])
            then(called, self.begins[stop], service[stop], leaves[stop])
        for (i, j), driven in self.arcs.items():
            then(driven, leaves[i], program.road[i, j], arrives[j])
        if math.isfinite(rules.shift):
            program.require(self.recovered[DEPOT] <= sets_out + rules.shift * (1 + 1e-9) / program.tick)

        on_board = program.measure(self.between if rules.drones == 1 else (), HORIZON)  # a lone drone, at each stop
        for (i, k), sorties in grouped(self.sorties, 0, 1).items():
            then(total(sorties), reaches[i], self.launch[i], launched[k])
            then(total(sorties), launched[k], 0, leaves[i])
            then(total(sorties), launched[k], air[i, k], self.begins[k])
            if i in on_board:
                then(total(sorties), on_board[i], self.launch[i], launched[k])
        for (k, j), sorties in grouped(self.sorties, 1, 2).items():
            then(total(sorties), self.begins[k], self.drone_service[k] + air[k, j] + self.recovery, landed[k])
            then(total(sorties), arrives[j], self.recovery, landed[k])
            then(total(sorties), landed[k], 0, self.recovered[j])
            if j in on_board:
                then(total(sorties), landed[k], 0, on_board[j])
        for (i, k, j), flown in self.sorties.items() if rules.endurance_kind != "flight" else ():
            if (allowance := self._allowance(i)) < HORIZON:
                then(flown, self.begins[k], self.drone_service[k] + air[k, j] - allowance, launched[k])
                if j != DEPOT or not rules.depot_wait_free:
                    then(flown, landed[k], -allowance - self.recovery, launched[k])

    def routes(self) -> Iterator[Route]:
        """The one that is home first among those that are feasible; under cost, any of them."""
        best, soonest = None, math.inf
        good_enough = math.inf if self.rules.objective == "cost" else self.program.proof.bound
        for route in self._in_every_order():
            self.program.proof.mind_the_time()
            held, home = with_least_holds(self.tandem, route)
            if home < soonest:
                best, soonest = held, home
            if best and not exceeds(soonest, good_enough):
                break
        yield from [best] if best else []

    def _in_every_order(self) -> Iterator[Route]:
        sites, (stops, sorties) = self.tandem.sites, self._chosen()
        jobs = [Job(position, "serve") for position, stop in enumerate(stops) if sites.kinds[stop] == "customer"]
        for number, (launch, _, recover) in enumerate(sorties):
            jobs += [Job(launch, "launch", number), Job(recover, "recover", number)]
        for order in _job_sequences(sorted(jobs, key=lambda job: job.stop), self.rules.drones):
            drones = _drone_numbers(order)
            flown = (Sortie(drones[n], launch, (sites.ids[k],), end) for n, (launch, k, end) in enumerate(sorties))
            yield Route(self.tandem.truck.name, tuple(sites.ids[stop] for stop in stops), tuple(flown), order)


def _job_sequences(jobs: Sequence[Job], on_board: int) -> Iterator[tuple[Job, ...]]:
    """Every order within the stops in which each launch has a drone."""
    if not jobs:
        yield ()
    for place, job in enumerate(jobs):
        if job.stop > jobs[0].stop:
            break
        if (left := on_board + {"serve": 0, "launch": -1, "recover": 1}[job.do]) >= 0:
            yield from ((job, *rest) for rest in _job_sequences([*jobs[:place], *jobs[place + 1 :]], left))


def _drone_numbers(jobs: Sequence[Job]) -> dict[int | None, int]:
    """By sortie. Each launch takes the lowest that is on board."""
    numbers: dict[int | None, int] = {}
    away: set[int] = set()
    for job in jobs:
        if job.do == "launch":
            numbers[job.sortie] = min(set(range(len(away) + 1)) - away)
            away.add(numbers[job.sortie])
        elif job.do == "recover":
            away.remove(numbers[job.sortie])
    return numbers


def with_least_holds(tandem: Tandem, route: Route) -> tuple[Route, float]:
    """The route, put off only where endurance and shift demand it, and when it is home; infinite if it is infeasible.

    Each round raises the starts that are too early by as much as they must rise in any case. As in Bellman and Ford's
    method, one round for each start that can be raised is enough, unless no times will do.
    """
    route = replace(route, leaves=tandem.opening)
    for _ in range(len(route.sorties) + 2):
        verdict = check(tandem.scenario, Plan((route,)))
        broken, home = {violation.rule for violation in verdict.violations} - {"unserved"}, verdict.totals["makespan"]
        if not broken:
            return route, home
        if broken - {"endurance", "shift"}:
            break
        needed = {f.customers: f.start + f.used - f.limit for f in verdict.flights if exceeds(f.used, f.limit)}
        jobs = (
            replace(job, not_before=needed.get(route.sorties[job.sortie].customers, job.not_before))
            if job.do == "launch" and job.sortie is not None
            else job
            for job in route.jobs or ()
        )
        route = replace(route, jobs=tuple(jobs), leaves=tandem.opening + max(0, home - tandem.rules.shift))
    return route, math.inf
