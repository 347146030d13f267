"""The compact encoding: one node a customer, split into a plan by penalties/fstsp.c or vrpd.c."""

import math

from truckdrone.model.plan import Plan, Route
from truckdrone.model.tandem import DEPOT, Tandem
from truckdrone.native.encoding import Encoding
from truckdrone.native.sections import problem_sections, typical_objective
from truckdrone.native.tours import joined

SMALL = 20  # up to this many customers, the split has no limits on its reach


def encode_compact(tandem: Tandem, start: Plan, vehicles: int) -> Encoding:
    nodes = [DEPOT, *tandem.customers]
    node_of = {tandem.sites.ids[site]: node for node, site in enumerate(nodes) if node}
    routes = [[node_of[name] for name in _order(route) if name in node_of] for route in start.routes]
    return Encoding(
        name="compact",
        penalty="fstsp" if tandem.rules.trucks == 1 else "vrpd",
        nodes=nodes,
        guide=tandem.price,
        typical_objective=typical_objective(tandem.scenario),
        sections=problem_sections(tandem.scenario) | _spans(tandem),
        tour=joined(routes, len(nodes), vehicles),
        header={"CAPACITY": tandem.rules.drones},
        lkh={"MOVE_TYPE": "3 SPECIAL", "MAX_CANDIDATES": 5},
    )


def _order(route: Route) -> list[str]:
    """Each stop, then the customers of its loops, then those of the sorties that go on from it."""
    after: dict[int, list[str]] = {}
    for sortie in sorted(route.sorties, key=lambda sortie: sortie.recover):
        after.setdefault(sortie.launch, []).extend(sortie.customers)
    return [name for position, stop in enumerate(route.stops) for name in (stop, *after.get(position, ()))]


def _spans(tandem: Tandem) -> dict[str, int]:
    count = len(tandem.customers)
    if count <= SMALL:
        return {"span": max(count, 1), "loop_span": count}
    # The slower the drone, the more stops the truck makes during a sortie; the faster, the more loops pay.
    advantage = tandem.truck.time.typical() / tandem.drone.time.typical()
    drone_only = sum(not tandem.can_drive(customer) for customer in tandem.customers)
    return {
        "span": min(30, math.ceil(8 * max(1, 1 / advantage))),
        "loop_span": min(count, 1000, int(advantage / 2.5) + drone_only),
    }
