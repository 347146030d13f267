"""Compiling a user's C file, once for each content."""

import hashlib
import os
import platform
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from truckdrone.cache import cache_folder
from truckdrone.compiled_files import compiled
from truckdrone.errors import InputError
from truckdrone.formats.saving import replacing, save_text
from truckdrone.formats.text import FileError, blaming

FLAGS = (
    "-O2",
    "-shared",
    "-fPIC",
    "-ffp-contract=off",
    "-Wall",
    "-Werror=return-type",
    "-Werror=implicit-function-declaration",
)
LOCAL_INCLUDE = re.compile(rb'^\s*#\s*include\s*"([^"\n]+)"', re.MULTILINE)


def header() -> Path:
    path = compiled("truckdrone.h")
    assert path is not None
    return path


def compile_penalty(source: Path) -> tuple[Path, str]:
    """The library, and the compiler's warnings."""
    compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
    with blaming(source):
        digest = hashlib.sha256(repr([compiler, FLAGS, platform.machine()]).encode())
        for path in [header(), *_with_includes(source, [])]:
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    cache = cache_folder("penalties")
    library = cache / f"{digest.hexdigest()[:32]}.so"
    if _is_whole(library):
        return library, ""
    if shutil.which(compiler[0]) is None:
        raise InputError(
            f"{source}: there is no C compiler called {compiler[0]}; install gcc or clang, or name one in CC"
        )
    # The compiler would take a leading - or @ as an instruction.
    name = str(source) if source.is_absolute() else f"./{source}"
    with replacing(library) as draft:
        words = [*compiler, *FLAGS, "-I", str(header().parent), "-x", "c", name, "-o", str(draft), "-lm"]
        done = subprocess.run(words, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL)
        if done.returncode:
            raise FileError(f"{source} does not compile:\n{done.stderr.rstrip()}")
        save_text(library.with_suffix(".sha256"), hashlib.sha256(draft.read_bytes()).hexdigest())
    return library, done.stderr.rstrip()


def _is_whole(library: Path) -> bool:
    """A full disk or a crash may have left part of one, which is then compiled again."""
    try:
        return hashlib.sha256(library.read_bytes()).hexdigest().encode() == library.with_suffix(".sha256").read_bytes()
    except OSError:
        return False


def _with_includes(path: Path, found: list[Path]) -> list[Path]:
    found.append(path.resolve())
    for name in LOCAL_INCLUDE.findall(path.read_bytes()):
        included = (path.parent / os.fsdecode(name)).resolve()
        if included.is_file() and included not in found:
            _with_includes(included, found)
    return found
