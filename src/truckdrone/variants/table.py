"""A user's table of vehicles, together with the flags that describe vehicles too."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from truckdrone.errors import InputError
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag, options_of
from truckdrone.model.vehicles import USUAL_COSTS, USUAL_SPEEDS, Flying, Vehicle

DRIVER_FLAGS = (
    *("break_time", "break_earliest", "break_latest", "break_after", "reload"),
    *("hourly_cost", "overtime_after", "overtime_cost"),
)

# The kind of vehicle that each option describes, and the column that it stands for.
FLAGS = {
    **{name: ("truck", name) for name in (*DRIVER_FLAGS, "capacity", "shift", "fixed_cost")},
    **{name: ("drone", name) for name in ("drops", "endurance", "launch_time", "recovery_time", *options_of(Flying))},
    "truck_speed": ("truck", "speed"),
    "truck_cost": ("truck", "distance_cost"),
    "drones": ("drone", "count"),
    "drone_speed": ("drone", "speed"),
    "drone_cost": ("drone", "distance_cost"),
    "payload": ("drone", "capacity"),
}
COSTS = ("fixed_cost", "distance_cost", "hourly_cost")


def with_flags(table: Sequence[Vehicle], rules: Any, chosen: Collection[str], instance: Instance) -> list[Vehicle]:
    """Each empty speed gets its default, and each flag that the user has set replaces a column for its kind of vehicle.
    `--drones` gives each truck so many, if the table has none."""
    rows = list(table)
    speeds = {
        kind: getattr(rules, f"{kind}_speed", None) or instance.defaults.get(f"{kind}_speed", usual)
        for kind, usual in USUAL_SPEEDS.items()
    }
    is_priced = any(getattr(row, cost) is not None for row in rows for cost in COSTS)
    if "drones" in chosen and rules.drones and all(row.kind == "truck" for row in rows):
        carriers = dict.fromkeys(row.name for row in rows)
        rows += [Vehicle("drone", "drone", name, distance_cost=USUAL_COSTS["drone"]) for name in carriers]
    for name in (name for name in chosen if name in FLAGS and name != "drones"):
        if all(row.kind != FLAGS[name][0] for row in rows) and not ("drones" in chosen and rules.drones == 0):
            raise InputError(f"{flag(name)} has nothing to act on: the table of vehicles has no {FLAGS[name][0]}")

    def filled(row: Vehicle) -> Vehicle:
        rate = (row.distance_cost or 0) * instance.units.kilometres if is_priced else USUAL_COSTS[row.kind]
        flags: dict[str, Any] = {
            column: getattr(rules, name)
            for name, (kind, column) in FLAGS.items()
            if name in chosen and kind == row.kind
        }
        return replace(replace(row, speed=row.speed or speeds[row.kind], distance_cost=rate), **flags)

    return [filled(row) for row in rows]
