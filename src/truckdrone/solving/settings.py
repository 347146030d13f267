"""The settings of one search, with their defaults."""

import os
from dataclasses import dataclass
from typing import Any, Self

from truckdrone.errors import InputError, listing
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.model.supported import unsupported
from truckdrone.model.tandem import TANDEM, Tandem
from truckdrone.native.budget import Budget
from truckdrone.native.encoding import Layout
from truckdrone.native.flat import flat_neighbours
from truckdrone.problem import Problem, instance_of, present, scenario_of

PROOF_SECONDS = 60.0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_seconds(problem: Problem) -> float:
    """A second for 20 customers, ten for 100, a minute at the most."""
    return float(min(60, max(0.3, (len(scenario_of(problem).customers) / 20) ** 1.43)))


def has_default_limit(problem: Problem, time_limit: float | None) -> bool:
    return time_limit is None and "time_limit" not in instance_of(problem).settings


def uncounted_seconds(problem: Problem) -> float:
    """Of reading it: those of a street graph and its matrix."""
    streets = instance_of(problem).streets
    return streets.seconds if streets else 0


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    search: str = "auto"
    encoding: str = "auto"
    neighbours: int | None = None

    @classmethod
    def of(cls, problem: Problem, **given: Any) -> Self:
        """Those that are given, or else those of the problem's file, or else the defaults."""
        given = present(given)
        stored = dict(instance_of(problem).settings)
        if given.keys() & {"time_limit", "iterations"}:  # a budget replaces the file's as a whole
            stored = {name: value for name, value in stored.items() if name not in ("time_limit", "iterations")}
        values = {name: SEARCH_OPTIONS[name].parse(name, value) for name, value in (stored | given).items()}
        if "iterations" not in values:
            seconds = PROOF_SECONDS if values.get("search") == "exact" else default_seconds(problem)
            values = {"time_limit": seconds, "workers": cores()} | values
        if values.get("encoding") == "flat" and (beyond := unsupported(scenario_of(problem), TANDEM)):
            raise InputError(f"--encoding flat is for drones that ride on trucks, and cannot spell {listing(beyond)}")
        if values.get("encoding") == "flat" and values.get("search") != "anneal":  # before any time is spent
            flat_neighbours(Tandem(scenario_of(problem)), values.get("neighbours"))
        return cls(**values)

    @property
    def layout(self) -> Layout:
        return Layout(self.encoding, self.neighbours)

    def budget(self, started: float) -> Budget:
        return Budget(None if self.time_limit is None else started + self.time_limit, self.iterations)
