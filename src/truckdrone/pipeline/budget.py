"""How long a search may go on, and the checks on the settings that say so."""

import os
import time
from dataclasses import dataclass
from typing import Any, Self

from truckdrone.families.protocol import Layout
from truckdrone.model.options import Option
from truckdrone.problem import Problem

SETTINGS = {
    "time_limit": Option(float, "Wall-clock seconds, set-up included. [default: by size]", positive=True),
    "iterations": Option(int, "A fixed amount of search, which gives the same plan every time.", most=10**9),
    "seed": Option(int, "Seed of the random choices. [default: 0]"),
    "workers": Option(int, "Searches side by side. [default: the cores; 1 with --iterations]", least=1, most=1024),
    "search": Option(str, "Which search to use. [default: auto]", choices=("auto", "lkh", "anneal")),
    "encoding": Option(str, "How a tour spells a plan. [default: auto]", choices=("auto", "compact", "flat")),
    "neighbours": Option(int, "Launch and recovery sites a customer, if flat. [default: 6]", least=1),
}


def setting(name: str, value: Any) -> Any:
    return None if value is None else SETTINGS[name].parse(name, value)


def layout_of(encoding: str, neighbours: int) -> Layout:
    return Layout(setting("encoding", encoding), setting("neighbours", neighbours))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_seconds(problem: Problem) -> float:
    """A second for 20 customers, ten for 100, a minute at the most."""
    return float(min(60, max(0.3, (len(problem.sites.of_kind("customer")) / 20) ** 1.43)))


@dataclass(frozen=True)
class Budget:
    """A search ends at the deadline (on `time.monotonic`) or after its iterations, whichever it has and meets first."""

    deadline: float | None
    iterations: int | None

    @classmethod
    def of(cls, problem: Problem, started: float, time_limit: float | None, iterations: int | None) -> Self:
        time_limit, iterations = setting("time_limit", time_limit), setting("iterations", iterations)
        if time_limit is None and iterations is None:
            time_limit = default_seconds(problem)
        return cls(None if time_limit is None else started + time_limit, iterations)

    @property
    def seconds(self) -> float | None:
        """What is left."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def first(self, share: float) -> Self:
        """A share of what is left."""
        seconds = self.seconds
        return type(self)(
            None if seconds is None else time.monotonic() + share * seconds,
            None if self.iterations is None else max(round(share * self.iterations), min(self.iterations, 1)),
        )
