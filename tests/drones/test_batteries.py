"""Sorties worked by hand. Without units, distances are metres and times are seconds."""

import csv
import json
from dataclasses import replace

import pytest

import truckdrone as td
from tests.helpers import INSTANCES, broken, plan, route, scattered
from truckdrone.power import Multirotor
from truckdrone.problem import scenario_of

# The truck drives 0, 1, 2, 0. From 1 the drone has 30 to customer 3, 40 from there to 2, and 20 from 3 to 4.
POINTS = [(-10, 0), (0, 0), (50, 0), (18, 24), (18, 44)]
SHEET = {"flight_time_empty": 200, "flight_time_full": 100, "payload": 4, "battery": 1000}  # 5 W, and 1.25 more a kg
ONE = route("0120", (1, "3", 2))


def check(*routes, sites=4, **details):
    details = {"variant": "general", "weight": [0, 0, 0, 2, 1][:sites], **details}
    return td.validate(td.Problem.from_arrays(POINTS[:sites], **details), plan(*routes))


def energy(result):
    [flight] = result.flights
    return flight.details["energy"]


def test_a_data_sheet_draws_by_the_weight_on_board_and_for_waiting():
    result = check(ONE, **SHEET, launch_time=7, recovery_time=9, drone_service=4)
    # It is at 2 after 15 + 4 + 20, and the truck after 50.
    assert energy(result) == pytest.approx(15 * 7.5 + 20 * 5 + 11 * 5)
    assert result.flights[0].details["energy_left"] == pytest.approx(1000 - 267.5)
    assert result.totals["drone_energy"] == pytest.approx(267.5)
    left = [(e.action, e.battery_left) for e in result.timetable if e.battery_left is not None]
    assert left == [("fly", 0.8875), ("serve", 0.8875), ("fly", 0.7875), ("wait", pytest.approx(0.7325))]


def test_ranges_are_flight_times_at_the_drones_speed():
    assert energy(check(ONE, range_empty=400, range_full=200, payload=4, battery=1000)) == energy(check(ONE, **SHEET))


def test_without_its_size_a_battery_is_counted_in_shares():
    result = check(ONE, **SHEET | {"battery": None})
    assert result.flights[0].details == pytest.approx({"battery_left": 1 - (112.5 + 100 + 75) / 1000})
    assert "drone_energy" not in result.totals


def test_the_weight_falls_with_each_drop_and_rises_with_a_pickup():
    two = route("0120", (1, "34", 2))
    result = check(two, sites=5, **SHEET, drops=2, truck_speed=9, columns={"pickup": [0, 0, 0, 0, 4]})
    assert energy(result) == pytest.approx(15 * 8.75 + 10 * 6.25 + (32**2 + 44**2) ** 0.5 / 2 * 10)


def test_a_drone_waits_for_a_window_with_its_parcel_unless_its_launch_is_held_back():
    window = {**SHEET, "earliest": [0, 0, 0, 65], "truck_speed": 10}
    assert energy(check(ONE, **window)) == pytest.approx((65 - 1) * 7.5 + 100)
    jobs = (td.Job(1, "serve"), td.Job(1, "launch", 0, 50), td.Job(2, "serve"), td.Job(2, "recover", 0))
    assert energy(check(replace(ONE, jobs=jobs), **window)) == pytest.approx(15 * 7.5 + 100)


def test_a_drone_that_may_land_to_wait_does_not_hover():
    assert energy(check(ONE, **SHEET, endurance_kind="flight")) == pytest.approx(212.5)


@pytest.mark.parametrize(("reserve", "rules"), [(0.71, set()), ("72%", {"battery"})])
def test_the_reserve_must_be_left(reserve, rules):
    assert broken(check(ONE, **SHEET, reserve=reserve)) == rules  # it uses 28.75%


def test_the_multirotor_climbs_turns_cruises_descends_and_hovers():
    rotor = Multirotor(mass=2, climb_speed=4, descent_speed=2)
    cells = {"drone_mass": 2, "altitude": 8, "climb_speed": 4, "descent_speed": 2, "turn_time": 0.5}
    result = check(ONE, battery="1kWh", drone_speed=10, **cells)

    def leg(weight, seconds):
        return (
            2.5 * rotor.climb_power(weight) + seconds * rotor.cruise_power(weight, 10) + 4 * rotor.descent_power(weight)
        )

    assert energy(result) == pytest.approx(leg(2, 3) + leg(0, 4) + (50 - 9.5 - 10.5) * rotor.hover_power(0))
    assert result.flights[0].limit == 3.6e6


def test_a_swap_holds_up_that_drones_next_launch_and_not_the_driver():
    twice = route("0120", (0, "4", 1), (1, "3", 2))
    jobs = [td.Job(0, "launch", 0), td.Job(1, "recover", 0), td.Job(1, "serve"), td.Job(1, "launch", 1)]
    twice = replace(twice, jobs=(*jobs, td.Job(2, "serve"), td.Job(2, "recover", 1)))
    spans = [check(twice, sites=5, truck_service=6, swap_time=time).totals["makespan"] for time in (0, 6, 10)]
    assert spans == pytest.approx([spans[0], spans[0], spans[0] + 4])


def test_a_drone_at_a_depot_swaps_between_its_trips():
    problem = td.Problem.from_arrays(POINTS[:3], variant="pdstsp", drone=["yes", "only", "only"], swap_time=7)
    assert td.solve(problem, iterations=5).objective == pytest.approx(10 + 7 + 60)


def test_chosen_speeds_reach_a_customer_whom_the_top_speed_does_not():
    rules = {"drone": ["yes", "yes", "only"], "drone_speed": 30, "truck_speed": 10, "battery": 110_000}
    problem = td.Problem.from_arrays([(0, 0), (1000, 0), (500, 2500)], **rules)
    with pytest.raises(td.UnsolvableError, match=r"2 needs a drone, and at least \d+% of what its battery"):
        td.solve(problem, iterations=5)
    result = td.solve(problem, choose_speeds=True, iterations=20)
    [sortie] = result.plan.routes[0].sorties
    assert result.feasible and 5 < min(sortie.speeds) < 30
    slower = plan(replace(result.plan.routes[0], sorties=(replace(sortie, speeds=(11.0, 11.0)),)))
    assert "speed" in broken(td.validate(result.problem, slower))


def test_unlike_drones_on_one_truck_each_take_what_suits_them():
    fleet = [
        td.Vehicle("van", count=1),
        td.Vehicle("swift", "drone", speed=9, capacity=1, distance_cost=0.1),
        td.Vehicle("ox", "drone", speed=2, capacity=5, distance_cost=0.2),
    ]
    drone = ["yes", "no", "no", "only", "only"]
    problem = td.Problem.from_arrays(POINTS, weight=[0, 0, 0, 2, 1], drone=drone, vehicles=fleet)
    result = td.solve(problem, iterations=20)
    assert {s.customers: s.type for s in result.plan.routes[0].sorties} == {("3",): "ox", ("4",): "swift"}
    assert {"van 1 drone ox 0", "van 1 drone swift 0"} < {event.vehicle for event in result.timetable}


@pytest.mark.parametrize("variant", ["fstsp", "vrpd", "tspds", "mtspds", "pdsvrp", "lrphsd", "mixed-fleet", "general"])
def test_the_one_rule_holds_in_every_variant(variant):
    dear_roads = {"truck_cost": 100, "objective": "cost"} if variant in ("mtspds", "pdsvrp", "general") else {}
    free = td.solve(INSTANCES / f"{variant}.toml", iterations=60, search="anneal", **dear_roads)
    longest = max(flight.end - flight.start for flight in free.flights)
    sheet = {"flight_time_empty": 0.9 * longest, "flight_time_full": 0.9 * longest, "allow_unserved": True}
    sheet |= {"drone_speed": 20} if variant == "tspds" else {}
    result = td.solve(free.problem, iterations=5, search="anneal", **sheet)
    assert result.feasible and result.flights
    for flight in result.flights:
        aloft = (e for e in result.timetable if e.vehicle == flight.vehicle and flight.start <= e.start < flight.end)
        used = sum(event.end - event.start for event in aloft if event.action in ("fly", "wait")) / (0.9 * longest)
        assert 0 <= flight.details["battery_left"] == pytest.approx(1 - used)


def test_the_table_of_vehicles_takes_both_descriptions_with_their_units(write):
    sites = write("sites.csv", "id,lat,lon\nd,48,11\na,48.01,11\n")
    text = (
        "name,payload,battery (Wh),reserve,swap time,range empty,range_full (km),altitude,choose speeds\nvan,,,,,,,,\n"
    )
    text += "drone a,2,500,20%,90s,12mi,9,,\ndrone b,,1kWh,0.1,2,,,300ft,yes\n"
    sheet, rotor = scenario_of(td.read(sites, vehicles=write("fleet.csv", text))).types[0].carried
    assert (sheet.battery, sheet.swap_time, rotor.battery, rotor.swap_time) == pytest.approx((1.44e6, 1.5, 3.24e6, 2))
    assert sheet.power.of_leg(2, 9, 0) == pytest.approx(1.8e6)  # 9 km at 60 km/h
    assert (rotor.power.rotor.altitude, len(rotor.speeds)) == (pytest.approx(91.44), 12)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"range_empty": 5}, "needs both --range-empty and --range-full"),
        ({"range_empty": 5, "range_full": 6}, "are they swapped"),
        ({"range_empty": 5, "range_full": 4, "weight": 1}, "needs the payload"),
        ({"range_empty": 5, "range_full": 4, "flight_time_full": 3}, "not both"),
        ({"range_empty": 5, "range_full": 5, "drone_mass": 3}, "leave out --drone-mass"),
        ({"reserve": 20}, "like 0.2, or a percentage"),
        ({"battery": "5kg"}, "use J, Wh or kWh"),
        ({"speed_levels": "30 40"}, "none is under its own 2 m/s"),
        ({"speed_levels": "1,5"}, "is unclear"),
        ({"speed_levels": "3 x"}, "--speed-levels cannot be 'x'"),
    ],
)
def test_a_drone_that_is_described_wrongly_is_refused(options, said):
    with pytest.raises(td.InputError, match=said):
        scattered(3, **options)


def test_a_misspelt_column_is_named_with_the_fault_that_it_causes(write):
    fleet = write("fleet.csv", "name,range_empty,range_ful\nvan,,\ndrone,9,7\n")
    with pytest.raises(td.InputError, match=r"drone: .* and the column range_full; .*'range_ful' is not used"):
        scattered(3, vehicles=fleet)


@pytest.mark.parametrize(
    ("variant", "options", "said"),
    [
        ("mfstsp", {"battery": 600}, "a battery of 600 J seems too small"),
        ("tspds", {"battery": 6000}, "a battery of 6,000 J seems too small"),
        ("fstsp", {"battery": "1kWh"}, "climb and descent add 30 to each leg"),
        ("fstsp", {"reserve": 0.2}, "a reserve does nothing"),
    ],
)
def test_a_likely_slip_gets_a_warning(variant, options, said):
    [warning] = td.solve(INSTANCES / f"{variant}.toml", iterations=1, search="anneal", **options).warnings
    assert said in warning


@pytest.mark.parametrize("options", [{"battery": 1e5}, {"swap_time": 3}, {"choose_speeds": True}])
def test_a_proof_refuses_what_it_does_not_model(options):
    with pytest.raises(td.InputError, match="does not cover"):
        td.solve(scattered(3, **options), search="exact")


def test_the_plan_file_the_timetable_and_the_report_give_the_energy(cli, tmp_path):
    outputs = ("-o", "plan.json", "--export", "day.csv", "--report", "page.html")
    said = cli("solve", INSTANCES / "mfstsp.toml", "--iterations", 3, *outputs).stdout
    flight = json.loads((tmp_path / "plan.json").read_text())["flights"][0]["details"]
    assert flight["energy"] + flight["energy_left"] == pytest.approx(457_503)
    with (tmp_path / "day.csv").open(encoding="utf-8-sig") as file:
        readings = [(row["energy used (J)"], row["battery left (%)"]) for row in csv.DictReader(file)]
    expected = pytest.approx((flight["energy"], 100 * flight["battery_left"]), rel=1e-5)
    assert expected in [(float(used), float(left)) for used, left in readings if used]
    assert "a sortie leaves" in said
    assert f"leaves {flight['battery_left']:.1%} of the battery" in (tmp_path / "page.html").read_text()


def test_a_swap_that_takes_next_to_no_time_costs_next_to_nothing():
    free, swapping = (td.solve(scattered(80, drones=2), swap_time=time, iterations=400) for time in (0, 1e-6))
    assert swapping.feasible and swapping.objective <= 1.04 * free.objective
