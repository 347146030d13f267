"""The questions that we ask Valhalla. Points are longitudes and latitudes."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.geo.streets.graph import Graph, engine
from truckdrone.model.sites import Floats

NO_PATH = "No path could be found"
AT_A_KERB = {"search_filter": {"exclude_tunnel": True}}  # a graph marks every way without stops as a tunnel


class Router:
    def __init__(self, graph: Graph, avoid_ferries: bool = False) -> None:
        self.graph, self._costing = graph, {"auto": {"exclude_ferries": avoid_ferries}}
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "settings.json")).write_text(json.dumps(graph.settings()))
            self._actor = engine().Actor(path)

    def _ask(self, action: str, places: dict[str, Floats], **more: Any) -> Any:
        """None where no two of the places are joined."""
        listed = {
            key: [{"lon": lon, "lat": lat, **AT_A_KERB} for lon, lat in points.tolist()]
            for key, points in places.items()
        }
        try:
            return getattr(self._actor, action)({"costing": "auto", "costing_options": self._costing, **listed, **more})
        except RuntimeError as error:
            if NO_PATH in str(error):
                return None
            raise InputError(f"the routing engine says: {error}") from None

    def on_road(self, points: Floats) -> Floats:
        """For each, the nearest point that a van may stop on; NaN if none is near."""
        edges = (found["edges"] for found in self._ask("locate", {"locations": points}))
        return np.array([(e[0]["correlated_lon"], e[0]["correlated_lat"]) if e else (np.nan,) * 2 for e in edges])

    def matrix(self, origins: Floats, ends: Floats) -> Floats:
        """The seconds and the kilometres, as two tables; infinite where there is no way."""
        if (reply := self._ask("matrix", {"sources": origins, "targets": ends}, verbose=False)) is None:
            return np.full((2, len(origins), len(ends)), np.inf)
        tables = np.array([reply["sources_to_targets"][name] for name in ("durations", "distances")], dtype=float)
        return np.where(np.isnan(tables), np.inf, tables)

    def shape(self, origin: Floats, end: Floats) -> Floats:
        """A straight line where there is no way."""
        try:
            from valhalla.midgard.utils import decode_polyline
        except ImportError:  # the build for Python 3.11
            from valhalla.utils.decode_polyline import decode_polyline

        ends = np.array([origin, end])
        reply = self._ask("route", {"locations": ends}, directions_type="none")
        return np.array(decode_polyline(reply["trip"]["legs"][0]["shape"])) if reply else ends

    def ferries(self, origin: Floats, end: Floats) -> list[str]:
        """The names of those on the way that have one."""
        reply = self._ask("route", {"locations": np.array([origin, end])}, directions_type="maneuvers")
        steps = reply["trip"]["legs"][0]["maneuvers"] if reply else []
        return [step["street_names"][0] for step in steps if step.get("ferry") and step.get("street_names")]
