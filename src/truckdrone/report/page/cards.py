"""The driver's part of the page: a card for each stop, on a screen of any width and on paper."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote

from truckdrone.formats.tables.columns import key_of
from truckdrone.model.timetable import Violation
from truckdrone.report.days import Day
from truckdrone.report.page.facts import Facts, cell_text
from truckdrone.report.page.markup import Markup, joined, tag
from truckdrone.report.steps import Stay, Step, stays_of

NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination="  # which a phone opens in its app
ADDRESS = re.compile(r"add?ress|street|stra(ss|ß)e|(^|_)(zip|post_?code|postal|plz|city|town)")
PHONE = re.compile(r"phone|telefon|mobil|(^|_)(tel|cell)($|_)")
# A slash may follow an area code, and later on begins another number.
NUMBER = re.compile(r"([+(]?\d(?:[\d ().-]{1,8}/)?[\d ().-]{3,}\d)")


def sheet(facts: Facts, day: Day) -> Markup:
    """A broken rule that is at no stop stands at the top."""
    stays, faults = list(stays_of(day.steps)), dict[int | None, list[Markup]]()
    for violation in facts.faults_of(day.name):
        faults.setdefault(_stay_of(facts, violation, stays), []).append(tag("p.fault", facts.fault(violation)))
    return tag(
        "section.sheet",
        tag("h2", facts.tables.heading(day)),
        *faults.get(None, ()),
        tag("svg.own"),
        *(_card(facts, day, stay, faults.get(place, ())) for place, stay in enumerate(stays)),
        data_team=day.team,
    )


def _stay_of(facts: Facts, violation: Violation, stays: Sequence[Stay]) -> int | None:
    """Of those at its site, or from which a drone is sent there, the nearest in time."""
    if (time := violation.time) is None:
        return None

    def distance(place: int) -> tuple[bool, float]:
        steps = stays[place].steps
        sites = {stays[place].place, *(facts.scenario.names[task] for step in steps for task in step.about)}
        return violation.site not in sites, max(stays[place].arrival - time, time - steps[-1].event.end, 0)

    return min(range(len(stays)), key=distance)


def _card(facts: Facts, day: Day, stay: Stay, faults: Sequence[Markup]) -> Markup:
    cells = facts.details.of_place(stay.place)
    times = "\N{EN DASH}".join(dict.fromkeys(map(facts.moment, (stay.arrival, stay.steps[-1].event.end))))
    is_own = facts.scenario.instance.sites.kinds[site := facts.scenario.sites.number[stay.place]] == "customer"
    return tag(
        "article.card" + ".broken" * bool(faults) + ".done" * all(step.is_done for step in stay.steps),
        tag("h3", stay.number and tag("span.number", stay.number), tag("span.place", stay.place), tag("time", times)),
        *faults,
        _cells((_of_task(facts, site) if is_own else {}) | cells),
        not day.type.flies and _navigation(facts, stay.place, cells),
        tag("ol", *(_step(facts, step, site) for step in stay.steps)),
    )


def _step(facts: Facts, step: Step, site: int) -> Markup:
    state, is_handling = facts.tables.state(step), step.event.does_task or step.event.action in ("load", "launch")
    return tag(
        "li",
        tag("time", facts.moment(step.event.start)),
        tag(
            "div",
            step.words,
            bool(state) and tag("mark", state),
            *(_parcel(facts, step, task) for task in step.about if task != site),
            bool(step.on_board and is_handling) and tag("small", f"then on board: {step.on_board}"),
        ),
    )


def _parcel(facts: Facts, step: Step, task: int) -> Markup:
    """That of an order at this stop, or of a drone's customer elsewhere."""
    if step.event.action != "launch":
        return _cells(_of_task(facts, task) | dict(facts.details.of_order(task)))
    arrival = {"drone is there at": facts.moment(facts.served[task].arrival)} if task in facts.served else {}
    cells = _cells(arrival | _of_task(facts, task) | facts.details.of_task(task))
    return tag("div.flown", tag("b", f"By drone: {facts.scenario.sites.ids[task]}"), cells)


def _of_task(facts: Facts, task: int) -> dict[str, Any]:
    weight = float(facts.scenario.sites.weight[task])
    return {"window": facts.window(task), f"weight{facts.tables.unit}": weight or ""}


def _cells(cells: Mapping[str, Any]) -> Markup:
    def value(title: str, text: str) -> Markup:
        parts = NUMBER.split(text) if PHONE.search(key_of(title)) else [text]
        dialled = (re.sub(r"\(0\)|[^\d+]", "", part) for part in parts)
        return joined(
            tag("a", p, href=f"tel:{n}") if at % 2 else p for at, (p, n) in enumerate(zip(parts, dialled, strict=True))
        )

    texts = {title: text for title, cell in cells.items() if (text := cell_text(cell))}
    return tag("dl", *(tag("div", tag("dt", title), tag("dd", value(title, text))) for title, text in texts.items()))


def _navigation(facts: Facts, place: str, cells: Mapping[str, Any]) -> Markup:
    """To its coordinates or, where those are not on the globe, to its address."""
    instance = facts.scenario.instance
    goal = ", ".join(
        cell_text(cell) for title, cell in cells.items() if ADDRESS.search(key_of(title)) and "@" not in str(cell)
    )
    if instance.air.metric == "sphere" and instance.sites.points is not None:
        goal = "{1:.7f},{0:.7f}".format(*instance.sites.points[instance.sites.number[place]])
    address = NAVIGATION + quote(goal, safe="", errors="replace")
    return joined([bool(goal) and tag("a.navigate", "Navigate", href=address, target="_blank", rel="noreferrer")])
