"""Starting a truck with several drones from an outline: the tour of a few of its customers.

Such a truck sweeps a wide band, and leaves its sides to the drones. The shortest tour of all customers doubles back
within that band, and ruin and recreate takes long to straighten it. A tour of one customer in every few does not.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.native.budget import Budget
from truckdrone.problem import scenario_of, with_instance, without_drones
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import FILLING_SHARE, Context
from truckdrone.solving.profiles import FILLING, RACING
from truckdrone.solving.race import GOLDEN, Race

TOUR_SHARE, LONGEST_TOUR_SHARE = 0.01, 0.15  # of the budget, for the first outline's tour
TOUR_SECONDS = 0.0006  # for each of its sites. What it loses for want of them, no later search wins back
ENTRANT_TOUR_SHARE = 0.25  # of the time of an outline in the race
PAYS = 0.8  # if its plan is under this share of the truck's own objective
RACE = Race(RACING, first_share=0.3, later_share=0.3, thinning=3)
SECONDS_EACH, ITERATIONS_EACH = 0.001, 2  # for each site, that an outline needs in the first round
MOST_RACED = 125  # sites of an outline; with more, what one gains on another in one place it loses in the next
FEWEST_CUSTOMERS = 60  # with fewer, hot annealing soon forgets its start
ROUNDS, MOST_PAIRS = 6, 40_000_000  # of evening the groups out, and of a customer with a group in all those rounds


def first_outlined(context: Context, budget: Budget, tour: Candidate) -> Candidate:
    """A start that was built round an outline, where the drones do enough for that to pay; or else the tour."""
    tandem = as_tandem(scenario_of(context.problem))
    if tandem is None or not gains_from_outline(tandem):
        return tour
    few = outline(tandem, tour.plan, 0)
    needed = TOUR_SECONDS * len(few.sites) / (budget.seconds or math.inf)
    rough = _toured(few, context, budget.first(min(max(TOUR_SHARE, needed), LONGEST_TOUR_SHARE)))
    filled = context.play([FILLING], budget.first(FILLING_SHARE), rough)
    return filled if filled.rank < tour.rank._replace(objective=PAYS * tour.rank.objective) else tour


def from_best_outline(context: Context, budget: Budget, tour: Plan, start: Candidate) -> Candidate:
    """Searches on from the `start` that one outline has led to, unless others turn out better."""
    sites, tandem = len(context.problem.sites), as_tandem(scenario_of(context.problem))
    assert tandem is not None
    count = RACE.room(context.pool.size, budget, SECONDS_EACH * sites, ITERATIONS_EACH * sites)
    if count and len(tandem.customers) <= MOST_RACED * _usual_group(tandem) and not context.pool.watch.stopped:
        entrants = [partial(_entrant, tandem, tour, number) for number in range(1, count + 1)]
        start, budget = RACE.run(context, entrants, budget, start)
    return context.in_phases(budget, start)


def _entrant(tandem: Tandem, tour: Plan, number: int, context: Context, budget: Budget) -> Candidate:
    rough = _toured(outline(tandem, tour, number), context, budget.first(ENTRANT_TOUR_SHARE))
    return context.play([FILLING], budget.after(ENTRANT_TOUR_SHARE), rough)


def _toured(few: Instance, context: Context, budget: Budget) -> Candidate:
    """The truck's tour of an outline, as a plan that lacks the other customers."""
    problem = with_instance(context.problem, few)
    alone = without_drones(problem) or problem
    plain = context.of(alone).under(None)  # its sites have other numbers than a user's rules know
    with context.pool.watch.muted():
        return context.assess(plain.in_phases(budget, None).plan)


def gains_from_outline(tandem: Tandem) -> bool:
    rules = tandem.rules
    is_lone = rules.trucks == 1 and rules.objective != "cost"
    return is_lone and rules.drones > 1 and len(tandem.customers) >= FEWEST_CUSTOMERS


def _usual_group(tandem: Tandem) -> float:
    """The customers for whom one site of an outline stands."""
    return min(3 + 1.5 * tandem.rules.drones, 16)


def outline(tandem: Tandem, tour: Plan, number: int) -> Instance:
    """The first has groups of the usual size. The others have from 0.85 to 1.7 times that, and begin elsewhere."""
    order = tandem.sites.customers_among(tour.routes[0].stops)
    size = _usual_group(tandem) * (0.85 * 2 ** (number * GOLDEN % 1) if number else 1)
    return _outline(tandem, np.roll(order, number), max(1, int(len(order) / size)))


def _outline(tandem: Tandem, order: NDArray[np.int_], count: int) -> Instance:
    """Of each of `count` groups of neighbours: those who cannot fly, or else the one in the middle."""
    points = _plane_points(tandem, order)
    group_of = np.arange(len(order)) * count // len(order)  # to begin with, stretches of the truck's own tour
    for _ in range(min(ROUNDS, MOST_PAIRS // (len(order) * count))):  # of Lloyd's k-means
        centres = _centres(points, group_of)
        parts = np.array_split(points, 1 + len(order) // 500)
        nearest = np.concatenate([abs(part[:, None] - centres).argmin(axis=1) for part in parts])
        group_of = np.unique(nearest, return_inverse=True)[1]
    grounded = np.array([not tandem.can_fly(site) for site in order])
    central_first = np.lexsort((abs(points - _centres(points, group_of)[group_of]), ~grounded))
    chosen = grounded.copy()
    chosen[central_first[np.unique(group_of[central_first], return_index=True)[1]]] = True
    return tandem.instance.picked(
        [*dict.fromkeys(home.site for home in tandem.scenario.homes), *order[chosen].tolist()]
    )


def _plane_points(tandem: Tandem, order: NDArray[np.int_]) -> NDArray[np.complex128]:
    """As complex numbers. Without coordinates, the places along the tour must do."""
    if tandem.sites.points is None:
        return np.arange(len(order), dtype=complex)
    x, y = tandem.sites.points[order].T
    narrowing = np.cos(np.radians(y.mean())) if tandem.instance.air.metric == "sphere" else 1
    return np.asarray(x * narrowing + 1j * y)


def _centres(points: NDArray[np.complex128], group_of: NDArray[np.int_]) -> NDArray[np.complex128]:
    sums = np.bincount(group_of, points.real) + 1j * np.bincount(group_of, points.imag)
    return np.asarray(sums / np.bincount(group_of))
