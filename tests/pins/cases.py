"""A seeded problem for each profile of the search, of a size that calls for it."""

import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import truckdrone as td
from tests.benchmarks.generated_days import write_day
from tests.helpers import ROOT
from truckdrone.variants.example_files import write_example

EXAMPLES = ROOT / "penalties" / "examples"


def _short_flights(problem, sortie):
    return max(0, sortie.airborne / 8 - 1), 0


# By profile: the example's variant and customers, and further options.
BY_PROFILE = {
    "whole penalty": ("fstsp", 30, {"penalty": EXAMPLES / "whole.c"}),
    "sorties in Python": ("fstsp", 60, {"penalty": SimpleNamespace(td_sortie_rule=_short_flights)}),
    "plain tour": ("fstsp", 400, {"drones": 0}),
    "shared tour": ("vrpd", 150, {"drones": 0, "trucks": 4, "capacity": "inf", "objective": "makespan"}),
    "plain routes, dear trucks": ("vrpd", 200, {"drones": 0, "fixed_cost": 100}),
    "plain routes": ("vrpd", 300, {"drones": 0, "fixed_cost": 0}),
    "choice of bases": ("lrphsd", 60, {}),
    "stations by cost": ("tspds", 80, {}),
    "depot drones, large": ("pdstsp", 300, {}),
    "depot drones": ("pdstsp", 120, {}),
    "both ways": ("mfstsp", 40, {}),
    "one drone, revisits": ("vrpd", 20, {"revisit": True}),
    "one drone, small": ("tspd", 15, {}),
    "one drone": ("tspd", 200, {}),
    "many drones, large": ("tspmd", 300, {}),
    "many drones": ("tspmd", 40, {}),
    "districts": ("mixed-fleet", 150, {}),
    "small fleet of several types": ("general", 12, {}),
    "fewest trucks": ("clinics", 60, {"drones": 0, "fixed_cost": 10_000}),
    "full routes": ("vrpd", 300, {"drones": 0, "fixed_cost": 10, "hourly_cost": 10}),
    "any": ("vrpd", 100, {"fixed_cost": 0, "swap_time": 2}),
}


def case_of(profile, seed=0):
    """The problem, and the settings of its solve."""
    variant, customers, options = BY_PROFILE[profile]
    rules = {name: value for name, value in options.items() if name != "penalty"}
    with tempfile.TemporaryDirectory() as folder:
        problem = td.read(write_example(variant, customers, seed, Path(folder, "case"))[-1], **rules)
    return problem, {"penalty": options.get("penalty")}


def raced_day():
    with tempfile.TemporaryDirectory() as folder:
        return td.read(write_day(Path(folder), "parcels", seed=1))


def depots_to_choose():
    with tempfile.TemporaryDirectory() as folder:
        return td.read(write_example("lrp", 100, 0, Path(folder, "case"))[-1])


def prize_clusters():
    """Four far villages of 40. The prizes of each pay for the way there, and those of any 35 do not."""
    rng = np.random.default_rng(0)
    points = np.concatenate([[0], *(75 * side + rng.random(40) + 1j * rng.random(40) for side in (1, -1, 1j, -1j))])
    prizes, vans = [np.nan, *[4.2] * 160], [td.Vehicle("van", drops=40)]
    return td.Problem.from_arrays(np.c_[points.real, points.imag], vehicles=vans, columns={"prize": prizes})
