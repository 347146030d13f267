"""Days on a line, whose figures can be worked out by hand. D is the depot at 0; A, B, C and E are at 10 to 40."""

import truckdrone as td

VAN = {"name": "van", "kind": "truck", "home": "D", "count": 1, "speed": 1, "distance_cost": 1}
QUAD = {"name": "quad", "kind": "drone", "home": "van", "speed": 2, "distance_cost": 0.1}
WING = QUAD | {"name": "wing", "home": "D"}


def day(orders, *vehicles, **details):
    """An order may be given as its two ends, such as "AB", or "-B" from the depot, and then perhaps its cells."""
    rows = (
        None
        if orders is None
        else [_order(number, *([row] if isinstance(row, str) else row)) for number, row in enumerate(orders, 1)]
    )
    points = [(10 * place, 0) for place in range(5)]
    return td.Problem.from_arrays(points, ids="DABCE", orders=rows, vehicles=list(vehicles or [VAN]), **details)


def _order(number, ends, cells=None):
    return {"id": f"o{number}", "from": ends[0].strip("-"), "to": ends[1].strip("-"), "weight": 1, **(cells or {})}


def solved(orders, *vehicles, **details):
    result = td.solve(day(orders, *vehicles, **details), iterations=60, search="anneal")
    assert result.feasible, result.violations
    return result


def way(result, route=0):
    return "".join(result.plan.routes[route].stops)


def begins(result, order, action="serve"):
    return next(event.start for event in result.timetable if (event.order, event.action) == (order, action))


def by_hand(stops, *jobs, vehicle="van", sorties=()):
    """A job is its stop, what is done, and its order or the number of its sortie."""
    own = (
        td.Job(stop, do, *((what, None) if isinstance(what, int) else (None, None, what))) for stop, do, what in jobs
    )
    return td.Plan((td.Route(vehicle, tuple(stops), tuple(sorties), tuple(own)),))
