"""Requests on a straight road. Neighbouring places are 100 s and 1 km apart."""

from tests.vroom.days import ask

PLACES = range(6)
CAR = {
    key: [[unit * abs(a - b) for b in PLACES] for a in PLACES]
    for key, unit in (("durations", 100), ("distances", 1000))
}


def job(place, **fields):
    """Its id is its place, unless it says otherwise."""
    return {"id": place, "location_index": place, **fields}


def shipment(origin, end, **fields):
    return {"pickup": job(origin), "delivery": job(end), **fields}


def request(*orders, vehicles=({},), **vehicle):
    """A vehicle starts and ends at place 0. None takes a key away."""
    fleet = [{"id": number, "start_index": 0, "end_index": 0} | vehicle | own for number, own in enumerate(vehicles, 1)]
    return {
        "vehicles": [{key: value for key, value in own.items() if value is not None} for own in fleet],
        "jobs": [order for order in orders if "id" in order],
        "shipments": [order for order in orders if "id" not in order],
        "matrices": {"car": CAR},
    }


def answer(*orders, flags=(), **vehicle):
    return ask(request(*orders, **vehicle), *flags)[0]


def steps(answer, *keys):
    """Of its first route, without the start."""
    return [tuple(step.get(key) for key in keys) for step in answer["routes"][0]["steps"][1:]]


def left_out(answer):
    return sorted(task["id"] for task in answer["unassigned"])
