"""Small extracts, drawn in metres east and north."""

import math
from pathlib import Path
from xml.sax.saxutils import quoteattr

import truckdrone as td
from truckdrone.problem import instance_of

CASES = Path(__file__).parent / "cases"


def degrees(x, y):
    """Latitude and longitude."""
    return 48.1 + y / 111_195, 11.1 + x / 111_195 / math.cos(math.radians(48.1))


def way(*points, **tags):
    """Ways meet where they have a point in common. A third number keeps a point apart from one below it."""
    return points, tags if "route" in tags else {"highway": "residential"} | tags


def osm(*ways, nodes=None):
    """`nodes` has tags, by point."""

    def tagged(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())

    number = {point: n for n, point in enumerate(dict.fromkeys(p for points, _ in ways for p in points), 1)}
    lines = [
        '<node id="{}" lat="{:.7f}" lon="{:.7f}">{}</node>'.format(
            n, *degrees(*p[:2]), tagged((nodes or {}).get(p, {}))
        )
        for p, n in number.items()
    ]
    for n, (points, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{number[point]}"/>' for point in points)
        lines.append(f'<way id="{n}">{refs}{tagged(tags)}</way>')
    return "\n".join(['<osm version="0.6">', *lines, "</osm>"])


def table(**places):
    return "id,lat,lon\n" + "".join("{},{:.7f},{:.7f}\n".format(name, *degrees(*at)) for name, at in places.items())


def read(sites, roads, **options):
    """Each is a path, or the name of a case."""
    return instance_of(td.read(CASES / sites, roads=CASES / roads, **options))
