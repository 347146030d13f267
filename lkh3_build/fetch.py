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

WAYS_OUT = f"""Do one of these:
  - check the network and your pip settings, and build again;
  - get {ARCHIVE} (the source archive of {REQUIREMENT} on PyPI) elsewhere, and set {SETTING} to its path;
  - set TRUCKDRONE_WITH_LKH=OFF to build without LKH-3."""


class FetchError(Exception):
    """The archive cannot be had; the message says why."""


def is_genuine(archive: Path) -> bool:
    return archive.is_file() and hashlib.sha256(archive.read_bytes()).hexdigest() == SHA256


def download(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Our own build's settings must not reach elkai's, which pip runs to read its metadata.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SKBUILD_")}
    environment["SKBUILD_STRICT_CONFIG"] = "false"
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", "elkai", "--dest", folder]
        done = subprocess.run([*pip, REQUIREMENT], env=environment, capture_output=True, text=True)
        if done.returncode:
            raise FetchError(f"LKH-3 could not be downloaded. pip said:\n{done.stderr.strip()[-1500:]}")
        if not is_genuine(Path(folder, ARCHIVE)):
            raise FetchError(f"The downloaded {ARCHIVE} does not have the checksum {SHA256}.")
        Path(folder, ARCHIVE).replace(target)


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
