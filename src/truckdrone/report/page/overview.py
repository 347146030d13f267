"""The dispatcher's part of the page: the state of the day, its figures, its vehicles and its customers."""

import math
from collections.abc import Iterator

from truckdrone.checker import tolerances
from truckdrone.model.wording import without_folders
from truckdrone.problem import all_orders
from truckdrone.replan_notes import alarms, replan_rows
from truckdrone.report.days import Day
from truckdrone.report.look import colour
from truckdrone.report.page.facts import Facts, cell_text
from truckdrone.report.page.markup import Markup, joined, link_to_team, row, table, tag
from truckdrone.result import DIMENSIONS, Result, delay_text, figure, flown_in, verdict_text, working_hours

COUNTED = {
    "makespan": "from {} until the last return",
    "last_delivery": "from {} until the last one ends",
    "longest_day": "from setting out until back",
    "hourly_cost": "from each setting out until back",
    "truck_distance": "of all vehicles on roads",
    "drone_distance": "of all sorties",
}


def state(facts: Facts) -> Markup:
    result, unserved = facts.result, facts.unserved
    count = sum(map(facts.scenario.tasks.stands_for_order, facts.tasks))
    news = [row(cells) for cells in replan_rows(result.plan, facts.scenario.words)]
    verdict = tag(
        "div.verdict" + (".broken" if result.violations else ".warning" * bool(unserved)),
        tag("strong", f"{count - len(unserved):,} of {count:,} served"),
        tag("p", f"{'For those served' if unserved and result.feasible else 'Checker'}: {verdict_text(result)}"),
        tag("ul", *(tag("li", facts.fault(violation)) for violation in result.violations), id="broken"),
        tag(
            "ul",
            *(tag("li", tag("b", name), f" is not served: {why}") for name, why in unserved.items()),
            id="unserved",
        ),
        id="state",
    )
    return joined(
        [
            *(tag("div.verdict.broken", tag("b", alarm)) for alarm in alarms(result.violations)),
            verdict,
            bool(news) and tag("div.verdict.news", table((), news)),
            *(tag("div.verdict.warning", without_folders(warning)) for warning in result.warnings),
        ]
    )


def figures(facts: Facts) -> Markup:
    return joined(tag("div", name, tag("b", value), tag("small", note)) for name, value, note in _figures(facts))


def _figures(facts: Facts) -> Iterator[tuple[str, str, str]]:
    result, alone = facts.result, facts.result.truck_alone
    if hours := working_hours(result):
        yield "day", hours, "first out to last back"
    for name in dict.fromkeys([result.objective_name, *(name for name, value in result.totals.items() if value)]):
        notes = [COUNTED.get(name, "").format(facts.moment(facts.scenario.opening))]
        notes += [f"truck alone: {_total(facts, alone, name)}"] if alone and alone.totals.get(name) else []
        yield name.replace("_", " "), _total(facts, result, name), "; ".join(filter(None, notes))
        if name == result.objective_name and result.saving is not None:
            yield "saving", f"{result.saving:.1%}", "against the truck alone"
    if result.first_to_break and result.feasible:
        yield "tolerated delay", delay_text(result), f"then first: {result.first_to_break.rule}"
    yield "served by drone", str(len(flown_in(result))), f"of {all_orders(result.problem)}"


def _total(facts: Facts, result: Result, name: str) -> str:
    value, dimension = result.totals.get(name, result.objective), DIMENSIONS.get(name)
    if dimension == "time":
        return facts.duration(value)
    if dimension == "distance":
        return f"{value:,.1f} {facts.scenario.instance.units.distance}".strip()
    return f"{value:,.2f}" if name.endswith(("cost", "prizes", "objective")) else figure(result, name)


def vehicles(facts: Facts) -> Markup:
    scenario, slack = facts.scenario, tolerances(facts.scenario, facts.result.plan)

    def line(day: Day) -> Markup:
        events, is_broken = [step.event for step in day.steps], bool(facts.faults_of(day.name))
        name = joined(
            [tag("i", "● ", style=f"color:{colour(day.team)}"), link_to_team(facts.teams[day.team], day.name)]
        )
        share = slack.get(day.name, math.inf)
        cells = [
            *(name, facts.moment(events[0].start), facts.moment(events[-1].end), len(day.stops)),
            len(day.route.trips) if day.type.flies else len(day.route.sorties),
            f"{day.distance:,.1f}",
            f"{day.load:.6g}" + f" of {day.type.capacity:.6g}" * math.isfinite(day.type.capacity),
            ", ".join(facts.moment(event.start) for event in events if event.action == "break") or "none",
            "a rule is broken" if is_broken else "any" if math.isinf(share) else f"{math.floor(100 * share + 1e-6):,}%",
        ]
        return row(cells, "tr" + ".broken" * is_broken)

    length = scenario.instance.units.distance or "distance"
    columns = ["vehicle", "out", "back", "stops", "sorties", length, f"load{facts.tables.unit}", "breaks", "slack"]
    return table(columns, map(line, facts.days))


def customers(facts: Facts) -> Markup:
    """With a table of orders, a row for each collection and delivery."""
    scenario, titles, has_orders = facts.scenario, facts.details.titles, bool(facts.scenario.tasks.order)

    def line(task: int) -> Markup:
        name, place, cells = scenario.order_at(task), scenario.names[task], facts.details.of_task(task)
        what = [name, f"{'from' if task in scenario.tasks.collects else 'to'} {place}"] if has_orders else [name]
        how: list[object] = [tag("b", "not served", title=facts.unserved.get(name)), "", ""]
        if delivery := facts.served.get(task):
            vehicle = link_to_team(facts.teams[delivery.team], delivery.vehicle)
            how = [vehicle, facts.moment(delivery.arrival), facts.moment(delivery.service.start)]
        own = (cell_text(cells.get(title)) for title in titles)
        return row(
            [*what, *how, facts.window(task), *own], "tr" + ".broken" * (not delivery), data_place=place, tabindex=0
        )

    columns = ["order", "place"] if has_orders else ["customer"]
    return table([*columns, "vehicle", "arrival", "served", "window", *titles], map(line, facts.tasks))
