"""The routes as GPX 1.1, for a navigation device."""

import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from truckdrone.model.wording import printable
from truckdrone.problem import instance_of, scenario_of
from truckdrone.report.days import days_of
from truckdrone.report.sheets import Tables
from truckdrone.report.steps import stays_of
from truckdrone.result import Result, verdict_text

NAMESPACE = "http://www.topografix.com/GPX/1/1"


def gpx_text(result: Result) -> str:
    """A point's time is that of the arrival, on the input's date or else today, and in its zone or else in ours.
    After a replan, the stops that are done are left out."""
    sites, clock = result.problem.sites, scenario_of(result.problem).clock
    assert sites.points is not None
    calendar = instance_of(result.problem).timekeeping.calendar
    today = datetime.datetime.combine(datetime.date.today(), datetime.time())
    midnight = calendar.midnight.replace(tzinfo=calendar.zone) if calendar else today
    root = Element("gpx", version="1.1", creator="truckdrone", xmlns=NAMESPACE)
    _add(root, "metadata", name=result.problem.name, desc=verdict_text(result))
    tables, now = Tables(result), result.plan.now or 0
    for day in (day for day in days_of(result) if day.steps[-1].event.end >= now):
        route = _add(root, "rte", name=tables.verdict + day.name, desc=tables.heading(day))
        for stay in (stay for stay in stays_of(day.steps) if stay.steps[-1].event.end >= now):
            arrival = (midnight + datetime.timedelta(seconds=clock.seconds(stay.arrival))).astimezone(datetime.UTC)
            name = stay.place if stay.number is None else f"{stay.number} {stay.place}"
            work = "; ".join(f"{clock.text(step.event.start)} {step.words}" for step in stay.steps)
            point = _add(route, "rtept", time=f"{arrival:%Y-%m-%dT%H:%M:%SZ}", name=name, desc=work)
            lon, lat = sites.points[sites.number[stay.place]]
            point.attrib |= {"lat": f"{lat:.7f}", "lon": f"{(lon + 180) % 360 - 180:.7f}"}
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _add(parent: Element, tag: str, /, **texts: str) -> Element:
    """XML has no room for control characters."""
    element = SubElement(parent, tag)
    for key, text in texts.items():
        SubElement(element, key).text = printable(text)
    return element
