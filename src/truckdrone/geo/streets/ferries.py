"""What a user is told of the ferries between sites."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import listing
from truckdrone.geo.streets.router import Router
from truckdrone.model.sites import Floats, Sites

MOST_NAMED = 6  # pairs of sites


def taken(router: Router, sites: Sites, kerbs: Floats, by_ferry: NDArray[np.bool_]) -> Iterator[str]:
    driven = np.array(sites.drone) != "only"
    # Each pair once, in a direction that takes the ferry.
    if not len(pairs := np.argwhere(by_ferry & ~np.tril(by_ferry.T) & driven & driven[:, None])):
        return
    named = []
    for origin, end in pairs[:MOST_NAMED]:
        names = router.ferries(kerbs[origin], kerbs[end])
        named.append(f"{sites.ids[origin]} to {sites.ids[end]}" + f" ({listing(names)})" * bool(names))
    rest = f", and between {len(pairs) - MOST_NAMED:,} more pairs of sites" * (len(pairs) > MOST_NAMED)
    yield f"a ferry is taken from {', '.join(named)}{rest}; its timetable is not known. See --avoid-ferries"


def needed(sites: Sites, seconds: Floats, by_land: Floats) -> Iterator[str]:
    """Names the sites that a ferry alone joins with a depot, there and back."""
    depots = list(sites.of_kind("depot")) or [0]
    with_them, without = (np.isfinite(table[depots] + table.T[depots]).any(axis=0) for table in (seconds, by_land))
    if cut_off := [sites.ids[site] for site in np.flatnonzero(with_them & ~without) if sites.drone[site] != "only"]:
        yield f"only a ferry leads to {listing(cut_off, 20)}, so with --avoid-ferries nothing can drive there"
