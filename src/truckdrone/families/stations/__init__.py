"""Trucks supply stations, whose drones or robots fly round trips."""

from truckdrone.families.stations.family import PoweredStations, SteadyStations

__all__ = ["PoweredStations", "SteadyStations"]
