"""Murray and Chu's folders: two matrices of minutes, the flyable customers, and the nodes' coordinates."""

from pathlib import Path

from truckdrone.errors import InputError
from truckdrone.formats.text import Source, blaming
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units

DEFAULTS = {"drone_speed": 1, "launch_time": 1, "depot_launch_time": 0, "recovery_time": 1, "job_order": "fixed"}


def recognises(path: Path) -> bool:
    return (path / "tau.csv").is_file()


def read(folder: Path) -> Instance:
    # Every file ends with the depot once more.
    with blaming(folder / "nodes.csv"):
        nodes = list((source := Source.open(folder / "nodes.csv")).lines())[:-1]
        points = [node.numbers("x", "y", start=1) for node in nodes]
        for node in nodes:  # the fourth says again what Cprime.csv and tauprime.csv do
            node.taken = 4
    ids = [str(number) for number in range(len(nodes))]
    with blaming(folder / "Cprime.csv"):
        lines = Source.open(folder / "Cprime.csv").lines()
        flyable = {line.count_at(i, "a customer", len(ids) - 1) for line in lines for i in range(len(line.words))}
    sites = Sites.of(ids, points, drone=["yes" if number in flyable else "no" for number in range(len(ids))])
    road, air = (_matrix(folder / name, ids) for name in ("tau.csv", "tauprime.csv"))
    return Instance(
        folder.resolve().name, sites, road, air, Units(time="min"), "fstsp", DEFAULTS, warnings=source.leftovers()
    )


def _matrix(path: Path, ids: list[str]) -> Travel:
    with blaming(path):
        lines = list(Source.open(path).lines())
        if len(lines) != len(ids) + 1:
            raise InputError(f"there are {len(lines)} rows, but nodes.csv has {len(ids) + 1}")
        rows = []
        for line in lines[:-1]:
            if len(line.words) != len(lines):
                raise line.error(f"there are {len(line.words)} times, where {len(lines)} are needed")
            _, *to_customers, to_depot = line.all_numbers("a time")
            rows.append([to_depot, *to_customers])
        return Travel.from_matrix("the time", rows, ids)
