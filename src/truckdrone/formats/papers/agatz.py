"""The files of Agatz, Bouman and Schmidt, and Poikonen's, which are the same without the two speeds."""

import math
import re
from typing import Any

from truckdrone.formats.text import Line, Lines, Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites

POIKONEN_PACE = 0.7


def recognises(source: Source) -> bool:
    """Without its comments, a file begins with the two speeds and the count, each on a line of its own."""
    is_bare = re.match(r"([\d.]+[ \t]*\n\s*){2}\d+[ \t]*\n\s*[-\d.]+[ \t]+[-\d.]+", source.head)
    return source.head.startswith(("/*", "#MAXFLY", "#NOVISIT")) or bool(is_bare)


def read(source: Source) -> Instance:
    lines = Lines(re.sub(r"/\*[^\n]{0,200}?\*/", " ", source.text))
    restrictions = []
    while (line := lines.peek()) and line.text.startswith("#"):
        restrictions.append(lines.take("a restriction"))

    first = lines.take("the number of nodes")
    has_speeds = (line := lines.peek()) is not None and len(line.words) == 1
    defaults: dict[str, Any] = {"drone_speed": 1 / POIKONEN_PACE}
    if has_speeds:
        defaults = {"truck_speed": _speed(first), "drone_speed": _speed(lines.take("the drone's speed"))}
        defaults["endurance_kind"] = "flight"
        first = lines.take("the number of nodes")
    rows = lines.take_many(first.count_at(0, "the number of nodes"), "nodes")
    lines.finish(f"the {len(rows)} nodes")

    drone = ["yes"] * len(rows)
    for line in restrictions:
        if line.words[0] == "#MAXFLY":
            defaults |= {"endurance": line.number_at(1, "the limit"), "endurance_kind": "flight"}
        elif line.words[0] == "#NOVISIT":
            drone[line.count_at(1, "the node", len(rows) - 1)] = "no"
        else:
            raise line.error(f"{line.words[0][:40]} is unknown; the only restrictions known are #MAXFLY and #NOVISIT")
    ids: dict[str, None] = {}
    warnings = []
    for number, row in enumerate(rows):
        name = " ".join(row.words[2:]) or str(number)
        if name in ids:  # a slip in some of the published files
            warnings.append(
                f"{source.path}: line {row.number}: {name} is taken, so this site is called {name}#{number}"
            )
            name += f"#{number}"
        ids[name] = None
    sites = Sites.of(list(ids), [row.numbers("x", "y") for row in rows], drone=drone)
    variant = "tspd" if has_speeds else "fstsp"
    return Instance.in_plane(source.name, sites, variant=variant, defaults=defaults, warnings=tuple(warnings))


def _speed(line: Line) -> float:
    """The files say "speed" but give the time for a unit of distance."""
    pace = line.number_at(0, "the speed")
    if not 0 < pace < math.inf:
        raise line.error("the speed must be more than 0")
    return 1 / pace
