"""The settings of one search, and how long it may go on."""

import os
import time
from dataclasses import dataclass
from typing import Any, Self

from truckdrone.encoding import Layout
from truckdrone.errors import InputError, listing
from truckdrone.model.settings import SETTINGS
from truckdrone.model.tandem import beyond_tandem
from truckdrone.problem import Problem

PROOF_SECONDS = 60.0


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

    @property
    def seconds(self) -> float | None:
        """What is left."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def allows(self, seconds: float, iterations: float) -> bool:
        left = self.seconds
        return (left is None or left >= seconds) and (self.iterations is None or self.iterations >= iterations)

    def less(self, seconds: float) -> Self:
        return type(self)(None if self.deadline is None else self.deadline - seconds, self.iterations)

    def first(self, share: float) -> Self:
        """A share of what is left."""
        seconds = self.seconds
        return type(self)(
            None if seconds is None else time.monotonic() + min(share, 1) * seconds,
            None if self.iterations is None else max(round(share * self.iterations), min(self.iterations, 1)),
        )

    def after(self, share: float) -> Self:
        """What the `first` share leaves. Time runs out by itself, but iterations must be counted off."""
        return type(self)(self.deadline, self.first(1 - share).iterations)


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
        given = {name: value for name, value in given.items() if value is not None}
        stored = dict(problem._instance.settings)
        if given.keys() & {"time_limit", "iterations"}:  # a budget replaces the file's as a whole
            stored = {name: value for name, value in stored.items() if name not in ("time_limit", "iterations")}
        values = {name: SETTINGS[name].parse(name, value) for name, value in (stored | given).items()}
        if "iterations" not in values:
            seconds = PROOF_SECONDS if values.get("search") == "exact" else default_seconds(problem)
            values = {"time_limit": seconds, "workers": cores()} | values
        beyond = [rule for rule, holds in beyond_tandem(problem._scenario).items() if holds]
        if values.get("encoding") == "flat" and beyond:
            raise InputError(f"--encoding flat is for drones that ride on trucks, and cannot spell {listing(beyond)}")
        return cls(**values)

    @property
    def layout(self) -> Layout:
        return Layout(self.encoding, self.neighbours)

    def budget(self, started: float) -> Budget:
        return Budget(None if self.time_limit is None else started + self.time_limit, self.iterations)
