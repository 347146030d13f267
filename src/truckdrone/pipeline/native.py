"""The compiled parts: our library, called through cffi, and the LKH-3 executable."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from truckdrone.errors import InputError, SolverError
from truckdrone.families.protocol import Family
from truckdrone.model.plan import Plan, Route, Sortie


class Score(NamedTuple):
    """The C code's opinion of a plan. It steers the search and is never reported."""

    violation: float
    objective: float


def compiled(name: str) -> Path | None:
    """An editable install keeps the compiled files apart from the source, so the package has two folders."""
    folders = [*map(Path, sys.modules["truckdrone"].__path__), *(Path(entry, "truckdrone") for entry in sys.path)]
    home = next((folder for folder in folders if Path(folder, "compiled", "api.h").is_file()), None)
    if home is None:
        raise SolverError("truckdrone's C code is not built; run `make build`, or install the package with pip")
    path = Path(home, "compiled", name)
    return path if path.exists() else None


def lkh_executable() -> Path | None:
    """None in a build without LKH-3."""
    return compiled("truckdrone-lkh")


@cache
def library() -> tuple[Any, Any]:
    """cffi's interface and the loaded library. Calls into it release the GIL."""
    import cffi

    header = compiled("api.h")
    assert header is not None
    ffi = cffi.FFI()
    ffi.cdef("\n".join(line for line in header.read_text().splitlines() if not line.startswith("#")))
    return ffi, ffi.dlopen(str(compiled("libtruckdrone.so")))


class Model:
    """A .drone file, loaded by the C code. Use it in a `with` block, and in one thread."""

    def __init__(self, text: str, tidy: bool = True) -> None:
        self.tidy = tidy  # see Family.complete
        self.ffi, self.lib = library()
        self.handle = self.lib.td_open(text.encode())
        if error := self.ffi.string(self.lib.td_error(self.handle)).decode():
            self.lib.td_close(self.handle)
            raise InputError(error)
        self.size: int = self.lib.td_size(self.handle)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.lib.td_close(self.handle)

    def score(self, tour: Sequence[int]) -> Score:
        score = self.lib.td_score(self.handle, list(tour))
        return Score(score.violation, score.objective)

    def spell(self, tour: Sequence[int], family: Family[Any]) -> Plan:
        """The plan that a tour stands for."""
        count = self.ffi.new("int *")
        return self.plan_of(self.lib.td_spell(self.handle, list(tour), count), count[0], family)

    def plan_of(self, strokes: Any, count: int, family: Family[Any]) -> Plan:
        ids, lib = family.instance.sites.ids, self.lib
        vehicles: list[int] = []
        routes: list[tuple[list[str], list[tuple[Any, list[str]]]]] = []
        for stroke in (strokes[i] for i in range(count)):
            if stroke.kind == lib.ROUTE:
                vehicles.append(stroke.which)
                routes.append(([], []))
            elif stroke.kind == lib.STOP:
                routes[-1][0].append(ids[stroke.which])
            elif stroke.kind == lib.SORTIE:
                routes[-1][1].append((stroke, []))
            else:
                routes[-1][1][-1][1].append(ids[stroke.which])
        drawn = (
            Route("truck", tuple(stops), tuple(Sortie(s.which, s.launch, tuple(to), s.recover) for s, to in sorties))
            for stops, sorties in routes
        )
        return family.complete(Plan(tuple(drawn)), vehicles, self.tidy)
