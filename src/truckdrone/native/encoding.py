"""How a problem is handed to the C code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from truckdrone.model.travel import Travel

WHOLE = "whole"  # the encoding for a user's whole penalty: a node for each vehicle, customer and station


@dataclass(frozen=True)
class Layout:
    """How a problem is to be spelt as a tour."""

    encoding: str = "auto"
    neighbours: int | None = None
    roomy: bool = False  # the search may come to use many more vehicles than its start


@dataclass(frozen=True)
class Encoding:
    """A problem as a graph, with the data of the penalty that reads its tours."""

    name: str  # compact, flat or fleet
    penalty: str  # the file of penalties/ that reads them
    nodes: Sequence[int]  # the site that each node stands on; a tour starts at the first
    guide: Travel  # between sites; gives the edge weights
    typical_objective: float  # good to a few powers of ten; sets the scale of LKH's whole-number penalty
    sections: Mapping[str, Any]  # words, numbers, lists, rows of numbers, or Travel
    tour: Sequence[int]  # where the search starts; nodes beyond `nodes` are copies of the first
    header: Mapping[str, int] = field(default_factory=dict)  # more TSPLIB keywords
    point_times: Sequence[float] | None = None  # a SERVICE_TIME_SECTION; asks for explicit edge weights too
    lkh: Mapping[str, str | int] = field(default_factory=dict)  # .par settings
    heat: float = 0.15  # how much worse a tour LKH's search may keep at first, in objective per node
    warm_up: float = 0.1  # the share of its time in which it seeks a short tour, whatever the penalty
