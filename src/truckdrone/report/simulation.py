"""How a plan fares when times are random: each customer's, driver's and sortie's chance, the weakest first."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from truckdrone.checker import check, play, roster_of
from truckdrone.checker.random_days import tally
from truckdrone.checker.slower import TIMED_RULES
from truckdrone.custom.code import Code
from truckdrone.formats.saving import save_text
from truckdrone.model.options import option, options_of
from truckdrone.model.plan import Plan
from truckdrone.problem import FileName, Problem, scenario_of
from truckdrone.report.days import ensure_timetable
from truckdrone.result import Result
from truckdrone.solving.close import validate

if TYPE_CHECKING:
    pass

FORMAT, VERSION = "truckdrone-simulation", 1


@dataclass(frozen=True)
class Chance:
    spread: float = option(0.2, "The standard deviation of each drive and each service. [default: 20%]", share=True)
    day_spread: float = option(0.05, "That of a further factor for all of one day. [default: 5%]", share=True)
    runs: int = option(1000, "The days to play. [default: 1000]", least=1, most=100_000)
    seed: int = option(0, "Of the random times. [default: 0]")

    @classmethod
    def of(cls, **given: Any) -> Self:
        return cls(**{name: CHANCE[name].parse(name, value) for name, value in given.items() if value is not None})


CHANCE = options_of(Chance)


@dataclass(frozen=True, repr=False)
class Simulation:
    """Each share is of the runs. The mappings have the weakest first."""

    result: Result  # of the usual day
    runs: int
    spread: float
    day_spread: float
    seed: int
    clean: float  # no rule breaks
    on_time: Mapping[str, float]  # by customer or order, of those that are served
    arrival: Mapping[str, tuple[float, float, float]]  # when its service has begun in 5%, 50% and 95% of the runs
    shifts: Mapping[str, float]  # by route: it keeps its shift and its latest return
    overtime: Mapping[str, float]  # it does not, or passes its overtime_after
    batteries: Mapping[str, float]  # by sortie: it keeps its reserve and its endurance

    @classmethod
    def of(cls, result: Result, chance: Chance) -> Self:
        ensure_timetable(result)
        scenario, runs = scenario_of(result.problem), chance.runs
        journeys = play(roster := roster_of(scenario, result.plan))
        found = tally(journeys, chance.spread, chance.day_spread, runs, chance.seed)
        served = {scenario.tasks.order.get(s) or scenario.names[s]: s for s in scenario.orders if s in found.begins}
        ids = {journey.name: journey.route.id or journey.name for journey in journeys}
        ids |= {event.vehicle: event.route or "" for event in roster.ledger.events}
        on_time = _lowest_first({name: 1 - found.late[site] / runs for name, site in served.items()})
        ranges = {name: np.percentile(found.begins[served[name]], (5, 50, 95)).tolist() for name in on_time}
        routes = {ids[journey.name]: place for place, journey in enumerate(journeys)}
        overtime = {name: found.overtime[place] / runs for name, place in routes.items()}
        is_sound = all(own.rule in TIMED_RULES for own in check(scenario.under(margin=0), result.plan).violations)
        return cls(
            result,
            **vars(chance),
            clean=found.clean / runs * is_sound,
            on_time=on_time,
            arrival={name: tuple(times) for name, times in ranges.items()},
            shifts=_lowest_first({name: 1 - found.past_shift[place] / runs for name, place in routes.items()}),
            overtime=dict(sorted(overtime.items(), key=lambda entry: -entry[1])),
            batteries=_lowest_first(
                {name: 1 - found.overdrawn[at] / runs for at, name in enumerate(_sorties(result, ids))}
            ),
        )

    def to_json(self) -> str:
        own = {column.name: getattr(self, column.name) for column in fields(self)[1:]}
        content = {"format": FORMAT, "version": VERSION, "instance": self.result.problem.name, **own}
        return json.dumps(content, indent=1, ensure_ascii=False) + "\n"

    def save(self, path: FileName) -> None:
        save_text(Path(path), self.to_json())

    def __repr__(self) -> str:
        return f"<Simulation {self.result.problem.name}: {self.clean:.1%} of {self.runs} runs break no rule>"


def simulate(
    problem: Problem | FileName,
    plan: Plan | Result | FileName,
    variant: str | None = None,
    *,
    spread: float | str | None = None,
    day_spread: float | str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    penalty: Code | None = None,
    **options: Any,
) -> Simulation:
    """Plays a plan `runs` times with random times. Its departures and holds stay, and so do its flights.

    Each drive and each piece of work is multiplied by a lognormal factor of mean 1 and standard deviation `spread`, and
    all of one run's by another with `day_spread`. The rest is as for `validate`.
    """
    chance = Chance.of(spread=spread, day_spread=day_spread, runs=runs, seed=seed)
    return Simulation.of(validate(problem, plan, variant, penalty=penalty, **options), chance)


def _lowest_first(shares: Mapping[str, float]) -> dict[str, float]:
    return {name: round(share, 12) for name, share in sorted(shares.items(), key=lambda entry: entry[1])}


def _sorties(result: Result, routes: Mapping[str, str]) -> list[str]:
    """A name for each flight. `routes` has the route of each vehicle."""
    counts, names = Counter[str](), []
    for flight in result.flights:
        counts[route := routes[flight.vehicle]] += 1
        goals = " and ".join(dict.fromkeys(flight.customers))
        names.append(f"{route}, sortie {counts[route]}" + f" to {goals}" * bool(goals))
    return names
