"""A few customers whose tour is the outline of a good route for a truck with several drones.

Such a truck sweeps a wide band, and leaves its sides to the drones. The shortest tour of all customers doubles back
within that band, and ruin and recreate takes long to straighten it. A tour of one customer in every few does not.
"""

import numpy as np

from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan

FEWEST_CUSTOMERS = 60  # with fewer, hot annealing soon forgets its start


def outline(setting: Setting, tour: Plan) -> Instance | None:
    """Those who cannot fly, and the middle one of each few who follow one another in the truck's own `tour`."""
    rules, sites = setting.rules, setting.sites
    if rules.drones < 2 or rules.trucks > 1 or rules.objective == "cost" or len(setting.customers) < FEWEST_CUSTOMERS:
        return None
    order = [site for name in tour.routes[0].stops if sites.kinds[site := sites.number[name]] == "customer"]
    chosen = [DEPOT]
    for group in np.array_split(order, max(1, len(order) // min(3 + rules.drones, 12))):
        grounded = [site for site in group.tolist() if not setting.can_fly(site)]
        chosen += grounded or [int(group[setting.drone_time.table(group).sum(axis=0).argmin()])]
    return setting.instance.picked(chosen)
