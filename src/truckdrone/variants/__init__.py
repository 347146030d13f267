"""The variants: each is a preset of the one model. A new one is registered by adding it to PRESETS."""

from typing import Any

from truckdrone.model.options import options_of
from truckdrone.variants.general import General
from truckdrone.variants.inspection import Inspection
from truckdrone.variants.location import LocationRouting
from truckdrone.variants.mfstsp import MurrayRaj
from truckdrone.variants.mixed_fleet import MixedFleet
from truckdrone.variants.preset import Preset
from truckdrone.variants.stations import DepotDrones, PoweredStations, SteadyStations
from truckdrone.variants.tandem import TrucksWithDrones

PRESETS: tuple[type[Preset[Any]], ...] = (
    TrucksWithDrones,
    MurrayRaj,
    PoweredStations,
    SteadyStations,
    Inspection,
    LocationRouting,
    MixedFleet,
    DepotDrones,
    General,
)

VARIANTS = {variant: preset for preset in PRESETS for variant in preset.VARIANTS}

# Every rule option. Presets that share a name give it the same type.
RULE_OPTIONS = {name: option for preset in PRESETS[::-1] for name, option in options_of(preset.OPTIONS).items()}
