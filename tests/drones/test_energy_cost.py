"""The cost of the drones' energy, the energy of all vehicles together, and a tax on that."""

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import assert_penalty_agrees_with_checker

# The truck takes 8 to b. The drone takes 5 by way of a, waits for 3, and draws 10 J in each unit of time.
SITES = {"d": (0, 0), "b": (8, 0), "a": (4, 3)}
SHEET = {"battery": 1000, "flight_time_empty": 100, "flight_time_full": 100}
PLAN = td.Plan((td.Route("truck", ("d", "b", "d"), (td.Sortie(0, 0, ("a",), 1),)),))


def problem(**options):
    return td.Problem.from_arrays(list(SITES.values()), ids=list(SITES), variant="general", **options)


@pytest.mark.parametrize("price", [0.001, "3.6/Wh", "€3600 per kWh"])
def test_flying_and_hovering_are_paid(price):
    result = td.validate(problem(**SHEET, energy_cost=price), PLAN)
    assert result.totals["energy_cost"] == pytest.approx(0.08)
    assert result.objective == pytest.approx(16 + 1 + 0.08)


def test_it_is_a_column_of_the_table_of_vehicles(write):
    fleet = "name,kind,speed,battery,flight_time_empty,flight_time_full,energy cost ($/kWh)\n"
    fleet += "truck,truck,1,,,,\ndrone,drone,2,1000,100,100,3600\n"
    assert td.validate(problem(vehicles=write("fleet.csv", fleet)), PLAN).totals["energy_cost"] == pytest.approx(0.08)


@pytest.mark.parametrize("home", ["van", "d"])
def test_dear_energy_keeps_a_drone_on_the_ground(home):
    def flown(price):
        fleet = [td.Vehicle("van"), td.Vehicle("quad", "drone", home, drops=2, **SHEET, energy_cost=price)]
        return td.solve(problem(vehicles=fleet, drone=["no", "no", "yes"]), iterations=20).flights

    assert [flight.customers for flight in flown(0.001)] == [("a",)] and not flown(1)


def test_a_sortie_takes_the_speeds_that_cost_least():
    def energy(**options):
        points, access = [(0, 0), (500, 0), (250, 3000)], ["no", "no", "only"]
        rules = {"truck_speed": 10, "drone_speed": 29, "drone_mass": 1.5, "choose_speeds": True, **options}
        day = td.Problem.from_arrays(points, drone=access, variant="general", **rules)
        return td.solve(day, iterations=10).totals["drone_energy"]

    assert energy(energy_cost=1e-4) < 0.8 * energy()


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"energy_cost": 1e-7}, "whose joules are not known"),
        ({"energy_cost": 0.3, **SHEET}, "write it like 0.30/kWh"),
        ({"energy_cost": 1e-7, "objective": "makespan", **SHEET}, "does not steer the search"),
    ],
)
def test_a_cost_that_cannot_be_meant_is_named(options, warning):
    assert any(warning in said for said in td.validate(problem(**options), PLAN).warnings)


@pytest.mark.parametrize(
    ("options", "kwh"),
    [
        ({}, 16 * 1.016 + 10 * 0.075),
        ({"truck_wh_per_km": 215, **SHEET}, 16 * 0.215 + 80 / 3.6e6),
        ({"drone_wh_per_km": 50, **SHEET}, 16 * 1.016 + 10 * 0.05),
    ],
)
def test_the_tax_is_on_the_energy_of_all_vehicles(options, kwh):
    result = td.validate(problem(energy_tax=2, **options), PLAN)
    assert result.totals["energy"] == pytest.approx(kwh)
    assert result.objective == pytest.approx(17 + 2 * kwh)


def test_energy_is_not_counted_unless_it_is_asked_for():
    assert "energy" not in td.validate(problem(), PLAN).totals


def test_taking_off_and_landing_draw_nothing():
    """The battery lasts for 6, and the way to a and back takes 5."""
    sheet = {"battery": 60, "flight_time_empty": 6, "flight_time_full": 6, "launch_time": 1, "recovery_time": 1}
    fleet = [td.Vehicle("van"), td.Vehicle("quad", "drone", "d", **sheet, energy_cost=0.001)]
    day = problem(vehicles=fleet, drone=["no", "no", "only"])
    assert_penalty_agrees_with_checker(day, "compact", np.random.default_rng(0))
    assert td.solve(day, iterations=10).totals["energy_cost"] == pytest.approx(0.05)
