"""What an analyst sees: the time that streets take, and whether the stated saving can be trusted."""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

import numpy as np

import truckdrone as td
from tests.helpers import ROOT
from truckdrone.problem import instance_of

RULES = "--capacity 150 --payload 2.3kg --endurance 25min --launch-time 1 --recovery-time 1 --fixed-cost 150"
DAYS = {150: 6, 180: 6, 220: 10, 260: 10, 300: 15}  # stops: seconds
SEEDS = range(3)
HELSINKI = (60.165, 24.937), (60.178, 24.952)


def write_city_day(path, stops, seed):
    """Fifteen kilometres across, with windows of an hour and a half."""
    rng, rows = np.random.default_rng(seed), ["id,lat,lon,weight,service,window", "Depot,48.19,11.56,,,08:00-17:00"]
    for number in range(1, stops + 1):
        lat, lon, hour = rng.uniform(48.07, 48.19), rng.uniform(11.46, 11.68), rng.integers(8, 15)
        weight, service = min(45, rng.lognormal(0.6, 1.1)), rng.choice([3, 4, 6])
        rows.append(f"stop {number},{lat:.5f},{lon:.5f},{weight:.1f},{service},{hour}:00-{hour + 1}:30")
    path.write_text("\n".join(rows) + "\n")
    return path


def command(*words, **environment):
    """The plan file, and the seconds that the whole command took."""
    with tempfile.TemporaryDirectory() as folder:
        plan, started = Path(folder, "plan.json"), time.monotonic()
        words = [sys.executable, "-m", "truckdrone", "solve", *map(str, words), "--output", plan]
        subprocess.run(words, check=True, capture_output=True, env=os.environ | environment)
        return json.loads(plan.read_text()), time.monotonic() - started


def stated_and_implied(path, seconds, seed):
    with ThreadPoolExecutor(2) as pool:
        words = [path, *RULES.split(), "--time-limit", seconds, "--workers", 1, "--seed", seed]
        (ours, _), (alone, _) = pool.map(lambda more: command(*words, *more), [[], ["--drones", 0]])
    return [1 - ours["objective"] / other["objective"] for other in (ours["truck_alone"], alone)]


def over_seeds(path, seconds):
    """The two means, and the widest difference in one run."""
    stated, implied = np.transpose([stated_and_implied(path, seconds, seed) for seed in SEEDS])
    return f"{stated.mean():.1%}", f"{implied.mean():.1%}", f"{100 * max(stated - implied, key=abs):+.1f}"


def saving(folder):
    with tempfile.TemporaryDirectory() as scratch:
        days = [(ROOT / "tests" / "cases" / "city150.csv", 6)]
        days += [(write_city_day(Path(scratch, f"{n} stops.csv"), n, seed=n), seconds) for n, seconds in DAYS.items()]
        rows = [(path.stem, f"{seconds} s", *over_seeds(path, seconds)) for path, seconds in days]
    return ["Day", "Time", "Stated", "Implied", "Widest"], rows


def streets(folder):
    extract, rows = folder / "geo" / "Helsinki.osm.pbf", []
    for stops in (12, 300):
        with tempfile.TemporaryDirectory() as scratch:
            points = np.random.default_rng(stops).uniform(*HELSINKI, (stops + 1, 2))
            np.savetxt(sites := Path(scratch, "sites.csv"), points, "%.6f", ",", header="lat,lon", comments="")
            words = [sites, "--roads", extract, "--time-limit", 1, "--report", Path(scratch, "plan.html")]
            _, seconds = command(*words, XDG_CACHE_HOME=scratch)
            with patch.dict(os.environ, XDG_CACHE_HOME=str(Path(scratch, "again"))):
                instance = instance_of(td.read(sites, roads=extract))
        times = instance.streets.graph_seconds, instance.streets.matrix_seconds, seconds
        rows.append((stops, *(f"{time:.1f} s" for time in times), int(np.isinf(instance.road_times.table()).sum())))
    return ["Stops", "Graph", "Matrix", "Whole command", "Missing roads"], rows
