"""One solve of a study, and the record of how it went."""

import hashlib
import json
import platform
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from truckdrone.errors import SolverError, TruckdroneError
from truckdrone.model.options import storable
from truckdrone.native.watch import Watch
from truckdrone.problem import Problem, instance_of
from truckdrone.report.simulation import Chance, Simulation
from truckdrone.result import Result, judge
from truckdrone.solving.settings import cores
from truckdrone.solving.solve import solve
from truckdrone.studies.measures import measures_of
from truckdrone.version import VERSION

LOST = "the search failed: "  # begins a failure that says something about the machine, and nothing about the case


@dataclass(frozen=True)
class Record:
    """`objective` is None unless the plan passed the checker; `failure` then says why."""

    key: str
    name: str
    settings: Mapping[str, Any]
    seed: int
    objective: float | None
    failure: str
    seconds: float
    totals: Mapping[str, float] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    truckdrone: str = VERSION
    machine: str = ""
    bound: float | None = None  # these two come from the exact search
    optimal: bool = False

    @property
    def is_lost(self) -> bool:
        return self.failure.startswith(LOST)

    @property
    def fault(self) -> str:
        return f"{self.name}: {self.failure}"


@dataclass(frozen=True)
class Task:
    """It carries its problem, so that it can be solved where the files are not."""

    name: str
    problem: Problem | str  # or why it could not be read
    settings: Mapping[str, Any]
    keep_plan: bool = False
    chance: Chance | None = None  # for the totals that say how a plan stands delays
    judged_as: Problem | None = None  # whose figures count, where the other only steers the search

    @cached_property
    def key(self) -> str:
        """The same for the same question to the same version, wherever the files lie."""
        digest = hashlib.sha256(json.dumps([VERSION, self.name, self.settings], sort_keys=True).encode())
        for part in (
            [self.problem.encode(errors="replace")] if isinstance(self.problem, str) else _content(self.problem)
        ):
            digest.update(part)
        for part in _content(self.judged_as) if self.judged_as else ():
            digest.update(part)
        digest.update(repr(self.chance).encode() * bool(self.chance))
        return digest.hexdigest()[:20]

    def failed(self, failure: str, seconds: float = 0.0) -> tuple[Record, str]:
        return Record(
            self.key, self.name, self.settings, self.settings.get("seed", 0), None, failure, seconds, machine=machine()
        ), ""

    def __call__(self, watch: Watch | None = None) -> tuple[Record, str]:
        """The record, and the plan file's text if that is wanted."""
        if isinstance(self.problem, str):
            return self.failed(self.problem)

        def heed(*_: Any) -> None:
            if watch and watch.stopped:
                raise KeyboardInterrupt

        started = time.monotonic()
        try:
            result = solve(self.problem, progress=heed, **{"workers": 1, **self.settings})
        except SolverError as error:
            return self.failed(f"{LOST}{error}", time.monotonic() - started)
        except TruckdroneError as error:
            return self.failed(str(error), time.monotonic() - started)
        if self.judged_as and result.feasible:
            result = replace(judge(self.judged_as, result.plan), run=result.run)
        assert result.run is not None
        record = Record(
            self.key,
            self.name,
            self.settings,
            result.run.seed,
            result.objective if result.feasible else None,
            "" if result.feasible else f"infeasible: {result.violations[0]}",
            time.monotonic() - started,
            self._totals(result) if result.feasible else {},
            {"variant": self.problem.variant, **storable(self.problem.options)},
            machine=machine(),
            bound=result.bound if result.feasible else None,
            optimal=result.optimal,
        )
        return record, result.to_json() if self.keep_plan else ""

    def _totals(self, result: Result) -> dict[str, float]:
        totals = {**result.totals, **measures_of(result)}
        if self.chance:
            totals["clean"] = Simulation.of(result, self.chance).clean
            totals |= {"tolerated_delay": result.tolerated_delay} if result.first_to_break else {}
        return totals


def _content(problem: Problem) -> Iterator[bytes]:
    """All that a result can depend on."""
    instance, sites, zones = instance_of(problem), problem.sites, problem.options.get("no_fly")
    options = storable(problem.options) | ({"no_fly": zones.digest} if zones is not None else {})
    words = [problem.variant, options, dict(instance.drone_types), dict(instance.settings)]
    yield json.dumps([*words, sites.ids, sites.kinds, sites.drone, list(sites.extra)], sort_keys=True).encode()
    yield repr([instance.windows, instance.order_cells]).encode() * bool(instance.windows or instance.order_cells)
    yield repr([instance.units, instance.traffic, instance.straight_roads, instance.clock]).encode()
    if instance.periods:
        classes = instance.road_classes
        yield repr([instance.periods, classes and classes.names]).encode()
        yield classes.numbers.data.tobytes() if classes else b""
    travels = [instance.road, instance.air, instance.road_times]
    if given := instance.particulars:
        yield repr(
            [given.work, given.returns, {n: vars(own) | {"profile": 0} for n, own in given.vehicles.items()}]
        ).encode()
        travels += (legs for own in given.vehicles.values() for legs in vars(own.profile).values())
    for travel in travels:
        yield repr(travel and (travel.metric, travel.factor, travel.step, travel.rounding)).encode()
        yield travel.data.tobytes() if travel else b""
    for array in (sites.points, sites.weight, sites.service, sites.earliest, sites.latest, *sites.extra.values()):
        yield b"" if array is None else array.tobytes()


def machine() -> str:
    return f"{platform.node()} ({platform.system()} {platform.machine()}, {cores()} cores)"
