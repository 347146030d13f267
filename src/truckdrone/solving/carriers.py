"""A fleet without the trucks that carry no drones.

A truck that carries drones is often the dearer one, and pays only once its route is laid out for them. No step of ruin
and recreate goes that far, so a search that starts from the cheaper trucks may never take it up.
"""

from collections.abc import Sequence
from dataclasses import replace

from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicles import Vehicle


def carriers_only(scenario: Scenario, table: Sequence[Vehicle] | None) -> tuple[Vehicle, ...] | None:
    """None unless there are trucks of both sorts. The other rows stay, with a count of 0, since sites may name them."""
    trucks = [kind for kind in scenario.searched_types if kind.is_truck]
    bare = {kind.name for kind in trucks} - {kind.name for kind in trucks if kind.drones}
    if not (table and bare and any(kind.drones for kind in trucks) and scenario.rules.objective == "cost"):
        return None
    return tuple(replace(row, count=0) if row.name in bare else row for row in table)
