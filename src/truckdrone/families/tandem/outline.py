"""A few customers whose tour is the outline of a good route for a truck with several drones.

Such a truck sweeps a wide band, and leaves its sides to the drones. The shortest tour of all customers doubles back
within that band, and ruin and recreate takes long to straighten it. A tour of one customer in every few does not.
"""

import numpy as np

from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan

FEWEST_CUSTOMERS = 60  # with fewer, hot annealing soon forgets its start
MOST_FOR_SEVERAL = 600  # with more, what one outline gains on another in one place it loses in the next


def outlines(setting: Setting, tour: Plan) -> list[Instance]:
    rules, sites, count = setting.rules, setting.sites, len(setting.customers)
    if rules.drones < 2 or rules.trucks > 1 or rules.objective == "cost" or count < FEWEST_CUSTOMERS:
        return []
    order = [site for name in tour.routes[0].stops if sites.kinds[site := sites.number[name]] == "customer"]
    usual = min(3 + rules.drones, 12)
    sizes = [usual] if count > MOST_FOR_SEVERAL else [usual, usual + 2, usual - 1, usual + 4, usual + 1]
    return [_outline(setting, order, size) for size in sizes]


def _outline(setting: Setting, order: list[int], size: int) -> Instance:
    """Those who cannot fly, and the middle one of each `size` who follow one another in the truck's own tour."""
    chosen = [DEPOT]
    for group in np.array_split(order, max(1, len(order) // size)):
        grounded = [site for site in group.tolist() if not setting.can_fly(site)]
        chosen += grounded or [int(group[setting.drone_time.table(group).sum(axis=0).argmin()])]
    return setting.instance.picked(chosen)
