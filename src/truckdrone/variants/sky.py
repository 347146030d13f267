"""The wind and the no-fly zones that a problem's options give, and what they mean for each type of drone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.geo.zones import closure_of
from truckdrone.geo.zones.longitudes import side_by_side
from truckdrone.model.airspace import Airspace
from truckdrone.model.instance import Instance
from truckdrone.model.travel import MOST_MATRIX_SITES
from truckdrone.model.zones import Circle, Zone
from truckdrone.variants.options import CommonOptions


@dataclass(frozen=True, eq=False)
class Sky:
    instance: Instance
    rules: CommonOptions
    _airspaces: dict[tuple[int, ...], Airspace] = field(default_factory=dict, init=False)

    @property
    def still(self) -> Airspace:
        return Airspace(self.instance.air, self.instance.sites.points)

    def at(self, altitude: float | None) -> Airspace:
        """For a drone that cruises so many metres up. Those to whom the same zones are closed get the same object."""
        zones, size = self.rules.no_fly, len(self.instance.sites)
        closed = tuple(n for n, part in enumerate(zones.parts if zones else ()) if _is_closed(part, altitude))
        if closed not in self._airspaces:
            air = replace(self.still, wind=self._wind())
            if zones and closed:
                if size > MOST_MATRIX_SITES:
                    raise InputError(f"--no-fly can take {MOST_MATRIX_SITES:,} sites, and there are {size:,}")
                air = replace(air, closure=closure_of(zones, closed, air.ruler))
            self._airspaces[closed] = air
        return self._airspaces[closed]

    def _wind(self) -> tuple[float, float]:
        speed, origin = self.rules.wind_speed, math.radians(self.rules.wind_from or 0)
        if speed and self.instance.sites.points is None:
            raise InputError("--wind-speed needs the sites' coordinates, and the input has none")
        return -speed * round(math.sin(origin), 15), -speed * round(math.cos(origin), 15)

    def remarks(self) -> Iterator[str]:
        rules = self.rules
        if rules.wind_speed and rules.wind_from is None:
            yield "the wind is taken to come from the north; see --wind-from"
        if rules.wind_from is not None and not rules.wind_speed:
            yield "--wind-from does nothing without a --wind-speed"
        if self._looks_swapped():
            yield "no zone is near the sites, but some are with their coordinates swapped; longitude or x comes first"
        if unread := list(dict.fromkeys(part.described for part in self._used() if part.unread)):
            yield f"closed at all heights: the zone{'s' * (len(unread) > 1)} {listing(unread, 3)}"

    def _used(self) -> list[Zone]:
        """The parts that are closed and near. Those with a site inside come first."""
        closures = [air.closure for air in self._airspaces.values()]
        used = frozenset().union(*(closure.zones for closure in closures))
        holding = [part for closure in closures for parts in closure.around.values() for part in parts]
        parts = self.rules.no_fly.parts if self.rules.no_fly else ()
        return [*holding, *(parts[n] for closed in self._airspaces for n in closed if parts[n].number in used)]

    def _looks_swapped(self) -> bool:
        zones, points = self.rules.no_fly, self.instance.sites.points
        if not zones or points is None or any(air.closure.zones for air in self._airspaces.values()):
            return False
        points = side_by_side(points) if self.instance.air.metric == "sphere" else points
        middles = np.array([p.shape.centre if isinstance(p.shape, Circle) else p.shape[0].mean(0) for p in zones.parts])
        is_among = [
            ((points.min(0) <= each) & (each <= points.max(0))).all(1).any() for each in (middles, middles[:, ::-1])
        ]
        return bool(is_among[1] and not is_among[0])

    def about_zones(self) -> str:
        """How many were used, and how their limits were taken."""
        zones = self.rules.no_fly
        if zones is None:
            return ""
        closures = [air.closure for air in self._airspaces.values()]
        if not closures:
            return f"none of {len(zones):,} zones is used, since there are no drones"
        near, closed = self._used(), [zones.parts[n] for parts in self._airspaces for n in parts]
        used = {part.number: part.name for part in near}
        unclosed = {part.number for part in zones.parts} - {part.number for part in closed}
        below = {part.number for part in zones.parts if part.restricts} & unclosed
        counts = {
            "too far away to matter": len(zones) - len(used) - len(unclosed),
            "open, since the drones cruise below their lower limit": len(below),
            "open, since they restrict nothing": len(unclosed - below),
        }
        notes = [f"{len(used):,} of {len(zones):,} zones used"]
        notes += [f"{count:,} {what}" for what, count in counts.items() if count]
        notes += _how_taken(near)
        notes += [f"closed: the zone{'s' * (len(used) > 1)} {listing(list(used.values()))}"] * bool(used)
        notes += [f"the properties {listing(zones.unused, 40)} are not used"] * bool(zones.unused)
        if widened := max(closure.widened for closure in closures) * self.instance.air.factor:
            by = f"{widened:.2g} {self.instance.units.distance}".strip()
            notes.append(f"outlines are widened by up to {by}, to make do with fewer corners")
        if inside := sorted({site for closure in closures for site in closure.inside}):
            notes.append(f"no drone flies to or from {listing([self.instance.sites.ids[site] for site in inside])}")
        return "; ".join(notes)


def _is_closed(part: Zone, altitude: float | None) -> bool:
    return part.restricts and (altitude is None or part.floor <= altitude)


def _how_taken(parts: Sequence[Zone]) -> list[str]:
    if not parts:
        return []
    limited = len({part.number for part in parts if part.floor or part.has_ceiling})
    dated = len({part.number for part in parts if part.is_dated})
    return [
        f"each is closed at all heights ({limited:,} with altitude limits) and at all times ({dated:,} with dates), "
        "whether it forbids flights or only asks for a permit"
    ]
