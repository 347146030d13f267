"""Vehicles make many trips from bases, which may have to be chosen."""

from truckdrone.families.bases.inspection import Inspection
from truckdrone.families.bases.location import LocationRouting
from truckdrone.families.bases.mixed_fleet import MixedFleet

__all__ = ["Inspection", "LocationRouting", "MixedFleet"]
