"""The units that an instance's numbers are in."""

from dataclasses import dataclass

SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}


@dataclass(frozen=True)
class Units:
    """Names of units; empty where the input does not say. Speeds are in `distance` per `speed_time`."""

    time: str = ""
    distance: str = ""
    speed_time: str = ""

    def pace(self, speed: float) -> float:
        """The time that one unit of distance takes."""
        return (SECONDS[self.speed_time] / SECONDS[self.time] if self.speed_time else 1.0) / speed

    def of(self, dimension: str) -> str:
        speed = f"{self.distance}/{self.speed_time}" if self.speed_time else ""
        return {"time": self.time, "distance": self.distance, "speed": speed}.get(dimension, "")
