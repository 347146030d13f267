"""Times of day and units that could be taken for others: each gets its right value, or is named."""

import pytest

import truckdrone as td
from tests.helpers import plan, route
from truckdrone.problem import instance_of, scenario_of

DAY = "id,lat,lon,window\n0,48,11,08:00-18:00\n1,48.01,11,\n"
NIGHT = "id,lat,lon,window,release\n0,48,11,22:00-06:00,\n1,48.01,11,,01:00\n2,48.02,11,,09:00\n3,48.03,11,,21:00\n"


def said(problem):
    return "\n".join(td.solve(problem, iterations=1).warnings)


@pytest.mark.parametrize(
    ("header", "column", "value"),
    [
        ("Distance cost ($/mile)", "distance_cost", 1 / 1.609344),
        ("distance_cost (€/mi)", "distance_cost", 1 / 1.609344),
        ("distance_cost (EUR per mile)", "distance_cost", 1 / 1.609344),
        ("cost_per_mile", "distance_cost", 1 / 1.609344),
        ("distance_cost (€/km)", "distance_cost", 1),
        ("distance_cost (EUR)", "distance_cost", 1),
        ("wage (€/min)", "hourly_cost", 60),
    ],
)
def test_a_cost_is_for_the_unit_in_its_header(write, header, column, value):
    problem = td.read(write("day.csv", DAY), vehicles=write("vans.csv", f"name,{header}\nvan,1\n"))
    assert getattr(problem.options["vehicles"][0], column) == pytest.approx(value)


def test_road_times_hold_whatever_the_speed_where_there_are_no_coordinates(write, tmp_path):
    sites, roads = write("ids.csv", "id\n0\n1\n"), write("roads.csv", "minutes,0,1\n0,0,9\n1,11,0\n")
    result = td.validate(sites, plan(route("010")), roads=roads, truck_speed=30)
    assert result.objective == 20
    assert "their speeds are not used" in result.warnings[-1]
    td.save_roads(sites, saved := tmp_path / "saved.csv", roads=roads)
    assert saved.read_text(encoding="utf-8-sig").split() == ["from,to,time_min", "0,1,9", "1,0,11"]


def test_a_night_shift_has_its_releases_after_midnight(write):
    problem = td.read(write("night.csv", NIGHT), "general")
    assert problem.sites.extra["release"][1:].tolist() == [25 * 60, 9 * 60, 21 * 60]
    assert "the release of 1 is taken to be after midnight" in said(problem)


def test_and_its_breaks(write):
    night, rest = write("night.csv", NIGHT), {"break_time": 30, "break_earliest": "23:30", "break_latest": "03:00"}
    table = write(
        "vans.csv", "name,earliest,latest,break,break_earliest,break_latest\nvan,21:00,05:00,30,23:30,03:00\n"
    )
    by_flags, by_table = (scenario_of(td.read(night, "general", **o)).types[0] for o in (rest, {"vehicles": table}))
    assert (by_flags.rest.earliest, by_flags.rest.latest) == (23.5 * 60, 27 * 60)
    assert (by_table.rest, by_table.earliest, by_table.latest) == (by_flags.rest, 22 * 60, 29 * 60)


@pytest.mark.parametrize(("sites", "start"), [(DAY, "0800"), (DAY, "8 am"), (NIGHT, "08:00")])
def test_the_start_is_a_time_of_the_first_day(write, sites, start):
    assert td.read(write("sites.csv", sites), start=start).sites.earliest[0] == 8 * 60


def test_a_bare_hour_is_named(write):
    day = write("day.csv", DAY)
    assert "--start 8 is taken as minutes" in said(td.read(day, start="8"))
    assert "is never due" in said(td.read(day, break_time=30, break_earliest=12, break_latest=14))
    assert "is never due" not in said(td.read(day, break_time=30, break_earliest="12:00", break_latest="14:00"))


def test_a_release_on_the_day_before_does_not_move_the_day(write):
    text = "id,lat,lon,latest,release\n0,48,11,,\n1,48.01,11,2026-03-01 12:00,2026-02-28 20:00\n"
    sites = td.read(write("dated.csv", text), "general", start="08:00").sites
    assert (sites.earliest[0], sites.latest[1], sites.extra["release"][1]) == (8 * 60, 12 * 60, 0)


def test_releases_alone_put_the_day_on_the_clock(write):
    problem = td.read(write("sites.csv", "id,lat,lon,release\n0,48,11,\n1,48.01,11,10:00\n"), "general")
    assert instance_of(problem).clock == 0
    assert "set out at midnight" in said(problem)


def test_the_axes_have_one_unit(write):
    with pytest.raises(td.InputError, match=r"line 1.*need the same unit"):
        td.read(write("mixed.csv", "x (m),y (km)\n0,0\n1,1\n"))
    metres = write("metres.csv", "x (m),y (m)\n0,0\n1,1\n")
    assert "taken in km, as --distance-unit says, and not in m" in said(td.read(metres, distance_unit="km"))


@pytest.mark.parametrize(
    ("columns", "cells", "variant", "warning"),
    [
        ("pickup,pickup_weight", "1,2", "general", "both 'pickup' and 'pickup_weight' give the pickup"),
        ("capacity", "yes", "lrp", "yes is no amount; give the capacity as a number, so the column is not used"),
        ("capacity", "5", "vrpd", "the columns capacity are your own here"),
    ],
)
def test_a_column_that_does_not_hold_is_named(write, columns, cells, variant, warning):
    problem = td.read(write("sites.csv", f"x,y,weight,{columns}\n0,0,0,{cells}\n1,1,9,{cells}\n"), variant)
    result = td.solve(problem, iterations=1)
    assert result.feasible
    assert warning in "\n".join(result.warnings)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("heavy.csv", "x,y,weight\n0,0,0\n1,1,1e300\n", "line 3.*at most 1e15"),
        ("late.csv", "x,y,release\n0,0,0\n1,1,inf\n", "line 3.*at most 1e15"),
        ("dated.toml", 'format = "truckdrone-problem"\nversion = 2026-01-01\nsites = "a.csv"\n', "whole number"),
        ("nameless.json", '[{"": 1}]', "nameless.json"),
        (
            "parted.vrp",
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY\n100\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
            "line 3: CAPACITY needs its value on the same line",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(write, name, text, message):
    with pytest.raises(td.InputError, match=message):
        td.read(write(name, text), "general")
