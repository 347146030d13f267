"""Classical location-routing files, in the layout of Prins, Prodhon and Wolfler Calvo: numbers only."""

import re

from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites


def recognises(source: Source) -> bool:
    return bool(re.match(r"\d+\s*\n\s*\d+\s*\n\s*[-\d.]+[ \t]+[-\d.]+", source.head))


def read(source: Source) -> Instance:
    lines = source.lines()

    def column(count: int, what: str) -> list[float]:
        return [line.number_at(0, f"one of the {what}") for line in lines.take_many(count, what)]

    customers, depots = (
        lines.take(what).count_at(0, what) for what in ("the number of customers", "the number of depots")
    )
    points = [line.numbers("x", "y") for line in lines.take_many(depots + customers, "pairs of coordinates")]
    capacity = lines.take("the vehicle capacity").number_at(0, "the vehicle capacity")
    capacities, demands = column(depots, "depot capacities"), column(customers, "demands")
    costs = column(depots, "opening costs")
    trip_cost = lines.take("the cost of a trip").number_at(0, "the cost of a trip")
    real = lines.take("the last flag").count_at(0, "the last flag", 1)
    lines.finish("the last flag")

    blank = [float("nan")] * customers
    sites = Sites.of(
        [f"d{i + 1}" for i in range(depots)] + [f"c{i + 1}" for i in range(customers)],
        points,
        kinds=["depot"] * depots + ["customer"] * customers,
        weight=[0.0] * depots + demands,
        extra={"capacity": capacities + blank, "cost": costs + blank},
    )
    defaults = {"capacity": capacity, "trip_cost": trip_cost, "truck_cost": 1 if real else 100, "round_up": not real}
    return Instance.in_plane(source.name, sites, variant="lrp", defaults=defaults)
