"""Valhalla's graph of an extract. It is built once for each content and truck, and kept in the cache."""

import hashlib
import json
import signal
import subprocess
import tempfile
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from truckdrone import progress
from truckdrone.cache import cache_folder
from truckdrone.errors import InputError
from truckdrone.geo.streets.extract import DAMAGED, read_extract
from truckdrone.geo.streets.lines import Lines
from truckdrone.geo.streets.source import Source
from truckdrone.model.options import options_of
from truckdrone.model.streets import Driving

LAYOUT = 2  # of a graph's folder, and of what goes into it
# What the builder says as it gets on.
STAGES = ("Parsing relations", "Parsing nodes", "Sorting graph", "Enhancing", "GraphFilter", "Hierarchy", "Validating")


def engine() -> Any:
    try:
        import osmium  # noqa: F401
        import valhalla
    except ImportError:
        raise InputError(
            "an OpenStreetMap extract needs the extra `streets`: make streets, or pip install '.[streets]'"
        ) from None
    return valhalla


@dataclass(frozen=True)
class Graph:
    folder: Path

    @classmethod
    def of(cls, extract: Path, driving: Driving) -> Self:
        """Ferries are in every graph; a router avoids them."""
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
        options = [getattr(driving, name) for name in options_of(Driving) if name != "avoid_ferries"]
        digest.update(f"{LAYOUT} {engine().__version__} {options}".encode())
        graph = cls(cache_folder("streets") / digest.hexdigest()[:24])
        if not graph.folder.is_dir():
            try:
                graph._keep_built(extract, driving)
            except OSError as error:
                raise InputError(
                    f"its graph cannot be kept in {graph.folder.parent}: {error.strerror}; set XDG_CACHE_HOME"
                ) from None
        return graph

    @cached_property
    def lines(self) -> Lines:
        return Lines.load(self.folder / "lines.npz")

    @property
    def has_ferries(self) -> bool:
        return (self.folder / "ferries").exists()

    def settings(self) -> dict[str, Any]:
        """For cars and vans alone. Dijkstra's algorithm is exact, where the hierarchical one misses some ways."""
        settings: dict[str, Any] = deepcopy(engine().get_config("", self.folder / "tiles"))
        settings["mjolnir"] |= dict.fromkeys(("admin", "timezone", "landmarks", "traffic_extract", "transit_dir"), "")
        settings["mjolnir"] |= {"include_pedestrian": False, "include_bicycle": False}
        # With a database of countries that is not there, all traffic would keep left.
        settings["mjolnir"]["data_processing"]["use_admin_db"] = False
        settings["loki"]["use_connectivity"] = False
        settings["loki"]["service_defaults"]["minimum_reachability"] = 0
        settings["thor"]["source_to_target_algorithm"] = "timedistancematrix"
        settings["service_limits"]["auto"] |= {"max_matrix_location_pairs": 10**7, "max_matrix_distance": 2e6}
        settings["service_limits"]["allow_hard_exclusions"] = True
        return settings

    def _keep_built(self, extract: Path, driving: Driving) -> None:
        """The folder appears whole or not at all."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(dir=self.folder.parent) as name,
            progress.bar("building the street graph") as bar,
        ):
            draft, source = Graph(Path(name, "graph")), Path(name, "extract.osm.pbf")
            (draft.folder / "tiles").mkdir(parents=True)
            bar(0, len(STAGES) + 2, None)
            draft._prepare(Source(read_extract(extract), driving), source)
            draft._build_tiles(source, bar)
            try:
                draft.folder.rename(self.folder)
            except OSError:
                if not self.folder.is_dir():  # or else another process was quicker
                    raise

    def _prepare(self, source: Source, path: Path) -> None:
        source.lines().save(self.folder / "lines.npz")
        if source.has_ferries:
            (self.folder / "ferries").touch()
        try:
            source.write(path)
        except ValueError as error:  # a tag is too long
            raise InputError(f"{DAMAGED}: {error}") from None

    def _build_tiles(self, source: Path, bar: progress.Progress) -> None:
        settings = self.settings()
        # Older builds look for it in the second place.
        settings["logging"] = settings["mjolnir"]["logging"] = {"type": "std_out", "color": False}
        (path := source.with_name("settings.json")).write_text(json.dumps(settings))
        words = [engine().PYVALHALLA_DIR / "bin" / "valhalla_build_tiles", "--config", path, source]
        stage = 1
        with subprocess.Popen(  # it leaves notes in its working folder
            words, cwd=source.parent, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        ) as builder:
            try:
                for line in builder.stdout or ():
                    stage = max([stage, *(number for number, word in enumerate(STAGES, 2) if word in line)])
                    bar(stage, len(STAGES) + 2, None)
            except BaseException:
                builder.kill()
                raise
        if builder.returncode == -signal.SIGKILL:
            raise InputError("building its street graph was stopped, likely for want of memory; use a smaller extract")
        if builder.returncode:  # its last words then say nothing of the cause
            raise InputError(
                "no street graph could be built from it: either none of its streets is open to cars, "
                f"or there is no room in {cache_folder('streets')}"
            )
