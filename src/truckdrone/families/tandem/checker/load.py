"""What a sortie may carry, and a truck with its drones."""

from truckdrone.families.tandem.checker.journey import Journey, name_of


def check(journey: Journey) -> None:
    rules, sites, ledger = journey.rules, journey.sites, journey.ledger
    load = float(journey.setting.weight[journey.served].sum())
    for sortie in journey.route.sorties:
        weight = sum(float(sites.weight[sites.number[name]]) for name in sortie.customers)
        ledger.limit("payload", f"{name_of(sortie)} carries", weight, rules.payload)
        load += weight
    ledger.limit("capacity", f"{journey.truck} carries", load, rules.capacity)
