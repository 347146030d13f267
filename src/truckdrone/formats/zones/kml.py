"""The placemarks of a KML file, with their shapes as plain lists."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from truckdrone.errors import InputError
from truckdrone.formats.zones.shapes import Ring

OUTLINES = ("Polygon", "LinearRing", "LineString", "Point")
UNREAD = ("NetworkLink", "GroundOverlay", "Model", "Track")  # they may stand for a zone, and have no outline
LINE = " line"  # no attribute of XML can be called so


@dataclass
class Placemark:
    place: str
    properties: dict[str, str]
    polygons: list[list[Ring]] = field(default_factory=list)  # each an outline, followed by its holes
    points: list[Ring] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # each in words, with its place


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def placemarks(text: str) -> Iterator[Placemark]:
    root = _parsed(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(f"this is XML but not KML: it begins with <{root.tag[:40]}>")
    for element in _outermost(root, ("Placemark", *OUTLINES, *UNREAD)):
        mark = Placemark(f"the {element.tag} on line {element.get(LINE)}", _properties(element))
        for shape in _outermost(element, (*OUTLINES, *UNREAD)):
            _add(shape, mark)
        yield mark


def _parsed(text: str) -> Element:
    """Tags lose their namespace. Without a DOCTYPE there are no entities, which could swell or name other files."""
    parser, tree = expat.ParserCreate(), TreeBuilder()
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        tree.start(tag.rpartition(":")[2], attributes | {LINE: str(skipped + parser.CurrentLineNumber)})

    def refuse(*_: object) -> None:
        raise InputError(f"line {skipped + parser.CurrentLineNumber}: KML has no DOCTYPE, and none is read")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: tree.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = tree.data, refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        place = f"line {skipped + error.lineno}, column {error.offset + 1}"
        raise InputError(f"{place}: this is not XML: {expat.ErrorString(error.code)}") from None
    return tree.close()


def _outermost(root: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    """In the file's order, however deep the folders are."""
    ahead = [root]
    while ahead:
        if (element := ahead.pop()).tag in tags:
            yield element
        else:
            ahead += reversed(element)


def _properties(mark: Element) -> dict[str, str]:
    found = {data.get("name", ""): data.findtext("value", "") for data in mark.iter("Data")}
    found |= {data.get("name", ""): data.text or "" for data in mark.iter("SimpleData")}
    return found | ({"name": name} if (name := mark.findtext("name", "").strip()) else {})


def _add(shape: Element, mark: Placemark) -> None:
    place = f"the {shape.tag} on line {shape.get(LINE)}"
    if shape.tag in UNREAD:
        mark.others.append(f"{place} is not read")
    elif shape.tag == "Polygon":
        outlines, holes = (
            [_ring(ring) for side in shape.iter(tag) for ring in side.iter("LinearRing")]
            for tag in ("outerBoundaryIs", "innerBoundaryIs")
        )
        if not outlines:
            raise InputError(f"{place} has no outerBoundaryIs with a LinearRing")
        mark.polygons += [[outline, *holes] for outline in outlines]
    elif shape.tag == "Point":
        mark.points.append(_ring(shape))
    else:
        ring = _, corners = _ring(shape)
        # A path that ends where it began is how some programs draw a circle.
        if shape.tag == "LinearRing" or (len(corners) > 3 and corners[0] == corners[-1]):
            mark.polygons.append([ring])
        else:
            mark.others.append(f"{place} closes no ground")


def _ring(shape: Element) -> Ring:
    """A height, as a third number, is passed over."""
    place, corners = f"the {shape.tag} on line {shape.get(LINE)}", []
    for word in ",".join(part.strip() for part in shape.findtext("coordinates", "").split(",")).split():
        try:
            numbers = [float(number) for number in word.split(",")]
        except ValueError:
            numbers = []
        if len(numbers) not in (2, 3):
            raise InputError(f"{place} should hold longitude,latitude or longitude,latitude,height, not {word[:40]!r}")
        corners.append(numbers[:2])
    return place, corners
