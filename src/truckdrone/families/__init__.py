"""The families of variants. A new one is registered by adding it to FAMILIES."""

from typing import Any

from truckdrone.families.bases import Inspection, LocationRouting, MixedFleet
from truckdrone.families.protocol import Family
from truckdrone.families.stations import PoweredStations, SteadyStations
from truckdrone.families.tandem import Tandem

FAMILIES: tuple[type[Family[Any]], ...] = (
    Tandem,
    PoweredStations,
    SteadyStations,
    Inspection,
    LocationRouting,
    MixedFleet,
)

VARIANTS = {variant: family for family in FAMILIES for variant in family.VARIANTS}
