"""What an extract says of roads and ferries, by OpenStreetMap's ids and tags."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeAlias

Tags: TypeAlias = dict[str, str]

MAIN, SIDE, SERVICE = range(3)
RANKS = {
    **dict.fromkeys(("motorway", "trunk", "primary", "secondary"), MAIN),
    **dict.fromkeys(("tertiary", "unclassified", "residential", "living_street", "road"), SIDE),
    **dict.fromkeys(("service", "track"), SERVICE),
}


def is_ferry(tags: Tags) -> bool:
    """A train that carries cars is one too."""
    return tags.get("route") in ("ferry", "shuttle_train")


@dataclass(frozen=True, eq=False, slots=True)
class Way:
    id: int
    nodes: list[int]
    tags: Tags

    @property
    def rank(self) -> int | None:
        """None unless it is a street."""
        return None if self.tags.get("area") == "yes" else RANKS.get(self.tags.get("highway", "").removesuffix("_link"))


@dataclass(frozen=True)
class Restriction:
    members: list[tuple[str, int, str]]  # n, w or r; the id; the role
    tags: Tags


@dataclass(frozen=True)
class Network:
    """Ids may be negative, and things may be added in any order, or twice."""

    places: dict[int, tuple[float, float]] = field(default_factory=dict)  # by node: longitude and latitude
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    restrictions: dict[int, Restriction] = field(default_factory=dict)

    def add_way(self, way: Way) -> bool:
        """Whether it is of use."""
        is_wanted = "highway" in way.tags or is_ferry(way.tags)
        if is_wanted and (way.nodes or way.id not in self.ways):
            self.ways[way.id] = way
        return is_wanted

    def add_relation(self, number: int, members: list[tuple[str, int, str]], tags: Tags) -> None:
        if tags.get("type", "").startswith("restriction"):
            self.restrictions[number] = Restriction(members, tags)

    def stretches(self) -> Iterator[Way]:
        """The known parts of each way: an extract may keep a way that crosses its edge without the nodes outside."""
        for _, way in sorted(self.ways.items()):
            for is_known, group in groupby(way.nodes, key=self.places.__contains__):
                if is_known and len(nodes := list(group)) > 1:
                    yield Way(way.id, nodes, way.tags)
