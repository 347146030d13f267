"""The files of Qiu, Cheng, Liu and Yu: air distances in metres, and weights. They have no coordinates."""

from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units


def recognises(source: Source) -> bool:
    return source.head.startswith("CustNum")


def read(source: Source) -> Instance:
    lines = source.lines()
    header = lines.take("the header")
    customers, stations = header.count_at(1, "CustNum"), header.count_at(3, "StaNum")
    size = 1 + customers + stations
    rows = lines.take_many(size + 1, "rows of distances")  # the depot comes once more at the end
    for row in rows:
        if len(row.words) != size + 1:
            raise row.error(f"there are {len(row.words)} distances, where {size + 1} are needed")
    if (title := lines.take("the weights")).text.lower() != "customer demand":
        raise title.error(f"`Customer demand` should follow the distances, not {title.text[:60]!r}")
    weights = [weight for line in lines for weight in line.all_numbers("a weight")]
    if len(weights) != customers:
        raise title.error(f"{len(weights)} weights follow, for {customers} customers")

    ids = [str(number) for number in range(size)]
    kinds = ["depot"] + ["customer"] * customers + ["station"] * stations
    sites = Sites.of(ids, kinds=kinds, weight=[0.0, *weights] + [0.0] * stations)
    air = Travel.from_matrix("the distance", [row.all_numbers("a distance")[:size] for row in rows[:size]], ids)
    defaults = {"detour": 1.3, "truck_speed": 10}
    steady = {"drone_speed": 20}
    return Instance(
        source.name,
        sites,
        air,
        air,
        Units("s", "m", "s"),
        "tspds",
        defaults | steady,
        {"tspds": {"drone_speed": None}},
        straight_roads=True,
    )
