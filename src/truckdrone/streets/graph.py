"""Valhalla's graph of an extract. It is built once for each content, and kept in the cache."""

import hashlib
import json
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
from truckdrone.streets.lines import Lines

LAYOUT = 1  # of a graph's folder
# What the builder says as it gets on.
STAGES = ("Parsing relations", "Parsing nodes", "Sorting graph", "Enhancing", "GraphFilter", "Hierarchy", "Validating")


def is_extract(path: Path) -> bool:
    return _format_of(path) is not None


def _format_of(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        head = file.read(300)
    return "pbf" if head[6:15] == b"OSMHeader" else "osm" if head.startswith(b"<") and b"<osm " in head else None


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
    def of(cls, extract: Path) -> Self:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
        digest.update(f"{LAYOUT} {engine().__version__}".encode())
        graph = cls(cache_folder("streets") / digest.hexdigest()[:24])
        if not graph.folder.is_dir():
            try:
                graph._keep_built(extract)
            except OSError as error:
                raise InputError(
                    f"its graph cannot be kept in {graph.folder.parent}: {error.strerror}; set XDG_CACHE_HOME"
                ) from None
        return graph

    @cached_property
    def lines(self) -> Lines:
        return Lines.load(self.folder / "lines.npz")

    def settings(self) -> dict[str, Any]:
        """For cars and vans alone. Dijkstra's algorithm is exact, where the hierarchical one misses some ways."""
        settings: dict[str, Any] = deepcopy(engine().get_config("", self.folder / "tiles"))
        settings["mjolnir"] |= dict.fromkeys(("admin", "timezone", "landmarks", "traffic_extract", "transit_dir"), "")
        settings["mjolnir"] |= {"include_pedestrian": False, "include_bicycle": False}
        settings["loki"]["use_connectivity"] = False
        settings["loki"]["service_defaults"]["minimum_reachability"] = 0
        settings["thor"]["source_to_target_algorithm"] = "timedistancematrix"
        settings["service_limits"]["auto"] |= {"max_matrix_location_pairs": 10**7, "max_matrix_distance": 2e6}
        return settings

    def _keep_built(self, extract: Path) -> None:
        """The folder appears whole or not at all."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(dir=self.folder.parent) as name,
            progress.bar("building the street graph") as bar,
        ):
            draft, source = Graph(Path(name, "graph")), Path(name, "extract.osm.pbf")
            (draft.folder / "tiles").mkdir(parents=True)
            bar(0, len(STAGES) + 2, None)
            _read(extract, source).save(draft.folder / "lines.npz")
            draft._build_tiles(source, bar)
            try:
                draft.folder.rename(self.folder)
            except OSError:
                if not self.folder.is_dir():  # or else another process was quicker
                    raise

    def _build_tiles(self, source: Path, bar: progress.Progress) -> None:
        settings = self.settings()
        settings["mjolnir"]["logging"] = {"type": "std_out", "color": False}
        (path := source.with_name("settings.json")).write_text(json.dumps(settings))
        words = [engine().PYVALHALLA_DIR / "bin" / "valhalla_build_tiles", "--config", path, source]
        stage, line = 1, ""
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
        if builder.returncode:
            raise InputError(f"no street graph could be built from it: {line.strip()[-300:]}")


def _read(extract: Path, source: Path) -> Lines:
    """Also offers it as `source`, since both libraries go by a file's name."""
    import osmium

    try:
        if _format_of(extract) == "pbf":
            source.symlink_to(extract.resolve())
        else:
            with osmium.SimpleWriter(source) as writer:
                for item in osmium.FileProcessor(osmium.io.File(extract, "osm")):
                    writer.add(item)
        lines = Lines.of_extract(source)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"this OpenStreetMap extract is damaged: {error}") from None
    if not len(lines.ranks):
        raise InputError("this extract has no streets")
    return lines
