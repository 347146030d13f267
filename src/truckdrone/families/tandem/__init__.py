"""Drones ride on trucks."""

from truckdrone.families.tandem.family import Tandem

__all__ = ["Tandem"]
