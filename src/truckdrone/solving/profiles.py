"""The search's policy: which engines run on a problem, for what share of the budget, and how hot.

The first profile that suits a problem is taken. Each is pinned by a case in tests/pins, and docs/benchmarks.md says
what it gains over the profile that would be taken without it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from truckdrone.model.plain import has_plain_routes
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.native.encode import compact_suffices
from truckdrone.native.phase import Phase

TINY, SMALL, MEDIUM, LARGE = 16, 25, 60, 250  # customers


@dataclass(frozen=True)
class Traits:
    """What the profiles ask of a problem."""

    scenario: Scenario
    encoding: str = "auto"  # that the user has asked for
    whole_penalty: bool = False
    python_sorties: bool = False  # a rule on sorties in Python
    may_descend: bool = False  # not under a user's rule, nor in LKH-3's kicks: both need ruin and recreate

    @property
    def n(self) -> int:
        return max(len(self.scenario.customers), 5)

    @property
    def by_cost(self) -> bool:
        return self.scenario.rules.objective == "cost"

    @property
    def tandem(self) -> Tandem | None:
        return as_tandem(self.scenario)

    @property
    def trucks(self) -> float:
        return min(
            sum(vehicle.count for vehicle in self.scenario.searched_types if vehicle.is_truck),
            self.scenario.rules.trucks,
        )

    @property
    def truck_types(self) -> int:
        return len({vehicle.name for vehicle in self.scenario.searched_types if vehicle.is_truck})

    @property
    def drones(self) -> int:
        """The most on a truck."""
        return max(vehicle.drones for vehicle in self.scenario.searched_types)

    @property
    def chooses_bases(self) -> bool:
        homes = self.scenario.homes
        return self.by_cost and len(homes) > 1 and any(home.cost and not home.needs_call for home in homes)

    @property
    def shares_with_depot_drones(self) -> bool:
        """So that all are done soonest."""
        flies_round_trips = any(vehicle.as_sorties for vehicle in self.scenario.searched_types)
        return flies_round_trips and not (self.by_cost or self.scenario.stations)

    @property
    def is_lone_carrier(self) -> bool:
        """One timed truck with drones, on a day without windows."""
        truck, *others = self.scenario.searched_types
        is_lone = not others and self.trucks == 1 and truck.reload is None and self.scenario.tasks.sites is None
        return is_lone and self.drones > 0 and self.scenario.is_timeless and not self.by_cost

    @property
    def is_plain_tandem(self) -> bool:
        """With drones, and without windows."""
        return self.tandem is not None and self.drones > 0 and not self.scenario.has_windows

    @property
    def splits(self) -> bool:
        """Whether the split of one drone gives plans that are worth having."""
        tandem = self.tandem
        if not (tandem and self.is_plain_tandem and self.drones == tandem.rules.drops == 1 and self.encoding != "flat"):
            return False
        return compact_suffices(tandem) or self.n > SMALL

    @property
    def reorders(self) -> bool:
        """Whether plans may gain from orders of jobs and holds that the compact encoding cannot spell."""
        tandem = self.tandem
        return tandem is None or (tandem.rules.job_order == "free" and self.drones > 0 and tandem.order_matters)

    @cached_property
    def has_a_better_direction(self) -> bool:
        """As with one-way roads, wind, or a battery, which the way out with the parcel draws more from."""
        if (tandem := self.tandem) is None or math.isfinite(tandem.drone.battery):
            return True
        return any((table != table.T).any() for table in (tandem.truck.time.table(), tandem.drone.time.table()))

    @property
    def counts_trucks_first(self) -> bool:
        """Whether one costs more than a hundred ordinary legs."""
        trucks = [vehicle for vehicle in self.scenario.searched_types if vehicle.is_truck]
        return self.by_cost and any(truck.fixed_cost > 100 * truck.cost.typical() for truck in trucks)

    @property
    def has_dear_trucks(self) -> bool:
        return any(vehicle.fixed_cost and vehicle.is_truck for vehicle in self.scenario.searched_types)

    @property
    def has_full_routes(self) -> bool:
        return self.by_cost and (self.has_dear_trucks or self.scenario.only_loads_bind)

    @property
    def descends(self) -> bool:
        return self.may_descend and self.n > SMALL and has_plain_routes(self.scenario)


class Profile(NamedTuple):
    name: str
    suits: Callable[[Traits], object]
    phases: Callable[[Traits], Sequence[Phase]]  # those of either engine must be able to do the job alone


def plan(
    share: float, hot: float, cold: float, cycle: float = math.inf, *, shaken: bool = False, turned: bool = False
) -> Phase:
    return Phase("plan", share, hot, cold, cycle, shaken=shaken, turned=turned)


def descents(t: Traits, share: float = 1) -> Sequence[Phase]:
    """Hot cycles try shapes of plan, and a mild one works on the best. Heat is in mean legs between customers."""
    hot, mild = plan(0.75 * share, 2.5, 0.12, t.n**2 / 10), plan(0.25 * share, 0.4, 0.04, t.n**2)
    return [replace(phase, descends=True) for phase in (hot, mild)]


def tour(share: float, hot: float, cold: float, cycle: float) -> Phase:
    return Phase("tour", share, hot, cold, cycle)


def lkh(share: float) -> Phase:
    return Phase("lkh", share)


def _then_freely(t: Traits, *phases: Phase) -> Sequence[Phase]:
    """The split knows neither launch sites nor other orders of jobs, but its plan is a better start than any other."""
    if t.tandem and compact_suffices(t.tandem) and not t.reorders:
        return phases
    return [*(replace(phase, share=0.75 * phase.share, encoding="compact") for phase in phases), plan(0.25, 0.2, 0.03)]


# fmt: off
PROFILES = (
    # ---- Under a user's code ----
    # It knows only tours.
    Profile("whole penalty", lambda t: t.whole_penalty,
            lambda t: [lkh(0.2), tour(0.8, 1.5, 0.03, t.n**2)]),
    # A split asks about far more sorties than there is time for.
    Profile("sorties in Python", lambda t: t.python_sorties,
            lambda t: [plan(1, 0.7, 0.03, t.n**2)]),

    # ---- Trucks alone from one depot ----
    Profile("plain tour", lambda t: t.tandem and t.tandem.is_plain_tour,
            lambda t: [lkh(0.8), plan(0.2, 0.3, 0.03, t.n**2)]),
    # The longest route has so much more say than any one leg that it takes the most heat of all.
    Profile("shared tour", lambda t: t.tandem and not (t.drones or t.by_cost or t.scenario.has_windows),
            lambda t: [lkh(0.01), plan(0.99, 8, 0.1, 4 * t.n**2)]),

    # ---- Plain routes, whose steps end in a local search ----
    # No such step empties a busy route.
    Profile("plain routes, dear trucks", lambda t: t.descends and t.has_dear_trucks and not t.chooses_bases,
            lambda t: [replace(plan(0.25, 2.5, 0.3), shrinking=0.75), *descents(t, 0.74), lkh(0.01)]),
    Profile("plain routes", lambda t: t.descends and not t.chooses_bases,
            lambda t: [*descents(t, 0.99), lkh(0.01)]),

    # ---- Bases and stations ----
    # Short cycles try out sets of bases; long ones then get the most out of the best set.
    Profile("choice of bases", lambda t: t.chooses_bases,
            lambda t: [plan(0.3, 1, 0.1, 1.5 * t.n, shaken=True), lkh(0.01),
                       *(descents(t, 0.69) if t.descends else [plan(0.69, 1.5, 0.04, 1.5 * t.n**2)])]),
    # Which station a drone's customer has changes so little that it is settled only in the cold.
    Profile("stations by cost", lambda t: t.scenario.stations and t.by_cost,
            lambda t: [shaken := plan(0.4, 0.7, 0.03, t.n, shaken=True) if t.n < MEDIUM
                       else plan(0.4, 1, 0.03, 2 * t.n, shaken=True),
                       lkh(0.03), shaken, plan(0.12, 0.25, 0.02, 2 * t.n), plan(0.05, 0.02, 0.001)]),
    # Only much heat changes where a long tour crosses the drones' district.
    Profile("depot drones, large", lambda t: t.shares_with_depot_drones and t.n > LARGE,
            lambda t: [*[plan(0.16, 5, 0.25)] * 4, plan(0.36, 0.8, 0.04)]),
    # There is time to hand many districts to the drones or the truck, and to see what comes of each.
    Profile("depot drones", lambda t: t.shares_with_depot_drones and t.n > MEDIUM,
            lambda t: [plan(0.65, 3, 0.3, 12 * t.n, shaken=True), plan(0.34, 1.3, 0.05, 4 * t.n**2), lkh(0.01)]),

    # ---- Drones on trucks, without windows ----
    # Twice over, hot cycles find a shape of plan and mild ones try the best backwards.
    Profile("both ways", lambda t: t.is_lone_carrier and t.n <= (SMALL if t.splits else MEDIUM) and t.reorders
            and t.encoding != "flat" and t.has_a_better_direction,
            lambda t: [*[plan(0.25, 2, 0.1, t.n**2 / 12), plan(0.15, 0.7, 0.1, t.n**2 / 3, turned=True)] * 2,
                       lkh(0.01), plan(0.19, 0.45, 0.02, t.n**2 / 3)]),
    # Revisits pay often, and no split has any.
    Profile("one drone, revisits", lambda t: t.splits and t.n <= SMALL and t.by_cost and t.scenario.rules.revisit,
            lambda t: [lkh(0.05), tour(0.15, 1.5, 0.05, t.n**2), plan(0.8, 1, 0.05, 4 * t.n**2)]),
    # There is time for ruin and recreate too, which finds the few optima that need a revisit.
    Profile("one drone, small", lambda t: t.splits and t.n <= SMALL,
            lambda t: [lkh(0.15), tour(0.35, 1.5, 0.05, t.n**2), plan(0.5, 1, 0.1, t.n**2)]),
    # Plans lie in valleys far apart. Many short, hot cycles find a deep one, and LKH its bottom.
    Profile("one drone", lambda t: t.splits,
            lambda t: _then_freely(t, tour(0.86, *((0.6, 0.04) if t.n <= MEDIUM else (0.9, 0.065)),
                                           max(60, t.n**2 / 100)), lkh(0.09), plan(0.05, 0.2, 0.03))),
    # There is time to cool only once.
    Profile("many drones, large", lambda t: (t.is_plain_tandem or t.is_lone_carrier) and t.n > LARGE,
            lambda t: [plan(1, 0.75, 0.04, t.n**2)]),
    # Hot cycles try many shapes of plan, and mild ones work on the best.
    Profile("many drones", lambda t: t.is_plain_tandem or t.is_lone_carrier,
            lambda t: [plan(0.6, 1, 0.05, t.n**2 / 3), lkh(0.02), plan(0.38, 0.4, 0.03, t.n**2 / 4)]),

    # ---- Any fleet ----
    # Only much heat moves the borders of districts, or begins a route that many prizes must pay for.
    Profile("districts", lambda t: t.scenario.has_prizes or not (t.by_cost or (t.tandem and t.scenario.has_windows)),
            lambda t: [plan(0.99, 4, 0.05, 4 * t.n**2), lkh(0.01)]),
    # Which vehicles set out changes only in great heat, and there is time to cool from that often.
    Profile("small fleet of several types", lambda t: t.n <= TINY and t.by_cost and t.truck_types > 1,
            lambda t: [plan(0.7, 6, 0.2, t.n**2 / 3), plan(0.29, 1, 0.03, t.n**2), lkh(0.01)]),
    # Room for the pairs of one more truck takes long to find, and is worth more than any shortening.
    Profile("fewest trucks", lambda t: t.scenario.tasks.partner and t.counts_trucks_first,
            lambda t: [replace(plan(0.99, 2.5, 0.04, 4 * t.n**2), shrinking=0.75), lkh(0.01)]),
    # Routes that are full, since trucks are dear or only loads bind, take more to move about.
    Profile("full routes", lambda t: t.has_full_routes,
            lambda t: [plan(0.99, 2.5, 0.04, 4 * t.n**2), lkh(0.01)]),
    Profile("any", lambda t: True,
            lambda t: [plan(0.99, 1, 0.03, 4 * t.n**2), lkh(0.01)]),
)
# fmt: on

# Single phases of the steps round a search.
FILLING = plan(1, 0.5, 0.06)  # for a plan that lacks customers, or sorties
REPAIR = plan(1, 0.15, 0.02)  # mild, so that what the search of a relaxation has found stays
MENDING = Phase("plan", 0.8, 1, 0.04, mending=0.75)  # for an initial plan that breaks rules
REPLANNING = Phase("plan", 1, 1, 0.03, shrinking=0.6)  # a new order seldom fits at first, and gets a van of its own
MAKING_ROOM = Phase("plan", 1, 1, 0.03, shrinking=0)  # on one vehicle, for a move by hand
RACING = plan(1, 1.2, 0.06)
BRIEF_DESCENT = Phase("plan", 1, 0.7, 0.08, descends=True)
SHRINKING = Phase("plan", 1, 2.5, 0.1, shrinking=0.75)
SKETCHING = Phase("plan", 1, 2.5, 0.1, shrinking=0.4)
SKETCHING_FLEET = Phase("plan", 1, 2.5, 0.1, shrinking=0, mild=1, harsh=20)  # of a given size, which may be too small
FILLING_IN = Phase("plan", 1, 1.7, 0.1, shrinking=0, mild=2, harsh=20)  # the plan of a sketch
LEARNING = Phase("plan", 0.1, 0.4, 0.03, shrinking=0)  # for trucks alone, from the routes of a plan with drones
BEST_ATTEMPT = Phase("plan", 1, 0.3, 0.03, shrinking=0, best_attempt=True)


def going_on(t: Traits) -> Phase:
    """With the best plans of a race for the fleet. A route with sorties takes too long to recover from much heat."""
    has_only_trucks = all(vehicle.is_truck for vehicle in t.scenario.searched_types)
    hot, cold = (0.7, 0.05) if t.drones else (4, 0.4) if has_only_trucks else (2, 0.12)
    return Phase("plan", 1, hot, cold, shrinking=0, mild=3, harsh=60)


def profile_of(traits: Traits) -> Profile:
    return next(profile for profile in PROFILES if profile.suits(traits))
