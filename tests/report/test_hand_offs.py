"""Routes for a navigation device and missions for a drone, as gpxpy and pymavlink read them."""

import csv
import datetime
import json
from dataclasses import replace
from itertools import pairwise

import gpxpy
import pytest
import shapely
from pymavlink import mavutil, mavwp

import truckdrone as td
from tests.helpers import INSTANCES, NASTY, plan, route
from truckdrone.report.days import days_of

STOPS = """id,lat,lon,service,earliest,latest
d,48,11,,2031-03-04T08:00+01:00,2031-03-04T18:00+01:00
a,48,11.02,4
b,48.04,11.02,1,2031-03-04T08:20+01:00
c,48,11.04,2
"""
ZONE = shapely.box(11.015, 48.015, 11.023, 48.02)
MAV = mavutil.mavlink


@pytest.fixture
def day(write):
    zones = write("zones.geojson", json.dumps(shapely.geometry.mapping(ZONE)))
    problem = td.read(write("stops.csv", STOPS), "general", no_fly=zones, altitude=70)
    return td.validate(problem, plan(route("dacd", (1, "b", 2))))


def mission(path):
    loader = mavwp.MAVWPLoader()
    return [loader.wp(number) for number in range(loader.load(str(path)))]


def test_a_route_has_its_stops_by_name_with_their_times(day, tmp_path):
    td.export(day, tmp_path / "day.gpx")
    [van] = gpxpy.parse((tmp_path / "day.gpx").read_text()).routes
    assert van.name == "truck 1"
    assert [(point.name, point.longitude) for point in van.points] == [
        ("d", 11),
        ("1 a", 11.02),
        ("2 c", 11.04),
        ("d", 11),
    ]
    opens = datetime.datetime(2031, 3, 4, 7, tzinfo=datetime.UTC)
    arrivals = [480, *(event.end for event in day.timetable if event.action == "drive")]
    assert [480 + (point.time - opens).total_seconds() / 60 for point in van.points] == pytest.approx(
        arrivals, abs=0.02
    )
    assert "Launch drone 0 with the parcel for b" in van.points[1].description


def test_a_mission_takes_off_goes_round_the_zone_waits_drops_and_lands(day, tmp_path):
    td.write_missions(day, tmp_path / "missions")
    [listed] = csv.DictReader((tmp_path / "missions" / "missions.csv").read_text().splitlines())
    assert [listed[key] for key in ("drone", "from", "to", "lands at")] == ["truck 1 drone 0", "a", "b", "c"]
    _, *items = mission(tmp_path / "missions" / listed["file"])
    assert [(item.command, item.x, item.y, item.z) for item in items if item.command != MAV.MAV_CMD_NAV_WAYPOINT] == [
        (MAV.MAV_CMD_NAV_TAKEOFF, 48, 11.02, 70),
        (MAV.MAV_CMD_NAV_LOITER_TIME, 48.04, 11.02, 70),
        (MAV.MAV_CMD_NAV_PAYLOAD_PLACE, 48.04, 11.02, 70),
        (MAV.MAV_CMD_NAV_LAND, 48, 11.04, 0),
    ]
    assert {(item.frame, item.z) for item in items[:-1]} == {(MAV.MAV_FRAME_GLOBAL_RELATIVE_ALT, 70)}
    legs = [shapely.LineString([(a.y, a.x), (b.y, b.x)]) for a, b in pairwise(items)]
    assert not any(leg.intersects(ZONE.buffer(-1e-6)) for leg in legs)
    wait = next(event for event in day.timetable if (event.action, event.site) == ("wait", "b"))
    assert max(item.param1 for item in items) == pytest.approx(60 * (wait.end - wait.start), abs=0.1)


def commands(result, folder):
    td.write_missions(result, folder)
    return [item.command for item in mission(next(folder.glob("001*")))[2:-1]]


def test_a_drone_waits_for_what_it_is_to_take_back_and_its_driver_is_told(write, tmp_path):
    stops = write("stops.csv", "id,lat,lon,weight,pickup\nd,48,11\na,48,11.02,3\nb,48.01,11,1,0.5\n")
    result = td.validate(td.read(stops, "general", altitude=40), plan(route("dad", (0, "b", 1))))
    assert commands(result, tmp_path)[1:3] == [MAV.MAV_CMD_NAV_PAYLOAD_PLACE, MAV.MAV_CMD_NAV_LOITER_TIME]
    [van] = days_of(result)
    assert [step.words for step in van.steps if "drone 0 " in step.words or "back from" in step.words] == [
        "Launch drone 0 with the parcel for b, to collect 0.5 kg there; it lands at a",
        "Recover drone 0, back from b, and take 0.5 kg from it",
    ]
    assert van.load == 4  # with the parcel that is launched from the depot


def test_a_delivery_at_the_place_of_the_recovery_is_in_the_mission(write, tmp_path):
    stops, orders = (
        write("stops.csv", "id,lat,lon\nd,48,11\na,48,11.02\nb,48.01,11\n"),
        [td.Order("o", "b", "a", service=1), td.Order("p", None, "a")],
    )
    jobs = td.Job(0, "launch", 0), td.Job(1, "serve", order="p"), td.Job(1, "recover", 0)
    flown = td.Route("truck", tuple("dad"), (td.Sortie(0, 0, ("b", "a"), 1, orders=("o", "o")),), jobs)
    result = td.validate(td.read(stops, orders=orders, altitude=40), plan(flown))
    assert commands(result, tmp_path)[-2:] == [MAV.MAV_CMD_NAV_WAYPOINT, MAV.MAV_CMD_NAV_PAYLOAD_PLACE]


def test_after_a_replan_a_route_begins_where_its_van_is(day, tmp_path):
    td.export(td.replan(day.problem, day, now=490, iterations=1), tmp_path / "day.gpx")
    [van] = gpxpy.parse((tmp_path / "day.gpx").read_text()).routes
    assert [point.name for point in van.points] == ["2 c", "d"]


def test_drones_with_routes_of_their_own_get_a_mission_for_each_flight(cli, tmp_path):
    cli("example", "clinics", "--customers", 6, "--out", "day")
    done = cli("solve", "day.toml", "--iterations", 5, "-o", "plan.json", "--missions", "fly", "--export", "day.gpx")
    flights = json.loads((tmp_path / "plan.json").read_text())["flights"]
    missions = [mission(path) for path in (tmp_path / "fly").glob("*.waypoints")]
    assert done.exit_code == 0 and len(missions) == len(flights) > 0
    assert {(own[1].command, own[-1].command) for own in missions} == {(MAV.MAV_CMD_NAV_TAKEOFF, MAV.MAV_CMD_NAV_LAND)}


def test_names_stay_text_and_make_no_paths(write, tmp_path):
    stops = write("stops.csv", f"id,lat,lon\nd,48,11\n{NASTY[0]}\x01,48,11.01\n{NASTY[1]},48.01,11\n")
    name, ids = "../../=van </name>", td.read(stops).sites.ids
    problem = td.read(stops, vehicles=[td.Vehicle(name, count=1), td.Vehicle("quad", "drone", name)])
    result = td.validate(problem, plan(route([*ids[:2], "d"], (0, ids[2:], 1), vehicle=name)))
    td.export(result, tmp_path / "day.gpx")
    [van] = gpxpy.parse((tmp_path / "day.gpx").read_text()).routes
    assert (van.name, van.points[1].name.strip()) == (name, f"1 {NASTY[0]}")
    with pytest.warns(UserWarning, match="cruises at 50 m"):
        td.write_missions(result, folder := tmp_path / "missions")
    assert sorted(path.name for path in folder.iterdir()) == ["001_van-name-drone-0.waypoints", "missions.csv"]
    assert f",'{NASTY[1]}," in (folder / "missions.csv").read_text()


def test_missions_of_another_plan_are_named_and_a_broken_plan_gets_none(day, write, tmp_path):
    old = write("missions/002_van-9.waypoints", "old")
    with pytest.warns(UserWarning, match="another plan: 002_van-9"):
        td.write_missions(day, old.parent)
    assert old.read_text() == "old"
    with pytest.raises(td.InputError, match="breaks a rule; do not fly what is there"):
        td.write_missions(replace(day, violations=(td.Violation("battery", "is empty"),)), old.parent)


@pytest.mark.parametrize("output", [("--missions", "fly"), ("--export", "day.gpx")])
def test_sites_in_a_plane_are_refused_before_the_search(cli, output):
    done = cli("solve", INSTANCES / "fstsp.toml", "--iterations", 10**9, *output)
    assert done.exit_code == 2 and f"{output[1]}: this needs sites with lat and lon" in done.stderr
