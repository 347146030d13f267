"""Whether set partitioning pays.

One search of the whole time, beside restarts that share it and then the best choice among all their routes (Kloster et
al., section 4.2). The choosing is not charged for. Needs the `exact` extra.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean

import truckdrone as td
from truckdrone.checker import check
from truckdrone.exact.bases import Partition, priced, vehicles_of
from truckdrone.exact.program import Program, grouped
from truckdrone.exact.proof import Proof
from truckdrone.problem import scenario_of

FILES = {
    "vrpd": [f"sacramento/100.{side}.1.txt" for side in (10, 20, 30, 40)],
    "lrp": [f"lrp/coord100-{name}.dat" for name in ("5-1", "5-2", "10-1", "10-3")],
}
SECONDS, RESTARTS = 10, 5


class TruckRoutes(Program):
    def __init__(self, problem, plans, proof):
        super().__init__(proof)
        self.problem, self.routes = problem, self.choose({route for plan in plans for route in plan.routes})

    def build(self):
        visits = {
            (customer, route): chosen
            for route, chosen in self.routes.items()
            for customer in (*route.stops[1:-1], *td.Plan((route,)).served_by_drone)
        }
        for routes in grouped(visits, 0).values():
            self.require(self.total(routes) == 1)
        return self.total(td.validate(self.problem, td.Plan((r,))).objective * x for r, x in self.routes.items())

    def plans(self):
        yield td.Plan(tuple(self.chosen(self.routes)))


def depot_trips(problem, plans, proof):
    """Each trip may start from any depot."""
    scenario, number = scenario_of(problem), problem.sites.number
    routes = (route for plan in plans for route in plan.routes)
    trips = {tuple(number[name] for name in trip[1:-1]) for route in routes for trip in route.trips}
    return Partition(
        scenario, [priced(kind, n, t) for n, kind in enumerate(vehicles_of(scenario)) for t in trips], proof
    )


def search(path, variant, restarts):
    """The best of the restarts, and of their routes."""
    problem = td.read(path, variant=variant)
    results = [td.solve(problem, time_limit=SECONDS / restarts, workers=1, seed=seed) for seed in range(restarts)]
    best = min(result.objective for result in results if result.feasible)
    proof = Proof(partial(check, scenario_of(problem)), math.inf, lambda: False, best=best)
    if restarts > 1:
        (TruckRoutes if variant == "vrpd" else depot_trips)(problem, [r.plan for r in results], proof).solve()
    return best, proof.best


def table(folder):
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for variant, names in FILES.items():
            runs = [[pool.submit(search, folder / name, variant, n) for n in (1, RESTARTS)] for name in names]
            gaps = [[value / single.result()[0] - 1 for value in several.result()] for single, several in runs]
            rows.append((variant, *(f"{fmean(column):+.2%}" for column in zip(*gaps, strict=True))))
    return ["Variant", "Restarts", "Restarts and set partitioning"], rows
