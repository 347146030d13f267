"""Plan deliveries by trucks and drones.

The names below, and the module `truckdrone.power`, are the public interface. The modules that they come from are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from truckdrone.version import VERSION

if TYPE_CHECKING:
    from truckdrone.custom.timed_plan import TimedPlan
    from truckdrone.errors import InputError, SolverError, TruckdroneError, UnsolvableError
    from truckdrone.model.orders import Order
    from truckdrone.model.plan import Absence, Change, Job, Opening, Plan, Route, Sortie, Unserved
    from truckdrone.model.timetable import Event, Flight, Violation
    from truckdrone.model.vehicles import Vehicle
    from truckdrone.native.lkh import SolverFiles
    from truckdrone.problem import Problem, read, save_roads
    from truckdrone.report.exports import export
    from truckdrone.report.map import plot
    from truckdrone.report.missions import write_missions
    from truckdrone.report.page.write import write_report
    from truckdrone.report.risks import plot_simulation
    from truckdrone.report.sheets import write_sheets
    from truckdrone.report.simulation import Simulation, simulate
    from truckdrone.report.timeline import plot_timeline
    from truckdrone.result import Result
    from truckdrone.solving.close import validate
    from truckdrone.solving.generate import generate
    from truckdrone.solving.replanning.replan import replan
    from truckdrone.solving.run import run
    from truckdrone.solving.solve import solve
    from truckdrone.studies.benchmark import run_bench
    from truckdrone.studies.fleet_size import size_fleet
    from truckdrone.studies.front import find_front
    from truckdrone.studies.study import Study
    from truckdrone.studies.sweep import run_sweep
    from truckdrone.studies.sweep_chart import plot_sweep

__version__ = VERSION

__all__ = [
    "Absence",
    "Change",
    "Event",
    "Flight",
    "InputError",
    "Job",
    "Opening",
    "Order",
    "Plan",
    "Problem",
    "Result",
    "Route",
    "Simulation",
    "SolverError",
    "SolverFiles",
    "Sortie",
    "Study",
    "TimedPlan",
    "TruckdroneError",
    "Unserved",
    "UnsolvableError",
    "Vehicle",
    "Violation",
    "export",
    "find_front",
    "generate",
    "plot",
    "plot_simulation",
    "plot_sweep",
    "plot_timeline",
    "read",
    "replan",
    "run",
    "run_bench",
    "run_sweep",
    "save_roads",
    "simulate",
    "size_fleet",
    "solve",
    "validate",
    "write_missions",
    "write_report",
    "write_sheets",
]

# Each module is loaded when one of its names is first used, so that `truckdrone --help` does not wait for numpy.
_HOMES = {
    "studies.benchmark": ("run_bench",),
    "studies.fleet_size": ("size_fleet",),
    "studies.front": ("find_front",),
    "studies.study": ("Study",),
    "studies.sweep": ("run_sweep",),
    "studies.sweep_chart": ("plot_sweep",),
    "custom.timed_plan": ("TimedPlan",),
    "native.lkh": ("SolverFiles",),
    "errors": ("InputError", "SolverError", "TruckdroneError", "UnsolvableError"),
    "model.orders": ("Order",),
    "model.plan": ("Absence", "Change", "Job", "Opening", "Plan", "Route", "Sortie", "Unserved"),
    "model.timetable": ("Event", "Flight", "Violation"),
    "model.vehicles": ("Vehicle",),
    "solving.close": ("validate",),
    "solving.generate": ("generate",),
    "solving.run": ("run",),
    "solving.solve": ("solve",),
    "problem": ("Problem", "read", "save_roads"),
    "solving.replanning.replan": ("replan",),
    "report.exports": ("export",),
    "report.map": ("plot",),
    "report.missions": ("write_missions",),
    "report.page.write": ("write_report",),
    "report.sheets": ("write_sheets",),
    "report.risks": ("plot_simulation",),
    "report.simulation": ("Simulation", "simulate"),
    "report.timeline": ("plot_timeline",),
    "result": ("Result",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"truckdrone.{module}"), name))
    raise AttributeError(f"module 'truckdrone' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
