"""The mean makespan saved by stations over the grid of Kloster et al.: `python station_savings.py FILE.vrp...`.

Trucks alone get a search of their own, three times as long, so that a poor baseline cannot flatter the saving.
"""

import re
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import fmean

import truckdrone as td


def makespan(path, seconds, options):
    result = td.solve(path, variant="mtspds", time_limit=seconds, workers=1, **options)
    assert result.feasible
    return result.objective


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for path in sys.argv[1:]:
            k = int(re.search(r"-k(\d+)", path)[1])
            alone = {trucks: pool.submit(makespan, path, 3, {"trucks": trucks}) for trucks in {2, 3, 4, max(k, 4)}}
            savings = []
            for trucks, radius, drones, speed in product(alone, (8, 12, 16), (1, 2, 3), (0.5, 1, 2)):
                options = {"trucks": trucks, "station_radius": radius, "drones": drones, "drone_speed": speed}
                savings.append(
                    (pool.submit(makespan, path, 1, options | {"place_stations": 4 if k <= 6 else 6}), trucks)
                )
            print(
                path, f"{fmean(1 - ours.result() / alone[trucks].result() for ours, trucks in savings):.1%}", flush=True
            )
