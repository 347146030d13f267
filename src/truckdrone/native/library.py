"""Our compiled library, called through cffi."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple, Self

from truckdrone.checker.obstacles import with_reasons
from truckdrone.compiled_files import compiled
from truckdrone.custom.code import Custom
from truckdrone.custom.rules import Hook, UserRules
from truckdrone.errors import OUT_OF_MEMORY, InputError, SolverError
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import Home
from truckdrone.native.budget import Budget
from truckdrone.native.complete import complete
from truckdrone.native.drone_file import Handover
from truckdrone.native.plan_items import items_of, routes_of
from truckdrone.native.rules import Callbacks, LibraryRules


class Score(NamedTuple):
    """The C code's opinion of a plan, which steers the search."""

    violation: float
    objective: float
    missed: float = 0


def lkh_executable() -> Path | None:
    """None in a build without LKH-3."""
    return compiled("truckdrone-lkh")


@cache
def library() -> tuple[Any, Any]:
    """cffi's interface and the loaded library. Calls into it release the GIL."""
    import cffi

    ffi = cffi.FFI()
    for name in ("truckdrone.h", "api.h"):
        declarations = Path(str(compiled(name))).read_text().partition("/* ---- What you define")[0]
        ffi.cdef("\n".join(line for line in declarations.splitlines() if not line.startswith("#")))
    return ffi, ffi.dlopen(str(compiled("libtruckdrone.so")))


class NativeModel:
    """A .drone file, loaded by the C code. Use it in a `with` block, and in one thread."""

    def __init__(self, source: Handover | str, tidy: bool = True) -> None:
        self.tidy = tidy  # see `complete`
        self.ffi, self.lib = library()
        text, self._matrices = Handover(source) if isinstance(source, str) else source
        self._lent = self.ffi.new(
            "LentMatrix[]", [(self.ffi.from_buffer("double[]", m.legs), m.legs.size) for m in self._matrices]
        )
        self.handle = self.lib.td_open(text.encode(), self._lent, len(self._matrices))
        self.monitor = self.ffi.new("Monitor *", {"violation": float("inf")})
        self.rules: UserRules | None = None
        self._callbacks: Callbacks | None = None
        if error := self.ffi.string(self.lib.td_error(self.handle)).decode():
            fault = SolverError(OUT_OF_MEMORY) if self.lib.td_is_out_of_memory(self.handle) else InputError(error)
            self.lib.td_close(self.handle)
            raise fault
        self.size: int = self.lib.td_size(self.handle)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.lib.td_close(self.handle)
        if self._callbacks and self._callbacks.failure:
            raise self._callbacks.failure

    def ensure_sound(self) -> None:
        """Before the results of a call are used."""
        if self.lib.td_is_out_of_memory(self.handle):
            raise SolverError(OUT_OF_MEMORY)

    def attach(self, custom: Custom, scenario: Scenario) -> None:
        """Puts a user's code in. A library may be attached only in an isolated process."""
        self.tidy = False
        if custom.library:
            error = self.lib.td_attach_library(self.handle, bytes(custom.library), custom.patience)
            self.rules = LibraryRules(self.ffi, self.lib, self.handle)
        else:
            self.rules = custom.in_python(scenario)
            self._callbacks = Callbacks(self.ffi, self.rules, lambda: setattr(self.monitor, "stop", 1))
            error = self.lib.td_attach_rules(self.handle, self._callbacks.table)
        self.ensure_sound()
        if error:
            raise InputError(f"{custom.name} cannot be used: {self.ffi.string(error).decode(errors='replace')}")

    @property
    def is_whole(self) -> bool:
        """Whether the attached code is a whole penalty, not an added rule."""
        return self.rules is not None and Hook.WHOLE in self.rules.hooks

    def score(self, tour: Sequence[int]) -> Score:
        score = self.lib.td_score(self.handle, list(tour))
        self.ensure_sound()
        return Score(score.violation, score.objective, score.missed)

    def spell(self, tour: Sequence[int], scenario: Scenario) -> Plan:
        """The plan that a tour stands for."""
        count = self.ffi.new("int *")
        return self.plan_of(self.lib.td_spell_tour(self.handle, list(tour), count), count[0], scenario)

    def deadline(self, budget: Budget) -> float:
        """On the C code's clock."""
        return math.inf if budget.seconds is None else float(self.lib.td_clock() + budget.seconds)

    def depot_sets(
        self, scenario: Scenario, reach: float, budget: Budget, seed: int, most: int
    ) -> list[tuple[Home, ...]]:
        """See src/plain/depot_sets.h."""
        homes = dict.fromkeys(truck.home for truck in scenario.searched_types)  # the C code knows no others
        sets = self.ffi.new(f"_Bool[{most}][{len(homes)}]")
        count = self.lib.td_depot_sets(self.handle, reach, self.deadline(budget), seed, sets[0], most)
        self.ensure_sound()
        return [tuple(compress(homes, sets[number])) for number in range(count)]

    def plan_of(self, items: Any, count: int, scenario: Scenario) -> Plan:
        """The plan of items that the C code has written, with its jobs and holds where the order is free."""
        if not self.is_whole:
            items, count = self._scheduled(items, count, postponing=self.tidy)
        return self._completed(items, count, scenario, self.tidy)

    def postponed(self, plan: Plan, scenario: Scenario) -> Plan:
        """A feasible plan with its starts and launches put off as far as that does no harm under the base rules."""
        given = self.ffi.new("PlanItem[]", list(items_of(self.lib, plan, scenario)))
        items, count = self._scheduled(given, len(given), postponing=True)
        return self._completed(items, count, scenario, tidy=False)

    def _scheduled(self, items: Any, count: int, postponing: bool) -> tuple[Any, int]:
        length = self.ffi.new("int *", count)
        scheduled = self.lib.td_schedule_plan(self.handle, items, postponing, length)
        return scheduled, length[0]

    def _completed(self, items: Any, count: int, scenario: Scenario, tidy: bool) -> Plan:
        self.ensure_sound()
        driven = routes_of(self.lib, (items[i] for i in range(count)), scenario)
        return with_reasons(scenario, complete(scenario, driven, tidy))
