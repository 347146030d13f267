"""Murray and Raj's rules."""

import math

import pytest

import truckdrone as td
from tests.helpers import plan, route
from truckdrone.problem import scenario_of

LOCATIONS = "% nodeID, nodeType, lat, lon, alt, weight\n0,0,0,0,0,-1\n1,1,0,0.01,0,100\n2,1,0.01,0,0,5\n3,1,0,0,0,1\n"
VEHICLES = "% a remark\n1,1,-1,-1,-1,-1,-1,-1,-1,-1,30,-1,NA\n2,2,10,20,5,180,50,5,60,30,60,{},low\n"


@pytest.fixture
def folder(write):
    roads = "".join(f"{a},{b},{600 * (a != b)},{5000 * (a != b)}\n" for a in range(4) for b in range(4))
    write("set/one/tbl_truck_travel_data_PG.csv", roads)
    return write("set/one/tbl_locations.csv", LOCATIONS).parent


def test_a_leg_climbs_turns_follows_the_great_circle_and_descends(folder):
    result = td.validate(td.read(folder, drone_type=103), plan(route("0130", (0, "2", 3))))
    out = next(event for event in result.timetable if event.action == "fly")
    seconds = 50 / 7.8232 + 0.5 + 6_378_100 * math.radians(0.01) / 15.6464 + 50 / 3.9116
    assert (result.problem.variant, out.start, out.end) == ("mfstsp", 1, pytest.approx(1 + seconds / 60))
    assert result.flights[0].limit == 291_094


def test_a_leg_of_no_length_takes_nothing_and_a_drone_hovers_until_its_recovery_begins(folder):
    result = td.validate(td.read(folder, "mfstsp"), plan(route("0120", (0, "3", 3))))
    assert result.feasible and result.objective == pytest.approx(1 + 30 + 1 + 0.5)
    assert result.flights[0].used == pytest.approx((1800 + 60 - 60) * 175.92, rel=1e-4)


def test_the_files_beside_the_folder_come_first_and_a_flag_before_them(folder, write):
    write("set/tbl_vehicles_7.csv", VEHICLES.format(1234))
    write("set/tbl_vehicles_101.csv", VEHICLES.format("much"))
    drone = scenario_of(td.read(folder, drone_type=7, altitude=20)).types[0].carried[0]
    assert (drone.battery, drone.power.rotor.climb_time, drone.speeds.levels) == (1234, 3, pytest.approx((20,)))
    with pytest.raises(td.InputError, match=r"tbl_vehicles_101.csv: line 3: batteryPower should be a number"):
        td.read(folder, "mfstsp")
    with pytest.raises(td.InputError, match="cannot be 8; choose from 7, 101, 102, 103, 104"):
        td.read(folder, drone_type=8)


def test_a_stored_plan_can_be_checked_for_another_type(folder, tmp_path):
    td.validate(td.read(folder, drone_type=102), plan(route("0120", (0, "3", 3)))).save(tmp_path / "plan.json")
    assert td.validate(folder, tmp_path / "plan.json").feasible
    assert td.validate(folder, tmp_path / "plan.json", drone_type=103).violations[0].rule == "battery"


@pytest.mark.parametrize(("drones", "optimum"), [(1, 56.812), (2, 54.293)])
def test_published_optima(benchmarks, drones, optimum):
    result = td.solve(benchmarks / "murray-raj/20170608T121355407419", drone_type=101, drones=drones, iterations=300)
    assert result.objective == pytest.approx(optimum, rel=1e-4)
