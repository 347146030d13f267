"""Reading an extract, as XML or as PBF."""

import shutil
import tempfile
from pathlib import Path
from typing import Any, BinaryIO
from xml.parsers import expat

from truckdrone.errors import InputError
from truckdrone.geo.streets.forms import UNPACKING_ERRORS, UNUSABLE, form_of, is_packed, unpacked
from truckdrone.geo.streets.network import Network, Tags, Way

DAMAGED = "this OpenStreetMap extract is damaged"


def read_extract(path: Path) -> Network:
    if (form := form_of(path)) in UNUSABLE:
        raise InputError(UNUSABLE[form])
    try:
        with unpacked(path) as file:
            if form == "xml":
                return _Xml().read(file)
            if not is_packed(path):
                return _from_pbf(path)
            with tempfile.NamedTemporaryFile() as plain:
                shutil.copyfileobj(file, plain)
                plain.flush()
                return _from_pbf(Path(plain.name))
    except InputError:
        raise
    except (RuntimeError, ValueError, LookupError, expat.ExpatError, *UNPACKING_ERRORS) as error:
        raise InputError(f"{DAMAGED}: {error}") from None


def _from_pbf(path: Path) -> Network:
    """A pass for each kind of thing, so that their order does not matter. Most nodes never become Python objects."""
    import osmium

    def found(kind: Any, *filters: Any) -> Any:
        processor = osmium.FileProcessor(osmium.io.File(path.resolve(), "pbf"), kind)
        for one in filters:
            processor.with_filter(one)
        return processor

    network, locations = Network(), osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osmium.io.Reader(osmium.io.File(path.resolve(), "pbf"), osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)
    for way in found(osmium.osm.WAY, osmium.filter.KeyFilter("highway", "route"), locations):
        nodes = list(way.nodes)
        if network.add_way(Way(way.id, [node.ref for node in nodes], dict(way.tags))):
            network.places.update((node.ref, (node.lon, node.lat)) for node in nodes if node.location.valid())
    # The table of locations holds no negative ids.
    unsent = {node for way in network.ways.values() for node in way.nodes if node < 0}
    for node in found(osmium.osm.NODE, *([] if unsent else [osmium.filter.EmptyTagFilter()])):
        if node.id in unsent and node.location.valid():
            network.places[node.id] = node.lon, node.lat
        if node.id in network.places and len(node.tags):
            network.node_tags[node.id] = dict(node.tags)
    for relation in found(osmium.osm.RELATION, osmium.filter.KeyFilter("type")):
        if relation.tags["type"].startswith("restriction"):
            network.add_relation(relation.id, [(m.type, m.ref, m.role) for m in relation.members], dict(relation.tags))
    return network


class _Xml:
    """Not by osmium, which would bring back what JOSM marks as deleted, and miss what Overpass remarks."""

    def __init__(self) -> None:
        self.network, self.parser = Network(), expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        # Of the node, way or relation that is open:
        self.attributes: dict[str, str] = {}
        self.tags: Tags = {}
        self.nodes: list[int] = []
        self.members: list[tuple[str, int, str]] = []
        self.remark: list[str] = []

    def read(self, file: BinaryIO) -> Network:
        self.parser.ParseFile(file)
        return self.network

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        try:
            if name in ("node", "way", "relation"):
                self.attributes, self.tags, self.nodes, self.members = attributes, {}, [], []
                self.id = int(attributes["id"])
                if name == "node" and self._exists:
                    self._place(self.id, attributes)
            elif name == "tag":
                self.tags[attributes["k"]] = attributes["v"]
            elif name == "nd" and "ref" in attributes:
                self.nodes.append(int(attributes["ref"]))
                self._place(self.nodes[-1], attributes)  # as Overpass's `out geom` has it
            elif name == "member":
                self.members.append((attributes["type"][:1], int(attributes["ref"]), attributes.get("role", "")))
            elif name == "remark":
                self.parser.CharacterDataHandler = self.remark.append
        except (KeyError, ValueError) as error:
            cause = f"has no {error.args[0]}" if isinstance(error, KeyError) else "has a wrong id, lat or lon"
            raise InputError(f"{DAMAGED}: line {self.parser.CurrentLineNumber}: a <{name}> {cause}") from None

    @property
    def _exists(self) -> bool:
        return self.attributes.get("action") != "delete" and self.attributes.get("visible") != "false"

    def _place(self, node: int, attributes: dict[str, str]) -> None:
        if "lat" in attributes or "lon" in attributes:
            lon, lat = self.network.places[node] = float(attributes["lon"]), float(attributes["lat"])
            if not (abs(lon) <= 180 and abs(lat) <= 90):
                raise ValueError

    def _end(self, name: str) -> None:
        if name == "remark":
            self.parser.CharacterDataHandler = None
            if "error" in (remark := " ".join("".join(self.remark).split())):
                raise InputError(f"Overpass did not finish this extract, and remarks: {remark[:200]}")
        elif name == "node" and self.tags and self._exists:
            self.network.node_tags[self.id] = self.tags
        elif name == "way" and self._exists:
            self.network.add_way(Way(self.id, self.nodes, self.tags))
        elif name == "relation" and self._exists:
            self.network.add_relation(self.id, self.members, self.tags)
