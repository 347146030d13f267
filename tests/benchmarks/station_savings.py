"""The mean makespan saved by stations over the grid of Kloster et al.

Trucks alone get a search of their own, three times as long, so that a poor baseline cannot flatter the saving.
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import fmean

import truckdrone as td

FILES = ["A-n34-k5", "E-n51-k5", "P-n40-k5", "B-n50-k7"]


def makespan(path, seconds, options):
    result = td.solve(path, variant="mtspds", time_limit=seconds, workers=1, **options)
    assert result.feasible
    return result.objective


def mean_saving(path, pool):
    k = int(path.stem.rpartition("-k")[2])
    alone = {trucks: pool.submit(makespan, path, 3, {"trucks": trucks}) for trucks in {2, 3, 4, max(k, 4)}}
    pairs = []
    for trucks, radius, drones, speed in product(alone, (8, 12, 16), (1, 2, 3), (0.5, 1, 2)):
        options = {"trucks": trucks, "station_radius": radius, "drones": drones, "drone_speed": speed}
        pairs.append((pool.submit(makespan, path, 1, options | {"place_stations": 4 if k <= 6 else 6}), alone[trucks]))
    return fmean(1 - ours.result() / baseline.result() for ours, baseline in pairs)


def table(folder):
    files = folder / "cvrplib"
    published = dict(line.split(",") for line in (files / "mtspds-savings.csv").read_text().split())
    with ProcessPoolExecutor(2) as pool:
        rows = [(name, f"{mean_saving(files / f'{name}.vrp', pool):.1%}", f"{published[name]}%") for name in FILES]
    return ["File", "Our saving", "Their saving"], rows
