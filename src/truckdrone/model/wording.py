"""Times and amounts for messages: on the clock where the input has one, and with their units."""

import math
import re
from dataclasses import dataclass

from truckdrone.model.clock import Clock
from truckdrone.model.units import Units


@dataclass(frozen=True)
class Wording:
    clock: Clock
    units: Units

    def amount(self, value: float, dimension: str) -> str:
        """A dimension that the input has no unit for, such as a count, gives the bare number."""
        if dimension == "time":
            return self.duration(value)
        unit = "m3" if dimension == "volume" and self.units.distance else self.units.of(dimension)
        return f"{value:.6g} {unit}".strip()

    def duration(self, time: float) -> str:
        if self.clock.unit is None or not math.isfinite(time):
            return f"{time:.6g}"
        if (seconds := time * self.clock.unit) < 60:
            return f"{seconds:.3g} s"
        hours, minutes = divmod(round(float(seconds) / 60, 1), 60)
        return " ".join([f"{hours:g} h"] * (hours > 0) + [f"{minutes:.3g} min"] * (minutes > 0))

    def moment(self, time: float) -> str:
        return self.clock.text(time) if self.clock.is_of_day and time >= 0 else self.amount(time, "") + self._unit

    @property
    def _unit(self) -> str:
        return f" {self.units.time}".rstrip()

    def over(self, value: float, limit: float, dimension: str) -> str:
        """As in "carries 620 kg, 20 kg over the limit of 600 kg"."""
        value_, excess, limit_ = (self.amount(each, dimension) for each in (value, value - limit, limit))
        return f"{value_}, {excess} over the limit of {limit_}"

    def beside(self, time: float, limit: float) -> str:
        """As in "at 15:04, 4 min after"; what the limit is comes next."""
        return f"at {self.moment(time)}, {self.duration(abs(time - limit))} {'after' if time > limit else 'before'}"


def without_folders(message: str) -> str:
    """Each file that it names keeps only its own name. A folder's may have spaces where the message begins with it."""
    message = re.sub(r"^((?:[\w ]+: )?)(?:~|\.\.?)?/[^:]*/(?=[^/:]+\.\w+[: ])", r"\1", message)
    begins, folders, ending = r"(?<![^\s'\"(])", r"(?:[^\s/:'\"(]*/)+", r"\.[a-zA-Z]\w*\b"
    message = re.sub(rf"{begins}(?=~?/\S){folders}(?=[^/]*?{ending})", "", message)
    return re.sub(rf"{begins}{folders}(?=[^/\s]*{ending})", "", message)  # but km/h is no relative path


def printable(text: str) -> str:
    """With a space for each control character."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
