"""Seeded VRPLIB files for trucks alone, in a square of 1,000. No parameter of the search was chosen on them."""

from typing import NamedTuple

import numpy as np

HORIZON, SERVICE = 6000, 30


class Recipe(NamedTuple):
    customers: int
    clusters: int  # 0 spreads them evenly
    route: int  # the customers that a truck holds, about
    depot: tuple[int, int] = (500, 500)
    window: int = 0  # its width; 0 for none


RECIPES = {
    "even-300-short": Recipe(300, 0, 6),
    "clustered-500-long": Recipe(500, 6, 30, depot=(0, 0)),
    "even-900": Recipe(900, 0, 14, depot=(200, 700)),
    "clustered-3000": Recipe(3000, 25, 40),
    "windows-400-narrow": Recipe(400, 0, 15, window=200),
    "windows-1000-wide": Recipe(1000, 12, 40, window=1200),
}


def write_instance(folder, name):
    recipe = RECIPES[name]
    count, rng = recipe.customers, np.random.default_rng(recipe.customers)
    points = rng.uniform(0, 1000, (count, 2))
    if recipe.clusters:
        points = points[rng.integers(recipe.clusters, size=count)] + rng.normal(0, 50, (count, 2))
    demands = rng.integers(1, 100, count)
    head = {"NAME": name, "TYPE": "VRPTW" if recipe.window else "CVRP", "DIMENSION": count + 1}
    head |= {"EDGE_WEIGHT_TYPE": "EUC_2D", "CAPACITY": 50 * recipe.route}
    sections = {"NODE_COORD": [recipe.depot, *points.clip(0, 1000)], "DEMAND": [[0], *demands[:, None]]}
    if recipe.window:
        opens = rng.integers(750, HORIZON - 800 - recipe.window, count)
        head["SERVICE_TIME"] = SERVICE
        sections["TIME_WINDOW"] = [(0, HORIZON), *zip(opens, opens + recipe.window, strict=True)]
    lines = [f"{key} : {value}" for key, value in head.items()]
    for title, rows in sections.items():
        lines += [f"{title}_SECTION", *(" ".join(f"{v:.0f}" for v in (node, *row)) for node, row in enumerate(rows, 1))]
    (path := folder / f"{name}.vrp").write_text("\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""]))
    return path
