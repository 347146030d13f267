"""The zones in GeoJSON, ED-269, ED-318 or KML. Whatever leaves a doubt about a zone's limits leaves it closed."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.tables.columns import key_of, split_unit
from truckdrone.formats.zones.kml import Placemark, is_xml, placemarks
from truckdrone.formats.zones.shapes import Shapes, Stray
from truckdrone.formats.zones.words import name_of, one_line, unread_limit
from truckdrone.model.sites import Floats
from truckdrone.model.units import METRES
from truckdrone.model.zones import Circle

MOST_DEPTH = 10  # of collections within collections
WHOLE_FILE = LONE_FEATURE, LONE_GEOMETRY = "the feature", "the file"  # the places of a file's only zone


class Volume(NamedTuple):
    """The fields of a `Zone` after its name."""

    shape: Circle | tuple[Floats, ...]
    floor: float
    has_ceiling: bool
    is_dated: bool
    restricts: bool
    unread: str


@dataclass
class Entry:
    """One zone of a file."""

    place: str
    name: str
    restricts: bool = True
    volumes: list[Volume] = field(default_factory=list)
    properties: Mapping[str, Any] = field(default_factory=dict)  # that no standard gives a meaning
    has_idle_radius: bool = False


def entries_of(text: str, shapes: Shapes, inner: str) -> Iterator[Entry]:
    """Each is read only when it is asked for, so that the strays and doubts in `shapes` are its own."""
    try:
        if is_xml(text):
            yield from (_from_placemark(shapes, mark) for mark in placemarks(text))
            return
        for place, entry in _entries(parse_json(text)):
            read = _from_ed_269 if isinstance(expect(entry, dict, place).get("geometry"), list) else _from_feature
            yield read(shapes, entry, place)
    except InputError as error:
        raise InputError(f"{inner}: " * bool(inner) + str(error)) from None


def _entries(content: Any) -> list[tuple[str, Any]]:
    """Each with its place."""
    if isinstance(content, list):
        return [(f"[{number}]", entry) for number, entry in enumerate(content)]
    if key := next((key for key in ("features", "UASZoneList") if key in expect(content, dict, "the file")), None):
        return [(f"{key}[{number}]", entry) for number, entry in enumerate(member(content, key, list))]
    if "geometry" in content:
        return [(LONE_FEATURE, content)]
    if "type" in content:
        return [(LONE_GEOMETRY, {"geometry": content})]
    raise InputError("this is none of GeoJSON, ED-269 and ED-318: it has no features, UASZoneList or geometry")


def _radius_of(properties: Mapping[str, Any]) -> Any:
    """It may have its unit in its key, as in `radius_km`."""
    for key, value in properties.items():
        name, unit = split_unit(key_of(str(key)))
        if name == "radius" and value not in (None, ""):
            return f"{value}{unit}" if unit else value
    return None


def _from_ed_269(shapes: Shapes, zone: dict[str, Any], place: str) -> Entry:
    shapes.need_degrees(place)
    entry, periods = Entry(place, name_of(zone), _restricts(zone.get("restriction"))), zone.get("applicability")
    is_dated = isinstance(periods, list) and any(
        isinstance(period, dict) and str(period.get("permanent")).upper() not in ("YES", "TRUE") for period in periods
    )
    for count, volume in enumerate(zone["geometry"]):
        within = f"{place}.geometry[{count}]"
        outline, unit = member(volume, "horizontalProjection", dict, within), volume.get("uomDimensions")
        within += ".horizontalProjection"
        if outline.get("type") == "Circle":
            if str(unit).lower() not in ("m", "ft"):
                raise InputError(f"{within} is a circle, so uomDimensions must be M or FT")
            found: list[Any] = shapes.circles(outline.get("center"), outline.get("radius"), within, str(unit))
        else:
            found = shapes.polygons(outline, within)
        floor, unread = _floor(volume.get("lowerLimit"), volume.get("lowerVerticalReference"), unit)
        limits = floor, _is_height(volume.get("upperLimit")), is_dated, entry.restricts, unread
        entry.volumes += [Volume(shape, *limits) for shape in found]
    return entry


def _from_feature(shapes: Shapes, feature: dict[str, Any], place: str) -> Entry:
    """ED-318 is GeoJSON whose geometries have a `layer`, and whose points have an `extent`."""
    properties = member(feature, "properties", dict, place, default={})
    entry = Entry(place, name_of(properties) or name_of(feature), _restricts(properties.get("type")))
    radius, is_dated = _radius_of(feature | properties), bool(properties.get("limitedApplicability"))
    if feature.get("geometry", {}) is None:
        shapes.strays.append(Stray(f"{place}.geometry is missing"))
        return entry
    for within, geometry, layer in _geometries(member(feature, "geometry", dict, place), f"{place}.geometry", {}):
        if layer:
            shapes.need_degrees(within)
        else:
            entry.properties = properties
        if geometry.get("type") in ("Point", "MultiPoint"):
            extent = member(geometry, "extent", dict, within, default={})
            own, unit = (extent["radius"], "m") if "radius" in extent else (geometry.get("radius", radius), "")
            centres = member(geometry, "coordinates", list, within)
            centres = [centres] if geometry["type"] == "Point" and centres else centres
            found: list[Any] = [circle for centre in centres for circle in shapes.circles(centre, own, within, unit)]
        else:
            found = shapes.polygons(geometry, within)
        floor, unread = _floor(layer.get("lower"), layer.get("lowerReference"), layer.get("uom") or "m")
        unread = unread if "lower" in layer else unread_limit(properties)
        limits = floor, _is_height(layer.get("upper")), is_dated, entry.restricts, unread
        entry.volumes += [Volume(shape, *limits) for shape in found]
    entry.has_idle_radius = _is_idle(radius, entry)
    return entry


def _from_placemark(shapes: Shapes, mark: Placemark) -> Entry:
    """Maps have pins and paths as labels, so these are only named, wherever they lie."""
    shapes.need_degrees("KML")
    entry, radius = Entry(mark.place, name_of(mark.properties), properties=mark.properties), _radius_of(mark.properties)
    found: list[Any] = [shape for rings in mark.polygons for shape in shapes.polygon(rings)]
    for place, centres in mark.points:
        if radius is None:
            shapes.strays.append(Stray(f"{place} closes no ground"))
        else:
            found += [circle for centre in centres for circle in shapes.circles(centre, radius, place)]
    shapes.strays += map(Stray, mark.others)
    entry.volumes = [Volume(shape, 0.0, False, False, True, unread_limit(mark.properties)) for shape in found]
    entry.has_idle_radius = _is_idle(radius, entry)
    return entry


def _is_idle(radius: Any, entry: Entry) -> bool:
    return bool(radius and entry.volumes) and not any(isinstance(volume.shape, Circle) for volume in entry.volumes)


def _geometries(
    geometry: dict[str, Any], place: str, layer: dict[str, Any], depth: int = 0
) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
    """Each with its place, and with its own layer or else that of the collection round it."""
    layer = geometry["layer"] if isinstance(geometry.get("layer"), dict) else layer
    if geometry.get("type") != "GeometryCollection":
        yield place, geometry, layer
        return
    if depth == MOST_DEPTH:
        raise InputError(f"{place} is nested too deeply")
    for count, inner in enumerate(member(geometry, "geometries", list, place)):
        within = f"{place}.geometries[{count}]"
        yield from _geometries(expect(inner, dict, within), within, layer, depth + 1)


def _height(value: Any) -> float:
    try:
        return float(value) if math.isfinite(float(value)) else 0.0
    except (TypeError, ValueError, OverflowError):
        return 0.0


def _is_height(upper: Any) -> bool:
    """99999 is how some files say that there is no upper limit."""
    return 0 < _height(upper) < 99_999


def _floor(lower: Any, reference: Any, unit: Any) -> tuple[float, str]:
    """In metres above the ground; or else 0, and why the limit is not read."""
    if lower is None or not re.search("[1-9]", str(lower)) or _height(lower) < 0:
        return 0.0, ""
    if not _height(lower):
        reason = "it is no number"
    elif str(reference).upper() != "AGL":
        reason = "it is not given above the ground (AGL), whose height is not known"
    elif str(unit).lower() not in ("m", "ft"):
        reason = "its unit is not given as m or ft"
    else:
        return _height(lower) * METRES[str(unit).lower()], ""
    return 0.0, f"its lower limit of {one_line(str(lower))} is not read, since {reason}"


def _restricts(kind: Any) -> bool:
    return str(kind) != "NO_RESTRICTION"
