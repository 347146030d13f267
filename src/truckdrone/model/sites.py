"""The places of a problem, column by column."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truckdrone.errors import InputError, suggestion

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

KINDS = ("depot", "customer", "station", "launch", "place")
DRONE_ACCESS = ("yes", "no", "only")
MOST_SITES = 30_000  # as in src/core/drone_file.h


@dataclass(frozen=True, eq=False)
class Sites:
    """Sites are numbered by their place in these columns, and named by `ids`."""

    ids: tuple[str, ...]
    kinds: tuple[str, ...]
    drone: tuple[str, ...]
    weight: Floats
    service: Floats
    earliest: Floats
    latest: Floats
    points: Floats | None  # (x, y) or (longitude, latitude) for each site, if known
    extra: Mapping[str, Floats] = field(default_factory=dict)  # further columns; NaN where a cell is empty

    @classmethod
    def of(
        cls,
        ids: Sequence[str],
        points: ArrayLike | None = None,
        *,
        kinds: Sequence[str] | None = None,
        drone: Sequence[str] | None = None,
        weight: ArrayLike = 0.0,
        service: ArrayLike = 0.0,
        earliest: ArrayLike = 0.0,
        latest: ArrayLike = np.inf,
        extra: Mapping[str, ArrayLike] | None = None,
    ) -> Self:
        """Checked sites. Unless told otherwise the first is the depot, and the rest are flyable customers."""
        count = len(ids)
        if not 0 < count <= MOST_SITES:
            raise InputError(f"there are {count:,} sites; from 1 to {MOST_SITES:,} can be planned")
        if twice := [name for name, times in Counter(ids).items() if times > 1]:
            raise InputError(f"two sites have the id {twice[0]!r}")
        kinds = _words("kind", ["depot"] + ["customer"] * (count - 1) if kinds is None else kinds, KINDS, ids)
        services = as_array("service", service, (count,))
        if np.ndim(service) == 0:  # at a depot or station it is a loading time, which one number for all does not mean
            services = np.where(np.array(kinds) == "customer", services, 0.0)
        sites = cls(
            ids=tuple(ids),
            kinds=kinds,
            drone=_words("drone", ["yes"] * count if drone is None else drone, DRONE_ACCESS, ids),
            weight=as_array("weight", weight, (count,)),
            service=as_array("service", services, (count,)),
            earliest=as_array("earliest", earliest, (count,)),
            latest=as_array("latest", latest, (count,)),
            points=None if points is None else as_array("coordinates", points, (count, 2)),
            extra={name: as_array(name, column, (count,)) for name, column in (extra or {}).items()},
        )
        sites._refuse_nonsense()
        return sites

    def _refuse_nonsense(self) -> None:
        faults = {
            f"{name} must be a number, 0 or more": ~np.isfinite(column) | (column < 0)
            for name, column in [("weight", self.weight), ("service", self.service), ("earliest", self.earliest)]
        }
        faults["its window closes before it opens"] = ~(self.latest >= self.earliest)
        if self.points is not None:
            faults["its coordinates must be numbers within ±1e15"] = ~(abs(self.points) <= 1e15).all(axis=1)
        for cause, faulty in faults.items():
            if faulty.any():
                raise InputError(f"site {self.ids[int(faulty.argmax())]!r}: {cause}")

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def number(self) -> Mapping[str, int]:
        """Each site's number, by id. An accent may be part of its letter, or follow it."""
        spellings = {unicodedata.normalize("NFD", name): number for number, name in enumerate(self.ids)}
        return spellings | {name: number for number, name in enumerate(self.ids)}

    @property
    def is_customer(self) -> Flags:
        return np.asarray(np.array(self.kinds) == "customer")

    def of_kind(self, *kinds: str) -> list[int]:
        return [number for number, kind in enumerate(self.kinds) if kind in kinds]

    def customers_among(self, ids: Iterable[str]) -> list[int]:
        return [site for name in ids if self.kinds[site := self.number[name]] == "customer"]

    def reordered(self, order: Sequence[int]) -> Self:
        def pick(column: Any) -> Any:
            if isinstance(column, tuple):
                return tuple(column[number] for number in order)
            if isinstance(column, Mapping):
                return {name: pick(values) for name, values in column.items()}
            return None if column is None else column[list(order)]

        return replace(self, **{column.name: pick(getattr(self, column.name)) for column in fields(self)})

    def extended(self, more: Self) -> Self:
        def join(own: Any, other: Any) -> Any:
            if own is None:
                return None
            if isinstance(own, Mapping):
                return {name: join(values, np.full(len(more), np.nan)) for name, values in own.items()}
            return own + other if isinstance(own, tuple) else np.concatenate([own, other])

        return replace(self, **{c.name: join(getattr(self, c.name), getattr(more, c.name)) for c in fields(self)})


def as_array(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """A frozen copy of the values. A single number stands for a whole column."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length") from None
    if array.shape != shape and (array.ndim > 0 or len(shape) > 1):
        raise InputError(f"{name} has the shape {array.shape}, where {shape} is needed")
    return np.broadcast_to(array, shape)


def _words(name: str, words: Sequence[str], allowed: Sequence[str], ids: Sequence[str]) -> tuple[str, ...]:
    if len(words) != len(ids):
        raise InputError(f"{name} has {len(words)} entries for {len(ids)} sites")
    for site, word in zip(ids, words, strict=True):
        if word not in allowed:
            raise InputError(f"site {site!r}: {name} cannot be {word!r}; {suggestion(str(word), allowed)}")
    return tuple(map(str, words))
