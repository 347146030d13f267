"""The units that an instance's numbers are in, and quantities that bring their own."""

from dataclasses import dataclass

from truckdrone.errors import InputError

SECONDS = {"s": 1.0, "sec": 1.0, "second": 1.0, "min": 60.0, "minute": 60.0, "h": 3600.0, "hr": 3600.0, "hour": 3600.0}
METRES = {
    "m": 1.0,
    "metre": 1.0,
    "meter": 1.0,
    "cm": 0.01,
    "km": 1000.0,
    "kilometre": 1000.0,
    "kilometer": 1000.0,
    "ft": 0.3048,
    "mi": 1609.344,
    "mile": 1609.344,
    "nmi": 1852.0,
}
KILOGRAMS = {
    **dict.fromkeys(("kg", "kilo", "kilogram", "kilogramme"), 1.0),
    **dict.fromkeys(("g", "gram", "gramme"), 0.001),
    **dict.fromkeys(("t", "tonne", "ton", "tonnen"), 1000.0),
    **dict.fromkeys(("lb", "pound"), 0.45359237),
    **dict.fromkeys(("oz", "ounce"), 0.45359237 / 16),
}
CUBIC_METRES = {
    **dict.fromkeys(("m3", "cbm"), 1.0),
    **dict.fromkeys(("l", "litre", "liter", "ltr", "dm3"), 0.001),
    **dict.fromkeys(("ml", "cm3"), 1e-6),
    **dict.fromkeys(("ft3", "cuft"), 0.3048**3),
}
JOULES = {"j": 1.0, "kj": 1000.0, "wh": 3600.0, "kwh": 3.6e6}
SPEEDS = {"kmh": "km/h", "kph": "km/h", "mph": "mi/h", "mps": "m/s"} | dict.fromkeys(("kn", "kt", "knots"), "nmi/h")
EXAMPLES = {
    "time": "s, min or h",
    "distance": "m, km, ft or mi",
    "speed": "km/h, m/s or mph",
    "weight": "kg, g, t or lb",
    "volume": "m3, l or ft3",
    "energy": "J, Wh or kWh",
}


@dataclass(frozen=True)
class Units:
    """Names of units; empty where the input does not say. Speeds are in `distance` per `speed_time`, weights in kg."""

    time: str = ""
    distance: str = ""
    speed_time: str = ""

    @property
    def seconds(self) -> float:
        """In a unit of time, which is a second if unknown."""
        return SECONDS.get(self.time, 1.0)

    @property
    def metres(self) -> float:
        """In a unit of distance, which is a metre if unknown."""
        return METRES.get(self.distance, 1.0)

    @property
    def kilometres(self) -> float:
        """In a unit of distance, which for costs and energy is a km if unknown."""
        return self.metres / 1000 if self.distance else 1

    def pace(self, speed: float) -> float:
        """The time that one unit of distance takes."""
        return (SECONDS[self.speed_time] / self.seconds if self.speed_time else 1.0) / speed

    def of(self, dimension: str) -> str:
        speed = f"{self.distance}/{self.speed_time}" if self.speed_time else ""
        weight = "kg" if self.distance else ""
        known = {"time": self.time, "distance": self.distance, "speed": speed, "weight": weight, "energy": "J"}
        return known.get(dimension, "")

    def airspeed(self, speed: float) -> float:
        """In m/s."""
        return self.metres / (self.pace(speed) * self.seconds)

    def factor(self, unit: str, dimension: str) -> float:
        """What a number in `unit` must be multiplied by to be in these units."""
        given, own = (
            _size(unit, dimension),
            _size(self.of(dimension) or {"volume": "m3", "weight": "kg"}.get(dimension, ""), dimension),
        )
        if given is None:
            raise InputError(f"{unit} is no unit of {dimension}; use {EXAMPLES[dimension]}")
        if own is None:
            raise InputError(
                "the input's own numbers have no units; give a bare number, or --distance-unit for x and y"
            )
        return given / own


SI = Units("s", "m", "s")


def dimension_of(unit: str) -> str:
    """Empty if the word is no unit."""
    return next((dimension for dimension in EXAMPLES if _size(unit, dimension)), "")


def _size(unit: str, dimension: str) -> float | None:
    unit = unit.lower()
    if dimension == "speed":
        length, _, time = SPEEDS.get(unit, unit).partition("/")
        metres, seconds = _size(length, "distance"), _size(time, "time")
        return metres / seconds if metres and seconds else None
    sizes = {"time": SECONDS, "distance": METRES, "weight": KILOGRAMS, "volume": CUBIC_METRES, "energy": JOULES}[
        dimension
    ]
    return sizes.get(unit) or (sizes.get(unit.removesuffix("s")) if len(unit) > 2 else None)
