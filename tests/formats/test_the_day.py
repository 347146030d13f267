"""Which day a time on the clock belongs to, and that every table, flag and field reads a time in the same way."""

import datetime
import math

import pytest

import truckdrone as td
from tests.helpers import plan, route, warned
from truckdrone.problem import scenario_of

INF = math.inf


def hours(*times):
    return tuple(round(time / 60, 4) if time < INF else INF for time in times)


@pytest.fixture
def read(write):
    """A depot and a customer with these ends, and perhaps vans with those."""

    def read_day(depot=",", customer=",", vans=None, **options):
        sites = write("day.csv", f"id,x (km),y (km),earliest,latest\n0,0,0,{depot}\n1,1,0,{customer}\n")
        table = vans and write("vans.csv", f"name,count,earliest,latest\n{vans}\n")
        return td.read(sites, "general", vehicles=table, **options)

    return read_day


@pytest.mark.parametrize(
    ("depot", "customer", "window"),
    [
        ("22:00,06:00", "02:00,", (26, INF)),
        ("22:00,06:00", "21:00,", (21, INF)),
        ("22:00,06:00", "09:00,", (9, INF)),
        ("22:00,06:00", ",02:00", (0, 26)),
        ("22:00,06:00", ",07:00", (0, 31)),
        ("22:00,06:00", "23:00,01:00", (23, 25)),
        ("22:00,06:00", "05:00,09:00", (29, 33)),
        ("22:00,06:00", "00:00,24:00", (0, INF)),
        ("22:00,06:00", "25:00,26:00", (25, 26)),
        ("14:00,04:00", "02:30,03:30", (26.5, 27.5)),
        ("14:00,04:00", ",12:00", (0, 12)),
        ("16:00,09:00", "07:00,08:00", (31, 32)),
        ("16:00,09:00", "17:00,07:00", (17, 31)),
        ("04:00,12:00", "22:00,06:00", (0, 6)),
        ("08:00,20:00", "18:00,02:00", (18, 26)),
        ("08:00,20:00", "05:00,07:00", (5, 7)),
        ("08:00,20:00", "12:00,00:00", (12, 24)),
        ("20:00,23:00", "01:00,02:00", (1, 2)),
        ("08:00,", "05:00,07:00", (5, 7)),
        ("14:00,", "05:00,", (5, INF)),
        ("14:00,", "02:30,03:30", (26.5, 27.5)),
        ("14:00,", "09:00,11:00", (9, 11)),
        ("22:00,", "02:00,", (26, INF)),
        ("22:00,", "07:00,08:00", (31, 32)),
        (",", "22:00,02:00", (22, 26)),
        ("2200,0600", "0200,0300", (26, 27)),
    ],
)
def test_the_depots_hours_give_a_window_its_day(read, depot, customer, window):
    sites = read(depot, customer).sites
    assert hours(sites.earliest[1], sites.latest[1]) == window


@pytest.mark.parametrize("depot", [",", "00:00,24:00", "00:00,23:59", "20:00,", ",07:00"])
def test_the_vehicles_do_where_the_depot_does_not(read, depot, tmp_path):
    problem = read(depot, "01:00,02:00", "van,1,22:00,06:00\nlate van,1,01:00,05:00")
    assert hours(problem.sites.earliest[1], problem.sites.latest[1]) == (25, 26)
    assert [hours(kind.earliest, kind.latest) for kind in scenario_of(problem).types] == [(22, 30), (25, 29)]
    result = td.solve(problem, iterations=5)
    assert "after midnight" in warned(result) and "set out at midnight" not in warned(result)
    result.save(tmp_path / "plan.json")
    assert td.validate(tmp_path / "day.csv", tmp_path / "plan.json").feasible


def test_other_vehicles_make_another_day(read):
    night = read(",", "01:00,02:00", "van,1,22:00,06:00")
    assert night.with_options(vehicles=[{"name": "van"}]).sites.earliest[1] == 60


@pytest.mark.parametrize(
    ("depot", "start", "window"), [("22:00,06:00", "01:00", (25, 30)), (",06:00", "2200", (22, 30))]
)
def test_the_start_is_on_the_depots_night(read, depot, start, window):
    sites = read(depot, start=start).sites
    assert hours(sites.earliest[0], sites.latest[0]) == window


def test_ends_the_wrong_way_round_are_no_night(read):
    with pytest.raises(td.InputError, match=r"the window of 1 closes before it opens: 17:00 to 09:00.* write 33:00"):
        read("08:00,18:00", "17:00,09:00")
    with pytest.raises(td.InputError, match="the break of the drivers closes before it opens"):
        read("08:00,18:00", break_time=30, break_earliest="13:30", break_latest="12:30")


def test_a_vehicle_whose_hours_miss_its_depots_is_named(read):
    problem = read("08:00,18:00", ",", "van,1,,\nowl,1,20:00,23:00")
    assert "no owl can set out from 0" in warned(td.solve(problem, iterations=1))


SPELLINGS = {
    "clock": ("09:30", "13:30"),
    "twelve hours": ("9:30 am", "1:30 PM"),
    "digits": ("0930", "1330"),
    "digits without their zero": ("930", "1330"),
    "with an h": ("9h30", "13h30"),
    "minutes": ("570", "810"),
    "units": ("9.5h", "48600s"),
    "seconds": ("34200", "48600"),
    "dates": ("2026-03-02T09:30:00", "2026-03-02 13:30"),
}


@pytest.mark.parametrize("first", ["08:00,18:00", "2026-03-02 08:00,2026-03-02 18:00"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_table_flag_and_field_takes_every_spelling(write, read, spelling, first):
    opens, closes = SPELLINGS[spelling]
    cells = {"earliest": opens, "latest": closes, "break": 30, "break_earliest": opens, "break_latest": closes}
    table = write("fleet.csv", f"name,{','.join(cells)}\nvan,{','.join(map(str, cells.values()))}\n")
    problem = read(first, f"{opens},{closes}")
    found = [(problem.sites.earliest[1], problem.sites.latest[1])]
    for vehicles in (table, [{"name": "van", **cells}]):
        van = scenario_of(problem.with_options(vehicles=vehicles)).types[0]
        found += [(van.earliest, van.latest), (van.rest.earliest, van.rest.latest)]
    rest = scenario_of(problem.with_options(break_time=30, break_earliest=opens, break_latest=closes)).types[0].rest
    assert {*found, (rest.earliest, rest.latest)} == {(570, 810)}
    released = write("released.csv", f"id,x (km),y (km),earliest,latest,release\n0,0,0,{first},\n1,1,0,,,{closes}\n")
    sites = td.read(released, "general", start=closes).sites
    assert sites.earliest[0] == sites.extra["release"][1] == 810


def test_a_number_in_python_or_in_a_stored_plan_is_what_it_says(read):
    problem = read("08:00,20:00", start=1000, break_time=30, break_earliest=1100, break_latest=1130)
    assert (problem.sites.earliest[0], scenario_of(problem).types[0].rest.earliest) == (1000, 1100)
    van = td.Vehicle("van", earliest=1000, latest=1130)
    assert scenario_of(problem.with_options(vehicles=[van])).types[0].latest == 1130
    assert read("08:00,20:00", start=datetime.time(9, 30)).sites.earliest[0] == 570


@pytest.mark.parametrize(
    ("flag", "column", "written", "value"),
    [
        *(("shift", "shift", written, 510) for written in ("8:30", "8h30", "8 h 30 min", "8,5 h", "8.5hrs", "510")),
        *(("capacity", "capacity", written, 1200) for written in ("1,2 t", "1.2 tonnes", "1 200 kg", "1200")),
        ("capacity", "capacity", "16 oz", 0.45359237),
        ("reload", "reload", "0:15:00", 15),
        ("hourly_cost", "hourly_cost", "0,5 €/min", 30),
        ("truck_cost", "distance_cost", "$1.609344/mi", 1),
        ("fixed_cost", "fixed_cost", "EUR 40", 40),
    ],
)
def test_a_flag_and_a_cell_take_the_same_quantities(read, write, flag, column, written, value):
    by_table = read().with_options(vehicles=write("fleet.csv", f"name\t{column}\nvan\t{written}\n"))
    by_flag = read(**{flag: written})
    assert (by_flag.options[flag], getattr(by_table.options["vehicles"][0], column)) == pytest.approx((value, value))


def test_messages_have_clock_times_and_units_and_say_how_far_over(write):
    sites = write("day.csv", "id,x (km),y (km),window,weight\n0,0,0,14:00-16:00,\n1,30,0,14:00-15:00,620\n")
    result = td.validate(sites, plan(route("010")), "vrpd", detour=1, traffic=1.01, capacity=600, shift="2h")
    assert sorted(violation.message for violation in result.violations) == [
        "truck 1 carries 620 kg, 20 kg over the limit of 600 kg",
        "truck 1 ends at 16:01, 1.2 min after it must be home at 16:00",
        "truck 1 serves 1 at 15:00, 36 s after its window closes at 15:00",
        "truck 1 takes 2 h 1.2 min, 1.2 min over the limit of 2 h",
    ]
