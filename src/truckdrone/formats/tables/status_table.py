"""What has really happened: for each vehicle, the last stop that it has finished, and when."""

from dataclasses import dataclass
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import meanings_of
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.sources import TableFormat, opened
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.times_of_day import Context, Times
from truckdrone.model.instance import Instance

SYNONYMS = {"vehicle": "vehicle route van driver", "done": "done stop last_stop last_done", "at": "at time done_at"}


@dataclass(frozen=True)
class Status:
    vehicle: str
    done: str  # a place or an order; empty if it has not set out
    at: float  # perhaps a `TimeOfDay`
    place: str = ""  # of its row


def read_status(source: Any, instance: Instance) -> tuple[list[Status], list[str]]:
    """With the warnings."""
    with opened(STATUS, source, Reading(**instance.reading)) as found:
        reader = Reader(found.table, instance, found.is_typed)
        return reader.rows(found.where), [*found.warnings, *(f"{found.where}: {text}" for text in reader.warnings)]


class Reader(LabelledTable):
    ROWS = "vehicles"
    MEANINGS = meanings_of(SYNONYMS)
    KEY = "vehicle"
    TEXTS = tuple(SYNONYMS)

    def __init__(self, table: Table, instance: Instance, is_typed: bool) -> None:
        super().__init__(table, instance.reading.get("decimal", ""))
        self.require(SYNONYMS)
        self.unit = self.columns[self.position["at"]].unit_of_numbers or instance.timed_units.time * is_typed
        self.times = Times(
            "the times of the status", self.cells_of(self.position["at"]) * (not self.unit), Context.of(instance)
        )
        self.warnings += [*self.unused(), *self.times.warnings]

    def rows(self, where: str) -> list[Status]:
        at = self.position
        vehicles, stops = self.convert(at["vehicle"], cells.name, None), self.convert(at["done"], cells.name, "")
        rows = zip(vehicles, stops, self.convert(at["at"], self._time, -1.0), self.table.rows, strict=True)
        found = [Status(vehicle, done, time, f"{where}: {row.place}") for vehicle, done, time, row in rows]
        if lacking := next((own for own in found if own.done and own.at < 0), None):
            raise InputError(f"{lacking.place.removeprefix(f'{where}: ')}, column at: say when {lacking.done} was done")
        return found

    def _time(self, cell: Any) -> float:
        if not self.unit and self.times.on_clock and self.times.could_be_an_hour(cell):
            raise InputError(f"{cell} could be an hour of the day or minutes; write it like 10:40")
        return self.times.read_opening(cell, self.mark_of(self.position["at"]), self.unit)


STATUS = TableFormat(Status, Reader.merit, "vehicle, done and at", 100_000, "status", "row")
