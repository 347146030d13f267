"""Days on a straight road, where a km takes a minute, so that all can be worked out by hand."""

import csv
from dataclasses import replace

import truckdrone as td

VAN = {"name": "van", "count": 1, "speed": "60km/h"}
QUAD = {"name": "quad", "kind": "drone", "home": "van", "speed": "60km/h"}


def write_line(folder, *stops, hours="08:00-20:00"):
    """The depot is D, and the stops are A, B, C and E. Each is its km, or its cells; None leaves it out."""
    rows = [{"id": "D", "x (km)": 0, "y (km)": 0, "window": hours}]
    for name, stop in zip("ABCE", stops, strict=False):
        cells = dict(stop) if isinstance(stop, dict) else {"x": stop}
        rows += [{"id": name, "x (km)": cells.pop("x"), "y (km)": cells.pop("y", 0), **cells}] * (stop is not None)
    with (path := folder / "line.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def trip(stops, *sorties, **details):
    flights = tuple(td.Sortie(0, launch, (to,), recover) for launch, to, recover in sorties)
    return td.Plan((replace(td.Route("van", tuple(stops), flights), **details),))


def times_of(result, action, end=False):
    """In minutes after eight."""
    return [round((event.end if end else event.start) - 480, 6) for event in result.timetable if event.action == action]


def spells(result, route=None):
    """The lengths of a driver's work between breaks, by the timetable."""
    events = [event for event in result.timetable if "drone" not in event.vehicle and route in (None, event.route)]
    events = [event for event in events if event.vehicle == events[0].vehicle]
    times = [events[0].start, *(t for e in events if e.action == "break" for t in (e.start, e.end)), events[-1].end]
    return [end - start for start, end in zip(times[::2], times[1::2], strict=True)]
