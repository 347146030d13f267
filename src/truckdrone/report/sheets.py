"""The tables that drivers and dispatchers get as a workbook."""

import datetime
import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.saving import ensure_writable
from truckdrone.formats.sheets import Sheet, save_sheets
from truckdrone.problem import FileName, instance_of, scenario_of
from truckdrone.replan_notes import alarms, change_text, is_only_late
from truckdrone.report.days import Day, days_of, deliveries, listed_tasks
from truckdrone.report.details import Details
from truckdrone.report.steps import Step
from truckdrone.result import Result, headline, summary

PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,5})(\.\d{0,8}[1-9])?")  # which a spreadsheet shows as it was written


def ensure_sheets(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the name of the sheets must end in .xlsx")
    ensure_writable(path)


def write_sheets(result: Result, path: FileName) -> None:
    """A workbook with a summary, a row for each customer, and a sheet for each vehicle in its driver's words."""
    ensure_sheets(path := Path(path))
    days, tables = days_of(result), Tables(result)
    rows = [*summary(result), *(("warning", warning) for warning in result.warnings)]
    about = Sheet("Summary", (), rows, headline(result))
    save_sheets(path, [about, tables.customers(days), *map(tables.of_day, days)])


def _verdict(result: Result) -> str:
    """After a replan, a plan that breaks a rule is still the best that can be done."""
    if result.feasible:
        return ""
    if result.plan.changes is None:
        return "INFEASIBLE, do not drive: "
    return "" if is_only_late(result.plan, result.violations) else "A RULE IS BROKEN, ask the dispatcher: "


class Tables:
    def __init__(self, result: Result) -> None:
        self.result, self.scenario = result, scenario_of(result.problem)
        self.sites, self.tasks, self.clock = self.scenario.sites, self.scenario.tasks, self.scenario.clock
        self.details = Details(result.problem)
        self.titles = self.details.titles
        self.verdict = _verdict(result)
        self.changes, self.now = {change.order: change for change in result.changes}, result.plan.now
        unit = instance_of(result.problem).units.of("weight")
        self.unit = f" ({unit})" * bool(unit)
        self.weight = [f"weight{self.unit}"] * bool(self.sites.weight.any())

    def customers(self, days: Sequence[Day]) -> Sheet:
        """With a table of orders, a row for each collection and delivery."""
        served, tasks = deliveries(self.result, days), self.tasks
        reasons = {entry.name: entry.reason for entry in self.result.plan.unserved}
        rows = []
        for site in listed_tasks(self.scenario, served):
            place, how = self.scenario.names[site], list[Any]([None] * 5)
            what = (
                [tasks.order[site], "collect" if site in tasks.collects else "deliver", place]
                if tasks.order
                else [place]
            )
            if delivery := served.get(site):
                times = delivery.arrival, delivery.service.start
                how = [delivery.vehicle, delivery.number, *map(self._time, times), self._span(times[1] - times[0])]
            reason = None if delivery else reasons.get(what[0], "nobody serves it")
            is_done = delivery and delivery.service.start < (self.now or 0)
            state = [("done" if is_done else self._change(site)) or None] * self._is_replanned
            rows.append([*what, *how, *self._window(site), reason, *state, *self._particulars(site)])
        columns = ["order", "job", "place", "vehicle", "stop"] if tasks.order else ["customer", "vehicle", "order"]
        columns += [
            "arrival",
            "served",
            "wait",
            "window opens",
            "window closes",
            "unserved",
            *["state"] * self._is_replanned,
            *self.weight,
            *self.titles,
        ]
        return Sheet(
            "Orders" if tasks.order else "Customers", columns, rows, self.verdict and f"{self.verdict}see the summary"
        )

    def of_day(self, day: Day) -> Sheet:
        """Without the columns that would be empty."""
        about = ["window opens", "window closes", *self.weight, *self.titles]
        columns, rows = ["stop", "from", "until", "what to do", "state", "on board", f"load{self.unit}", *about], []
        for step in day.steps:
            times, parcels = [self._time(step.event.start), self._time(step.event.end)], step.about
            load = [step.on_board or None, step.weight if self.weight else None]
            rows.append([step.stop, *times, step.words, self.state(step) or None, *load, *self._about(step)])
            for task in parcels if len(parcels) > 1 else ():
                what = self.sites.ids[task] if self.tasks.order else f"for {self.sites.ids[task]}"
                rows.append([step.stop, None, None, f"Parcel {what}", *[None] * 3, *self._of_task(task)])
        kept = [place for place in range(len(columns)) if place < 4 or any(row[place] is not None for row in rows)]
        return Sheet(day.name, [columns[p] for p in kept], [[row[p] for p in kept] for row in rows], self.heading(day))

    def _about(self, step: Step) -> list[Any]:
        """A drive has the cells of the place that it leads to, and a job those of its parcel, if it has one."""
        if len(step.about) == 1:
            return self._of_task(step.about[0])
        place = self.details.of_place(step.event.site) if step.event.action in ("drive", "fly") else {}
        return [None] * (2 + len(self.weight)) + self._cells(place)

    def _of_task(self, task: int) -> list[Any]:
        return [*self._window(task), *self._particulars(task)]

    def heading(self, day: Day) -> str:
        hours = " to ".join(map(self.clock.text, (day.steps[0].event.start, day.steps[-1].event.end)))
        unit = "" if self.clock.is_of_day else instance_of(self.result.problem).units.time
        counts = {"stop": len(day.stops), "sortie": len(day.route.sorties)}
        parts = [
            f"{hours} {unit}".strip(),
            *(f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count),
        ]
        own = [f"{alarm}. " for alarm in alarms(self.result.violations) if f" {day.name} drone " in alarm]
        before = ("".join(own) or self.verdict) + self._edition(day)
        return f"{before}{day.name}, from {day.route.stops[0]}: {', '.join(parts)}"

    @property
    def _is_replanned(self) -> bool:
        return self.result.plan.changes is not None

    def _edition(self, day: Day) -> str:
        if not self._is_replanned:
            return ""
        since = "" if self.now is None else f" of {self.scenario.words.moment(self.now)}"
        return f"NEW SHEET{since}: " if day.name in (self.result.plan.new_sheets or ()) else "Unchanged: "

    def state(self, step: Step) -> str:
        if step.is_done:
            return "done" if step.event.end <= (self.now or 0) else "begun"
        taken = self.scenario.last_tasks[step.event.order] if step.event.taken_from and step.event.order else None
        return "; ".join(filter(None, map(self._change, step.about if taken is None else [taken])))

    def _change(self, task: int) -> str:
        if (change := self.changes.get(self.scenario.order_at(task))) is None:
            return ""
        if change.vehicle and change.vehicle != change.old_vehicle:
            return "NEW" + f", from {change.old_vehicle}" * bool(change.old_vehicle)
        return "new time: " * bool(change.vehicle) + change_text(change, self.scenario.words)

    @cached_property
    def _begins(self) -> dict[int, float]:
        handled = (event for event in self.result.timetable if event.does_task)
        return {self.scenario.site_of(event.site, event.order): event.start for event in handled}

    def _window(self, site: int) -> list[Any]:
        """Of several, the one in which it is served."""
        windows, begins = self.details.windows(site) or [(0, math.inf)], self._begins.get(site, 0)
        opens, closes = next((window for window in reversed(windows) if window[0] <= begins), windows[0])
        return [self._time(opens) if opens else None, self._time(closes) if math.isfinite(closes) else None]

    def _particulars(self, site: int) -> list[Any]:
        return [float(self.sites.weight[site])] * len(self.weight) + self._cells(self.details.of_task(site))

    def _cells(self, by_title: Mapping[str, Any]) -> list[Any]:
        cells = map(by_title.get, self.titles)
        return [float(cell) if isinstance(cell, str) and PLAIN_NUMBER.fullmatch(cell) else cell for cell in cells]

    def _time(self, time: float) -> Any:
        if not self.clock.is_of_day:
            return self._span(time)
        since = datetime.timedelta(seconds=self.clock.seconds(time))
        return since if since.days else (datetime.datetime.min + since).time()

    def _span(self, duration: float) -> Any:
        if self.clock.unit is None:
            return round(duration, 3)
        return datetime.timedelta(seconds=round(min(duration * self.clock.unit, 1e10)))
