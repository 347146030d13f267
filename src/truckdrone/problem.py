"""A problem: an instance, a variant, and the options that depart from their defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from os import PathLike
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.families import VARIANTS
from truckdrone.families.protocol import Family
from truckdrone.formats import read_instance
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag, options_of
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel

FileName: TypeAlias = str | PathLike[str]


class Problem:
    """What to solve. Make one with `read` or `Problem.from_arrays`; it never changes afterwards."""

    def __init__(self, instance: Instance, variant: str | None, options: Mapping[str, Any]) -> None:
        variant = variant or instance.variant
        if variant is None:
            raise InputError(
                f"{instance.name}: say which variant to solve, with --variant: {listing(list(VARIANTS), 20)}"
            )
        if variant not in VARIANTS:
            raise InputError(f"there is no variant {variant!r}; {suggestion(str(variant), VARIANTS)}")
        self._source, self._variant = instance.depots_first(), variant
        self._given = {name: value for name, value in options.items() if value is not None}
        rules, family = _rules(self._source, variant, self._given), VARIANTS[variant]
        try:
            self._instance = family.prepare(self._source, rules)
            self._family: Family[Any] = family(self._instance, rules)
        except InputError as error:
            raise InputError(f"{instance.name} as {variant}: {error}") from None

    @classmethod
    def from_arrays(
        cls,
        coordinates: ArrayLike | None = None,
        *,
        variant: str = "fstsp",
        truck_matrix: ArrayLike | None = None,
        drone_matrix: ArrayLike | None = None,
        ids: Sequence[str] | None = None,
        kind: Sequence[str] | None = None,
        drone: Sequence[str | bool] | None = None,
        weight: ArrayLike = 0.0,
        service: ArrayLike = 0.0,
        earliest: ArrayLike = 0.0,
        latest: ArrayLike = np.inf,
        columns: Mapping[str, ArrayLike] | None = None,
        name: str = "problem",
        **options: Any,
    ) -> Self:
        """A problem from (x, y) rows, from matrices, or from both. The other arrays are the site table's columns.

        A matrix holds distances with origins in rows, and comes with a speed of 1, so that it may hold times too.
        Without a matrix of their own, drones fly straight between coordinates or, lacking those, along the roads.
        """
        sized = truck_matrix if coordinates is None else coordinates
        if sized is None or not hasattr(sized, "__len__"):
            raise InputError("give coordinates, a truck_matrix or both, with a row for each site")
        names = [str(site) for site in (range(len(sized)) if ids is None else ids)]  # type: ignore[arg-type]
        access = None if drone is None else [w if isinstance(w, str) else "yes" if w else "no" for w in drone]
        sites = Sites.of(
            names,
            coordinates,
            kinds=kind,
            drone=access,
            weight=weight,
            service=service,
            earliest=earliest,
            latest=latest,
            extra=columns,
        )
        straight = None if sites.points is None else Travel("euclidean", sites.points)
        road = straight if truck_matrix is None else Travel.from_matrix("truck_matrix", truck_matrix, names)
        assert road is not None
        air = (straight or road) if drone_matrix is None else Travel.from_matrix("drone_matrix", drone_matrix, names)
        defaults = {} if drone_matrix is None else {"drone_speed": 1.0}
        return cls(
            Instance(name, sites, road, air, defaults=defaults, straight_roads=truck_matrix is None), variant, options
        )

    @property
    def name(self) -> str:
        return self._instance.name

    @property
    def variant(self) -> str:
        return self._variant

    @property
    def sites(self) -> Sites:
        return self._instance.sites

    @property
    def options(self) -> dict[str, Any]:
        """Every rule option of the variant, with the value in force."""
        return asdict(self._family.rules)

    def with_options(self, variant: str | None = None, **options: Any) -> Self:
        """The same problem under other rules."""
        given = {name: value for name, value in options.items() if value is not None}
        if not given and variant in (None, self.variant):
            return self
        return type(self)(self._source, variant or self.variant, self._given | given)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.variant}, {len(self.sites.of_kind('customer'))} customers>"


def read(source: FileName | Problem, variant: str | None = None, **options: Any) -> Problem:
    """The problem in a file or folder of any known format. `options` are the command line's rule options."""
    if isinstance(source, Problem):
        return source.with_options(variant, **options)
    return Problem(read_instance(source), variant, options)


def _rules(instance: Instance, variant: str, given: Mapping[str, Any]) -> Any:
    """Later sources win: the family's defaults, the variant's, the file's, the user's."""
    family = VARIANTS[variant]
    known = options_of(family.RULES)
    for name in given.keys() - known.keys():
        raise InputError(f"{variant} has no option {flag(name)}; {suggestion(flag(name), map(flag, known))}")
    values = {
        **family.VARIANTS[variant],
        **instance.defaults,
        **instance.variant_defaults.get(variant, {}),
        **given,
    }
    chosen = {name: value for name, value in values.items() if name in known and value is not None}
    return family.RULES(**{name: known[name].parse(name, value, instance.units) for name, value in chosen.items()})
