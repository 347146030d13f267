"""Which encoding spells a problem's plans as tours."""

from dataclasses import replace

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.native.compact import encode_compact
from truckdrone.native.encoding import Encoding, Layout
from truckdrone.native.first_plan import first_plan
from truckdrone.native.flat import encode_flat
from truckdrone.native.fleet import encode_fleet
from truckdrone.native.tours import is_large, spare_vehicles

MOST_FLAT_CUSTOMERS = 60  # beyond this, writing the points' matrix takes longer than LKH can gain from it
FEW_CUSTOMERS = 12


def compact_suffices(tandem: Tandem) -> bool:
    """Whether the compact encoding can spell every plan worth having, revisits and orders of jobs apart."""
    rules = tandem.rules
    return rules.drones == 0 or (rules.drones == rules.drops == 1 and not tandem.launch_sites)


def draws_up_its_own(scenario: Scenario) -> bool:
    """Whether `encode` needs no start. Its quick way with a large problem knows nothing of windows."""
    tandem = as_tandem(scenario)
    if tandem is None:
        return False
    return not (tandem.has_windows and tandem.most_trucks > 1 and is_large(tandem.truck.time, tandem.customers))


def encode(scenario: Scenario, layout: Layout, start: Plan | None) -> Encoding:
    """With a tour as near to `start` as the encoding allows."""
    tandem = as_tandem(scenario)
    if tandem is None:
        return encode_fleet(scenario, start or Plan(()), layout)
    warm_up = 0.9 if tandem.is_plain_tour else 0 if start else 0.1
    start = start or first_plan(scenario)
    vehicles = min(tandem.most_trucks, len(start.routes) + spare_vehicles(scenario, start, layout))
    chosen = usual_encoding(tandem) if layout.encoding == "auto" else layout.encoding
    if chosen == "flat":
        return encode_flat(tandem, start, vehicles, layout.neighbours)
    encoding = encode_fleet(scenario, start, layout) if chosen == "fleet" else encode_compact(tandem, start, vehicles)
    return replace(encoding, warm_up=warm_up)


def usual_encoding(tandem: Tandem) -> str:
    """Only the flat one has launch sites, and on a few customers it finds what no split does."""
    count = len(tandem.customers)
    if compact_suffices(tandem):
        return "compact"
    if count <= (MOST_FLAT_CUSTOMERS if tandem.launch_sites else FEW_CUSTOMERS):
        return "flat"
    return "compact" if tandem.rules.drones == tandem.rules.drops == 1 else "fleet"
