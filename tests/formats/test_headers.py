"""A header is matched by its whole words. What is left over is known or named."""

import pytest

import truckdrone as td
from tests.helpers import warned


@pytest.fixture
def solved(write):
    def solve_with(header, cell, **options):
        sites = write("stops.csv", f"id;x (km);y (km);{header}\n0;0;0;\n1;1;0;{cell}\n")
        return td.solve(sites, variant="general", drones=0, iterations=1, search="anneal", **options)

    return solve_with


@pytest.mark.parametrize(
    ("header", "kg"),
    [
        *((header, 2000) for header in ("weight_tonnes", "weight_tons", "Weight in tonnes", "Tonnes", "load (in t)")),
        *((header, 2000) for header in ("weightTonnes", "tonnes_weight", "Gross weight [tonne]")),
        ("weight_oz", 0.45359237 / 8),
        ("parcel weight in grams", 0.002),
        ("cargo_weight", 2),
    ],
)
def test_a_weight_has_the_unit_of_its_header(solved, header, kg):
    assert solved(header, 2).problem.sites.weight[1] == pytest.approx(kg)


@pytest.mark.parametrize("header", ["service fee", "service_id", "Service charge", "service_day", "travel_duration"])
def test_not_every_service_is_a_time(solved, header):
    assert solved(header, 45).problem.sites.service[1] == 0


@pytest.mark.parametrize("header", ["Duration", "stop_duration_min", "Service time per stop", "est. unloading time"])
def test_these_are(solved, header):
    assert solved(header, 45).problem.sites.service[1] == 45


@pytest.mark.parametrize("header", ["demand_m3", "load (m³)", "volume_cbm"])
def test_a_load_in_a_unit_of_volume_is_one(solved, header):
    sites = solved(header, 2).problem.sites
    assert (sites.weight[1], sites.extra["volume"][1]) == (0, 2)


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("weight_stone", 2, "'stone' is no unit that is known"),
        ("weight_tons", 2, "a ton in 'weight_tons' is taken as 1,000 kg"),
        ("volume_gal", 2, "'volume_gal' looks as if it mattered"),
        ("service_quarters", 2, "'service_quarters' looks as if it mattered"),
        ("max_weight", 2, "'max_weight' looks as if it mattered"),
        ("depot", "North", "'depot' looks as if it mattered"),
        ("due", "2026-03-02", "'due' looks as if it mattered"),
        ("promised", "2026-03-02 14:00", "the times in 'promised' are no windows"),
    ],
)
def test_what_is_left_over_is_named(solved, header, cell, said):
    assert said in warned(solved(header, cell))


@pytest.mark.parametrize(
    ("header", "cell"), [("service fee", 4), ("phone", "555 0101"), ("floor", 3), ("notes", "ring")]
)
def test_other_columns_get_no_warning(solved, header, cell):
    assert solved(header, cell).warnings == ()


def test_a_table_of_vehicles_has_units_in_its_headers_too(solved, write):
    table = write(
        "vans.csv",
        "vehicle_id,vehicle_type,count,capacity_tonnes,capacity (l)\nA,van,1,2,500\nB,drone,1,,\nC,drone,1,,\n",
    )
    van, drone, _ = solved("weight", 1, vehicles=table).problem.options["vehicles"]
    assert (van.name, van.capacity, van.volume, drone.kind) == ("A", 2000, 0.5, "drone")
