"""A matrix as a file of roads has it."""

from dataclasses import dataclass, field

from truckdrone.model.sites import Floats
from truckdrone.model.traffic import RoadClasses


@dataclass(frozen=True)
class Matrix:
    """Rows are origins, in the order of the sites. Infinity is no road."""

    values: Floats
    dimension: str = ""  # time or distance, if the file says
    unit: str = ""  # likewise
    usual_unit: str = ""  # where it does not: the one that such files have unless another was asked for
    title: str = ""


@dataclass
class Roads:
    matrices: list[Matrix] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_from_a_router: bool = False
    is_surveyed: bool = False  # on the streets of an extract, so that its units are beyond doubt
    classes: RoadClasses | None = None
