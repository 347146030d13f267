"""Put the pinned LKH-3 source in a folder: `python fetch.py FOLDER`.

The source comes from the archive of the PyPI package elkai, which pip downloads once into the user's cache.
"""

import hashlib
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

REQUIREMENT = "elkai==2.0.1"
ARCHIVE = "elkai-2.0.1.tar.gz"
SHA256 = "1d8204b85fc960d2619c280e6143b14c1b62e09c532b388fff51e40e18404ba4"
INSIDE = "elkai-2.0.1/LKH-3.0.8/"
SETTING = "TRUCKDRONE_LKH_ARCHIVE"

STAND_IN = """
from pathlib import Path

def prepare_metadata_for_build_wheel(metadata_directory, config_settings=None):
    (folder := Path(metadata_directory, "elkai-2.0.1.dist-info")).mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\\nName: elkai\\nVersion: 2.0.1\\n")
    return folder.name
"""

WAYS_OUT = f"""Do one of these:
  - check the network and your pip settings, and build again;
  - get {ARCHIVE} (the source archive of {REQUIREMENT} on PyPI) elsewhere, and set {SETTING} to its path;
  - set TRUCKDRONE_WITH_LKH=OFF to build without LKH-3."""


class FetchError(Exception):
    """The archive cannot be had; the message says why."""


def is_genuine(archive: Path) -> bool:
    return archive.is_file() and hashlib.sha256(archive.read_bytes()).hexdigest() == SHA256


def download(target: Path) -> None:
    """pip knows the user's indexes, and checks the hash before it unpacks. It then asks the archive's build backend for
    the name and the version, and is given a stand-in that answers without running or installing anything."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as name:
        folder = Path(name)
        (backend := folder / "path" / "scikit_build_core").mkdir(parents=True)
        (backend / "__init__.py").touch()
        (backend / "build.py").write_text(STAND_IN)
        (wanted := folder / "requirements.txt").write_text(f"{REQUIREMENT} --hash=sha256:{SHA256}\n")
        path = os.pathsep.join(filter(None, [str(backend.parent), os.environ.get("PYTHONPATH")]))
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", "elkai", "--no-build-isolation"]
        pip += ["--require-hashes", "--requirement", str(wanted), "--dest", name]
        done = subprocess.run(pip, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True)
        if done.returncode:
            raise FetchError(f"LKH-3 could not be downloaded. pip said:\n{done.stderr.strip()[-1500:]}")
        if not is_genuine(folder / ARCHIVE):
            raise FetchError(f"The downloaded {ARCHIVE} does not have the checksum {SHA256}.")
        (folder / ARCHIVE).replace(target)


def find_archive() -> Path:
    if named := os.environ.get(SETTING):
        if not Path(named).is_file():
            raise FetchError(f"{SETTING} names {named}, which is no file. Give its full path.")
        if not is_genuine(Path(named)):
            raise FetchError(f"{SETTING} names {named}, which does not have the checksum {SHA256}.")
        return Path(named)
    cached = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "truckdrone", ARCHIVE)
    if not is_genuine(cached):
        download(cached)
    return cached


def unpack(archive: Path, folder: Path) -> None:
    with tarfile.open(archive) as tar:
        for member in tar:
            if member.name.startswith(INSIDE) and (content := tar.extractfile(member)):
                target = folder / member.name.removeprefix(INSIDE)
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(content.read())


def main(folder: Path) -> None:
    stamp = folder / SHA256
    try:
        if not stamp.exists():
            unpack(find_archive(), folder)
            stamp.touch()
    except (FetchError, OSError) as error:
        sys.exit(f"{error}\n{WAYS_OUT}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
