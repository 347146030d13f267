"""The tables that drivers and dispatchers get: as a workbook, and as the printed pages of the report."""

import datetime
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.saving import ensure_writable
from truckdrone.formats.sheets import Sheet, save_sheets
from truckdrone.problem import FileName, instance_of, scenario_of
from truckdrone.report.days import Day, days_of, deliveries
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


class Tables:
    def __init__(self, result: Result) -> None:
        self.result, self.sites, self.clock = result, result.problem.sites, scenario_of(result.problem).clock
        self.written = instance_of(result.problem).written
        self.verdict = "" if result.feasible else "INFEASIBLE, do not drive: "
        unit = instance_of(result.problem).units.of("weight")
        self.weight = [f"weight ({unit})" if unit else "weight"] * bool(self.sites.weight.any())

    def customers(self, days: Sequence[Day]) -> Sheet:
        served, sites = deliveries(self.result, days), self.sites
        reasons = {entry.site: entry.reason for entry in self.result.plan.unserved}
        rows = []
        for site in sites.of_kind("customer"):
            name, how = sites.ids[site], [None] * 5
            if delivery := served.get(name):
                times = delivery.arrival, delivery.service.start
                how = [delivery.vehicle, delivery.order, *map(self._time, times), self._span(times[1] - times[0])]  # type: ignore[list-item]
            reason = None if delivery else reasons.get(name, "nobody serves it")
            rows.append([name, *how, *self._window(site), reason, *self._particulars(site)])
        columns = [
            "customer",
            "vehicle",
            "order",
            "arrival",
            "served",
            "wait",
            "window opens",
            "window closes",
            "unserved",
        ]
        return Sheet(
            "Customers",
            [*columns, *self.weight, *self.written],
            rows,
            self.verdict and f"{self.verdict}see the summary",
        )

    def of_day(self, day: Day) -> Sheet:
        """Without the columns that would be empty."""
        columns, rows = (
            ["stop", "from", "until", "what to do", "window opens", "window closes", *self.weight, *self.written],
            [],
        )
        for step in day.steps:
            times = [self._time(step.event.start), self._time(step.event.end)]
            sites = [self.sites.number[name] for name in step.about]
            details = [*self._window(sites[0]), *self._particulars(sites[0])] if len(sites) == 1 else []
            rows.append([step.stop, *times, step.words, *(details or [None] * (len(columns) - 4))])
        kept = [place for place in range(len(columns)) if place < 4 or any(row[place] is not None for row in rows)]
        return Sheet(day.name, [columns[p] for p in kept], [[row[p] for p in kept] for row in rows], self._heading(day))

    def _heading(self, day: Day) -> str:
        hours = " to ".join(map(self.clock.text, (day.steps[0].event.start, day.steps[-1].event.end)))
        unit = "" if self.clock.is_of_day else instance_of(self.result.problem).units.time
        counts = {"stop": len(day.stops), "sortie": len(day.route.sorties)}
        parts = [
            f"{hours} {unit}".strip(),
            *(f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count),
        ]
        return f"{self.verdict}{day.name}, from {day.route.stops[0]}: {', '.join(parts)}"

    def _window(self, site: int) -> list[Any]:
        opens, closes = float(self.sites.earliest[site]), float(self.sites.latest[site])
        return [self._time(opens) if opens else None, self._time(closes) if math.isfinite(closes) else None]

    def _particulars(self, site: int) -> list[Any]:
        cells = [column.get(self.sites.ids[site]) for column in self.written.values()]
        own = [float(cell) if isinstance(cell, str) and PLAIN_NUMBER.fullmatch(cell) else cell for cell in cells]
        return [float(self.sites.weight[site])] * len(self.weight) + own

    def _time(self, time: float) -> Any:
        if not self.clock.is_of_day:
            return self._span(time)
        since = datetime.timedelta(seconds=self.clock.seconds(time))
        return since if since.days else (datetime.datetime.min + since).time()

    def _span(self, duration: float) -> Any:
        if self.clock.unit is None:
            return round(duration, 3)
        return datetime.timedelta(seconds=round(min(duration * self.clock.unit, 1e10)))
