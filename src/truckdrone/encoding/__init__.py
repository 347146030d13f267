"""Between the model and the C code: a problem as sections and a graph, plans as tours, and plans made whole again."""

from dataclasses import replace

from truckdrone.encoding.compact import encode_compact
from truckdrone.encoding.flat import encode_flat
from truckdrone.encoding.fleet import encode_bare, encode_fleet
from truckdrone.encoding.protocol import WHOLE, Encoding, Layout
from truckdrone.encoding.start import first_plan
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, as_tandem

__all__ = ["MOST_FLAT_CUSTOMERS", "WHOLE", "Encoding", "Layout", "compact_suffices", "encode", "encode_bare"]

MOST_FLAT_CUSTOMERS = 60  # beyond this, writing the points' matrix takes longer than LKH can gain from it


def compact_suffices(tandem: Tandem) -> bool:
    """Whether the compact encoding can spell every plan worth having, revisits and orders of jobs apart."""
    rules = tandem.rules
    return rules.drones == 0 or (rules.drones == rules.drops == 1 and not tandem.launch_sites)


def encode(scenario: Scenario, layout: Layout, start: Plan | None) -> Encoding:
    """With a tour as near to `start` as the encoding allows."""
    tandem = as_tandem(scenario)
    if tandem is None:
        return encode_fleet(scenario, start or Plan(()), layout.encoding == WHOLE)
    warm_up = 0.9 if tandem.is_plain_tour else 0 if start else 0.1
    start = start or first_plan(tandem)
    # Under makespan every truck helps. Under cost a spare or two are enough, and more only slow the search.
    spare = 2 if scenario.rules.objective == "cost" else len(scenario.customers)
    vehicles = min(tandem.most_trucks, len(start.routes) + spare)
    small = len(scenario.customers) <= MOST_FLAT_CUSTOMERS
    if layout.encoding == "flat" or (layout.encoding == "auto" and small and not compact_suffices(tandem)):
        return encode_flat(tandem, start, vehicles, layout.neighbours)
    return replace(encode_compact(tandem, start, vehicles), warm_up=warm_up)
