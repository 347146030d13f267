"""What all parts of the page ask of a result, and how they word it."""

import datetime
import math
from functools import cached_property

from truckdrone.model.timetable import Violation
from truckdrone.model.wording import without_folders
from truckdrone.problem import scenario_of
from truckdrone.report.days import days_of, deliveries, listed_tasks
from truckdrone.report.sheets import Tables
from truckdrone.result import Result


class Facts:
    def __init__(self, result: Result) -> None:
        self.result, self.scenario = result, scenario_of(result.problem)
        self.days, self.tables = days_of(result), Tables(result)
        self.details, self.served = self.tables.details, deliveries(result, self.days)
        self.teams = {number: day.name for number, day in enumerate(self.days) if day.team == number}
        self.tasks = listed_tasks(self.scenario, self.served)

    @cached_property
    def unserved(self) -> dict[str, str]:
        """By customer or order: why."""
        scenario, stated = self.scenario, {entry.name: entry.reason for entry in self.result.plan.unserved}
        left = (task for task in self.tasks if task not in self.served and scenario.tasks.stands_for_order(task))
        return {name: stated.get(name) or "nobody serves it" for name in map(scenario.order_at, left)}

    def faults_of(self, route: str) -> list[Violation]:
        return [violation for violation in self.result.violations if violation.route == route]

    def fault(self, violation: Violation) -> str:
        where = [violation.route, violation.site, None if violation.time is None else self.moment(violation.time)]
        message = without_folders(violation.message) if violation.rule == "added-rule" else violation.message
        return f"{violation.rule}{f' ({said})' if (said := ', '.join(filter(None, where))) else ''}: {message}"

    def moment(self, time: float) -> str:
        """To the minute. A day without clock times begins at 0:00."""
        clock = self.scenario.clock
        if clock.is_of_day:
            return clock.text(time)
        if clock.unit is None:
            return f"{time:.2f}"
        return "{}:{:02}".format(*divmod(clock.seconds(time) // 60, 60))

    def duration(self, time: float) -> str:
        if (unit := self.scenario.clock.unit) is None:
            return f"{time:,.2f}"
        hours, minutes = divmod(round(time * unit / 60), 60)
        return f"{hours} h " * (hours > 0) + f"{minutes} min"

    def window(self, task: int) -> str:
        def text(opens: float, closes: float) -> str:
            if math.isinf(closes):
                return f"from {self.moment(opens)}"
            return f"{self.moment(opens)}\N{EN DASH}{self.moment(closes)}" if opens else f"by {self.moment(closes)}"

        return ", ".join(text(*window) for window in self.details.windows(task))


def cell_text(cell: object) -> str:
    """Of a cell of the input, as a spreadsheet shows it."""
    if isinstance(cell, datetime.time):
        return f"{cell:%H:%M}"
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
