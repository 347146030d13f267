"""From no-fly zones to the shortest ways round them. shapely and scipy are imported only when there are zones."""

from truckdrone.model.airspace import Closure
from truckdrone.model.travel import Travel
from truckdrone.model.zones import Zones

# A search or a sweep makes one problem several times over, under other options.
_last: dict[tuple[object, ...], Closure] = {}


def closure_of(zones: Zones, closed: tuple[int, ...], ruler: Travel) -> Closure:
    """`closed` are places among the zones' parts, and `ruler` has the sites' coordinates."""
    key = zones.digest, tuple(part.name for part in zones.parts), closed, ruler.metric, ruler.data.tobytes()
    if (closure := _last.get(key)) is None:
        closure = _closure(zones, closed, ruler)
        _last.clear()
        _last[key] = closure
    return closure


def _closure(zones: Zones, closed: tuple[int, ...], ruler: Travel) -> Closure:
    from truckdrone.geo.zones.area import Area
    from truckdrone.geo.zones.ways import ways_round

    area = Area([zones.parts[place] for place in closed], ruler)
    if not area.zones:
        return Closure()
    return Closure(area.zones, area.outlines(), area.around(), area.widened, ways_round(area, ruler))
