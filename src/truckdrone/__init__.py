"""Plan deliveries by trucks and drones.

The names below are the public interface; the modules that they come from are not.
"""

from truckdrone.errors import InputError, SolverError, TruckdroneError, UnsolvableError
from truckdrone.model.plan import Opening, Plan, Route, Sortie
from truckdrone.model.timetable import Event, Flight, Violation
from truckdrone.pipeline.close import validate
from truckdrone.pipeline.generate import SolverFiles, generate
from truckdrone.pipeline.run import run
from truckdrone.pipeline.solve import solve
from truckdrone.problem import Problem, read
from truckdrone.report.map import plot
from truckdrone.result import Result

__version__ = "0.1.0"

__all__ = [
    "Event",
    "Flight",
    "InputError",
    "Opening",
    "Plan",
    "Problem",
    "Result",
    "Route",
    "SolverError",
    "SolverFiles",
    "Sortie",
    "TruckdroneError",
    "UnsolvableError",
    "Violation",
    "generate",
    "plot",
    "read",
    "run",
    "solve",
    "validate",
]
