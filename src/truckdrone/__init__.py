"""Plan deliveries by trucks and drones.

The names below, and the module `truckdrone.power`, are the public interface. The modules that they come from are not.
"""

from truckdrone.bench.benchmark import run_bench
from truckdrone.bench.study import Study
from truckdrone.bench.sweep import plot_sweep, run_sweep
from truckdrone.custom.timed_plan import TimedPlan
from truckdrone.errors import InputError, SolverError, TruckdroneError, UnsolvableError
from truckdrone.model.plan import Opening, Plan, Route, Sortie
from truckdrone.model.timetable import Event, Flight, Violation
from truckdrone.pipeline.close import validate
from truckdrone.pipeline.generate import SolverFiles, generate
from truckdrone.pipeline.run import run
from truckdrone.pipeline.solve import solve
from truckdrone.problem import Problem, read
from truckdrone.report.exports import export
from truckdrone.report.map import plot
from truckdrone.report.page import write_report
from truckdrone.report.timeline import plot_timeline
from truckdrone.result import Result
from truckdrone.version import VERSION

__version__ = VERSION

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
    "Study",
    "TimedPlan",
    "TruckdroneError",
    "UnsolvableError",
    "Violation",
    "export",
    "generate",
    "plot",
    "plot_sweep",
    "plot_timeline",
    "read",
    "run",
    "run_bench",
    "run_sweep",
    "solve",
    "validate",
    "write_report",
]
