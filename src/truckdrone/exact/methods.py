"""Which exact method takes a scenario."""

from truckdrone.exact import bases, stations, tandem
from truckdrone.exact.proof import Prover, refuse
from truckdrone.model.scenario import Scenario
from truckdrone.model.supported import unsupported

# Each has the rules that are `SUPPORTED`, `misfits(scenario)` for mixes of those that are not, and `prover(scenario)`.
METHODS = (tandem, stations, bases)


def prover_for(scenario: Scenario) -> Prover:
    """Raises InputError if there is none, and names what keeps the nearest one out."""
    lacking = {method: unsupported(scenario, method.SUPPORTED) for method in METHODS}
    nearest = min(METHODS, key=lambda method: len(lacking[method]))
    refuse(lacking[nearest] or nearest.misfits(scenario))
    prover: Prover = nearest.prover(scenario)
    return prover
