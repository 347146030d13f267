"""What all matplotlib figures share. matplotlib is imported only when one is drawn."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from truckdrone.errors import InputError
from truckdrone.formats.saving import ensure_writable, replacing
from truckdrone.model.wording import printable
from truckdrone.problem import FileName

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def literal(text: str) -> str:
    """matplotlib would read what stands between two dollar signs as a formula."""
    return printable(text).replace("$", r"\$")


def ensure_picture(path: Path) -> None:
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(PICTURE_FORMATS)}")
    ensure_writable(path)


def new_axes(width: float, height: float, shown: bool) -> "Axes":
    """Only a figure that may be shown goes through pyplot, which keeps global state and wants a screen."""
    if shown:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def save_figure(ax: "Axes", name: FileName) -> None:
    from matplotlib import rc_context

    ensure_picture(path := Path(name))
    # Journals refuse the Type 3 fonts that matplotlib embeds by default.
    with replacing(path) as draft, rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        ax.figure.figure.savefig(draft, dpi=200, bbox_inches="tight")


def plain_frame(ax: "Axes") -> None:
    """For a chart: faint lines across, and no box round it."""
    ax.grid(axis="y", color="#eeeeee")
    ax.spines[["top", "right"]].set_visible(False)
