"""The file that Valhalla builds from: an extract's roads as one truck may use them, numbered from 1 and in order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from truckdrone.errors import InputError
from truckdrone.geo.streets import limits
from truckdrone.geo.streets.lines import Lines
from truckdrone.geo.streets.network import Network, Restriction, Tags, Way, is_ferry
from truckdrone.geo.streets.stopping import without_stops
from truckdrone.model.streets import Driving

BARRED = {"barrier": "block", "access": "no", "motorcar": "no"}


class Source:
    def __init__(self, network: Network, driving: Driving) -> None:
        self.network, self.driving, self.ways = network, driving, list(network.stretches())
        self.streets = [way for way in self.ways if way.rank is not None]
        listed = sum(way.rank is not None for way in network.ways.values())
        if not listed:
            raise InputError("this extract has no streets: none of its ways has a `highway` tag for cars")
        if 2 * len(self.streets) < listed:  # far more than its edge can account for
            raise InputError(
                "the streets of this extract lack their nodes, which say where they run; "
                "in Overpass, end the query with (._;>;); out;"
            )
        self.no_stops = without_stops(network, self.ways)

    def lines(self) -> Lines:
        has_kerbs = [
            not (way in self.no_stops or limits.bars_cars(way.tags) or limits.is_closed(way.tags, self.driving))
            for way in self.streets
        ]
        if not any(has_kerbs):
            raise InputError(
                "a truck can stop on none of its streets: each is a motorway, a tunnel or a bridge, "
                f"or is closed to cars, or to a truck that is {self.driving.truck}"
            )
        return Lines.of(self.network, self.streets, has_kerbs)

    @property
    def has_ferries(self) -> bool:
        """Any that may carry cars."""
        ferries = (way.tags for way in self.ways if is_ferry(way.tags))
        return any(tags.get("motorcar", tags.get("motor_vehicle")) != "no" for tags in ferries)

    def write(self, path: Path) -> None:
        import osmium
        from osmium.osm import mutable

        nodes = {node: new for new, node in enumerate(sorted({node for way in self.ways for node in way.nodes}), 1)}
        tags = self.network.node_tags | dict.fromkeys(self._barred_nodes(), BARRED)
        with osmium.SimpleWriter(path) as writer:
            for node, new in nodes.items():
                writer.add_node(mutable.Node(id=new, location=self.network.places[node], tags=tags.get(node)))
            for new, way in enumerate(self.ways, 1):
                writer.add_way(mutable.Way(id=new, nodes=[nodes[node] for node in way.nodes], tags=self._tags(way)))
            for new, turn in enumerate(self._restrictions(nodes), 1):
                writer.add_relation(mutable.Relation(id=new, members=turn.members, tags=turn.tags))

    def _tags(self, way: Way) -> Tags:
        """Valhalla can keep stops out of tunnels, and they cost nothing more, so every way without stops is one."""
        side = way.tags.get("driving_side")
        return limits.as_access(way.tags, self.driving) | {
            "driving_side": side if side in ("left", "right") else self.driving.drive_on,
            "tunnel": "yes" if way in self.no_stops else "no",
        }

    def _barred_nodes(self) -> list[int]:
        """A sign on a junction is meant for one of its arms, and does not say which."""
        signed = {node for node, tags in self.network.node_tags.items() if limits.shuts_out(tags, self.driving)}
        arms = Counter(node for way in self.streets for node in (*way.nodes[1:], *way.nodes[:-1]) if node in signed)
        return [node for node in signed if arms[node] <= 2]

    def _restrictions(self, nodes: Mapping[int, int]) -> Iterator[Restriction]:
        """Those that lie in the extract. Of a way in several stretches, the one at the turn is meant."""
        stretches: dict[int, list[int]] = defaultdict(list)
        for index, way in enumerate(self.ways):
            stretches[way.id].append(index)
        known: dict[str, Mapping[int, object]] = {"n": nodes, "w": stretches}
        for _, turn in sorted(self.network.restrictions.items()):
            members = [member for member in turn.members if member[2] in ("from", "via", "to")]
            if not all(ref in known.get(kind, ()) for kind, ref, _ in members):
                continue
            vias = ([ref] if kind == "n" else self.network.ways[ref].nodes for kind, ref, r in members if r == "via")
            at = {node for via in vias for node in via}
            renumbered = [
                (kind, nodes[ref] if kind == "n" else 1 + self._touching(stretches[ref], at), role)
                for kind, ref, role in members
            ]
            yield Restriction(renumbered, turn.tags)

    def _touching(self, indices: Sequence[int], nodes: set[int]) -> int:
        return max(indices, key=lambda index: not nodes.isdisjoint(self.ways[index].nodes))
