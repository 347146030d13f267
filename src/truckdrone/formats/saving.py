"""Writing files so that a reader never finds half of one, and a failure leaves the old one in place."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from truckdrone.errors import InputError
from truckdrone.formats.text import blaming


def _draft_for(path: Path) -> Path:
    if path.is_dir():
        raise InputError("this is a folder, where a file should be written")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError("this file may not be written")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".{secrets.token_hex(6)}{path.suffix}")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write to, and puts what was written in the place of `path`."""
    with blaming(path):
        if _is_device(path):
            yield path
            return
        target = path.resolve()
        draft = _draft_for(target)
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def save_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def ensure_writable(path: Path) -> None:
    """Fails now, as saving would fail later."""
    with blaming(path):
        if not _is_device(path):
            draft = _draft_for(path.resolve())
            draft.touch()
            draft.unlink()


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
