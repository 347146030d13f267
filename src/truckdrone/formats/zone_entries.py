"""The zones in GeoJSON, ED-269 or ED-318. Whatever leaves a doubt about a zone's limits leaves it closed."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats.columns import key_of, split_unit
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.zone_shapes import Shapes
from truckdrone.model.instance import Instance
from truckdrone.model.units import METRES
from truckdrone.model.zones import Circle, Zone, Zones

MOST_DEPTH = 10  # of collections within collections


class Reader:
    """Collects the zones of one text after another."""

    def __init__(self, instance: Instance) -> None:
        self.shapes = Shapes(instance)
        self.parts: list[Zone] = []
        self.warnings: list[str] = []
        self.properties: dict[str, None] = {}  # of plain GeoJSON, which mean nothing here
        self._digest = hashlib.sha256(str(self.shapes.scale).encode())  # a radius may be read otherwise for other sites

    def zones(self, stored: Mapping[str, Any], files: tuple[Path, ...]) -> Zones:
        return Zones(stored, files, self._digest.hexdigest(), tuple(self.parts), tuple(self.properties))

    def read(self, text: str, name: str) -> None:
        self._digest.update(text.encode(errors="replace"))
        unused = []
        for place, entry in _entries(parse_json(text)):
            read = _from_ed_269 if isinstance(expect(entry, dict, place).get("geometry"), list) else _from_feature
            own = list(read(self.shapes, self.parts[-1].number + 1 if self.parts else 0, entry, place))
            if not own:
                raise InputError(f"{place} has no shape, so the ground that it closes is not known")
            if read is _from_feature and _radius_of(entry) and not any(isinstance(part.shape, Circle) for part in own):
                unused.append(place)
            self.parts += own
            if read is _from_feature and "layer" not in entry["geometry"]:
                self.properties |= dict.fromkeys(
                    key for key in entry.get("properties") or {} if not key_of(str(key)).startswith("radius")
                )
        if unused:
            self.warnings.append(f"{name}: only a point has a radius, so that of {listing(unused, 3)} is not used")


def _entries(content: Any) -> list[tuple[str, Any]]:
    """Each with its place."""
    if isinstance(content, list):
        return [(f"[{number}]", entry) for number, entry in enumerate(content)]
    if key := next((key for key in ("features", "UASZoneList") if key in expect(content, dict, "the file")), None):
        return [(f"{key}[{number}]", entry) for number, entry in enumerate(member(content, key, list))]
    if "geometry" in content:
        return [("the feature", content)]
    if "type" in content:
        return [("the file", {"geometry": content})]
    raise InputError("this is none of GeoJSON, ED-269 and ED-318: it has no features, UASZoneList or geometry")


def _radius_of(feature: dict[str, Any]) -> Any:
    """It may have its unit in its key, as in `radius_km`."""
    for key, value in {**feature, **(feature.get("properties") or {})}.items():
        name, unit = split_unit(key_of(str(key)))
        if name == "radius" and value is not None:
            return f"{value}{unit}" if unit else value
    return None


def _from_ed_269(shapes: Shapes, number: int, zone: dict[str, Any], place: str) -> Iterator[Zone]:
    shapes.need_degrees(place)
    periods = zone.get("applicability")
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
            radius = f"{outline.get('radius')}{unit}"
            found: list[Any] = [shapes.circle(outline.get("center"), radius, within)]
        else:
            found = shapes.polygons(outline, within)
        floor = _floor(volume.get("lowerLimit"), volume.get("lowerVerticalReference"), unit)
        limits = floor, _is_height(volume.get("upperLimit")), is_dated, _restricts(zone.get("restriction"))
        yield from (Zone(number, shape, *limits) for shape in found)


def _from_feature(shapes: Shapes, number: int, feature: dict[str, Any], place: str) -> Iterator[Zone]:
    """ED-318 is GeoJSON whose geometries have a `layer`, and whose points have an `extent`."""
    properties = member(feature, "properties", dict, place, default={})
    radius = _radius_of(feature)
    is_dated, restricts = bool(properties.get("limitedApplicability")), _restricts(properties.get("type"))
    for within, geometry in _geometries(member(feature, "geometry", dict, place), f"{place}.geometry"):
        if "layer" in geometry and isinstance(geometry["layer"], dict):
            shapes.need_degrees(within)
        layer = geometry["layer"] if isinstance(geometry.get("layer"), dict) else {}
        if geometry.get("type") in ("Point", "MultiPoint"):
            extent = member(geometry, "extent", dict, within, default={})
            own = f"{extent['radius']}m" if "radius" in extent else geometry.get("radius", radius)
            centres = member(geometry, "coordinates", list, within)
            centres = [centres] if geometry["type"] == "Point" else centres
            found: list[Any] = [shapes.circle(centre, own, within) for centre in centres]
        else:
            found = shapes.polygons(geometry, within)
        floor = _floor(layer.get("lower"), layer.get("lowerReference"), layer.get("uom"))
        yield from (Zone(number, shape, floor, _is_height(layer.get("upper")), is_dated, restricts) for shape in found)


def _geometries(geometry: dict[str, Any], place: str, depth: int = 0) -> Iterator[tuple[str, dict[str, Any]]]:
    if geometry.get("type") != "GeometryCollection":
        yield place, geometry
        return
    if depth == MOST_DEPTH:
        raise InputError(f"{place} is nested too deeply")
    for count, inner in enumerate(member(geometry, "geometries", list, place)):
        within = f"{place}.geometries[{count}]"
        yield from _geometries(expect(inner, dict, within), within, depth + 1)


def _height(value: Any) -> float:
    try:
        return float(value) if math.isfinite(float(value)) else 0.0
    except (TypeError, ValueError, OverflowError):
        return 0.0


def _is_height(upper: Any) -> bool:
    """99999 is how some files say that there is no upper limit."""
    return 0 < _height(upper) < 99_999


def _floor(lower: Any, reference: Any, unit: Any) -> float:
    """A height above the sea tells nothing, since the height of the ground is not known."""
    is_known = str(reference).upper() == "AGL" and str(unit).lower() in ("m", "ft")
    return max(_height(lower), 0) * METRES[str(unit).lower()] if is_known else 0.0


def _restricts(kind: Any) -> bool:
    return str(kind) != "NO_RESTRICTION"
