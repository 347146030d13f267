"""The families of variants. A new one is registered by adding it to FAMILIES."""

from typing import Any

from truckdrone.families.bases import Inspection, LocationRouting, MixedFleet
from truckdrone.families.protocol import Family
from truckdrone.families.stations import PoweredStations, SteadyStations
from truckdrone.families.tandem import Tandem
from truckdrone.model.options import options_of

FAMILIES: tuple[type[Family[Any]], ...] = (
    Tandem,
    PoweredStations,
    SteadyStations,
    Inspection,
    LocationRouting,
    MixedFleet,
)

VARIANTS = {variant: family for family in FAMILIES for variant in family.VARIANTS}

# Every rule option. Families that share a name give it the same type.
RULE_OPTIONS = {name: option for family in FAMILIES[::-1] for name, option in options_of(family.RULES).items()}
