"""Text as people save it, and errors that say where the trouble is."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from truckdrone.errors import InputError
from truckdrone.model.sites import MOST_SITES

MOST_BYTES = 200 * 2**20
MOST_LINES = 5_000_000

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class FileError(InputError):
    """An input error whose message already begins with its file."""


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Puts the file's name before any complaint about input, and makes one of any failure to read or write."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(f"{path}: {error}") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}") from None


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 2**20} MB")
    with path.open("rb") as file:
        return file.read(MOST_BYTES)


def decode(content: bytes, codepage: str = "") -> tuple[str, tuple[str, ...]]:
    """The text, and a warning if its encoding had to be assumed."""
    encoding = next((encoding for mark, encoding in MARKS if content.startswith(mark)), "")
    if not encoding and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8"), ()
    except UnicodeDecodeError as error:
        place = f"line {content.count(10, 0, error.start) + 1}"
    if encoding:
        raise InputError(f"{place}: this is not {encoding.upper()} text, although it begins so")
    if not codepage and re.search(rb"\xc3[\x80-\xbf]", content):
        raise InputError(f"{place}: this is not UTF-8, although other parts of the file are; save it again as UTF-8")
    try:
        # In Western text, accented letters seldom come three in a row.
        if not codepage and re.search(rb"[\x80-\xff]{3}", content):
            raise UnicodeError
        text = content.decode(codepage or "cp1252")
    except LookupError:
        raise InputError(f"--codepage {codepage} is unknown; try one like cp1250, cp1251 or shift_jis") from None
    except UnicodeError:
        raise InputError(
            f"{place}: the text is not Unicode; name its --codepage, such as cp1251, or save it as UTF-8"
        ) from None
    return text, () if codepage else (f"{place}: the text is not Unicode, and was read as cp1252; see --codepage",)


@dataclass
class Line:
    number: int
    text: str
    taken: int = 0  # words, up to the last that was asked for by its position

    @cached_property
    def words(self) -> list[str]:
        return self.text.replace(",", " ").split()

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def word(self, position: int, what: str) -> str:
        if position >= len(self.words):
            raise self.error(f"{what} is missing in {self.text[:60]!r}")
        self.taken = max(self.taken, position + 1)
        return self.words[position]

    def number_at(self, position: int, what: str) -> float:
        word = self.word(position, what)
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise self.error(f"{what} should be a number, not {word[:40]!r}")
        return value

    def numbers(self, *what: str, start: int = 0) -> list[float]:
        """As many numbers as there are names for."""
        return [self.number_at(position, name) for position, name in enumerate(what, start)]

    def all_numbers(self, what: str) -> list[float]:
        return [self.number_at(position, what) for position in range(len(self.words))]

    def count_at(self, position: int, what: str, most: int = MOST_SITES) -> int:
        value = self.number_at(position, what)
        if not 0 <= value <= most or value != int(value):
            raise self.error(f"{what} is {self.words[position][:40]}; it must be a whole number from 0 to {most:,}")
        return int(value)


def rows_of(what: str, lines: list[Line]) -> list[Line]:
    """A row may begin with a name, but a line that has little else is none."""
    for line in lines:
        if line.text[0].isalpha() and sum(word[-1].isdigit() for word in line.words[1:]) < 2:
            raise line.error(f"{line.text[:60]!r} stands among the {what}")
    return lines


@dataclass(frozen=True)
class Source:
    """A decoded file with plain line ends."""

    path: Path
    text: str
    warnings: tuple[str, ...] = ()
    _handed_out: list[Line] = field(default_factory=list, init=False)

    @classmethod
    def open(cls, path: Path, codepage: str = "") -> Self:
        with blaming(path):
            text, warnings = decode(read_bytes(path), codepage)
            text = (re.sub(r"\r+\n?", "\n", text) if "\r" in text else text).rstrip("\x1a\0").lstrip("\ufeff")
            if not text or text.isspace():
                raise InputError("the file is empty")
            if "\0" in text:
                raise InputError("this is not a text file")
            return cls(path, text, tuple(f"{path}: {warning}" for warning in warnings))

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def head(self) -> str:
        """Enough of the start to tell the format by."""
        return self.text[:4096].lstrip()

    @property
    def is_json(self) -> bool:
        return bool(re.match(r"\{|\[\s*\{", self.head))

    def lines(self) -> "Lines":
        lines = Lines(self.text)
        self._handed_out.extend(lines.ahead)
        return lines

    def leftovers(self) -> tuple[str, ...]:
        """Once it has been read: a warning of lines that hold more than was asked for."""
        longer = [line for line in self._handed_out if line.taken and line.taken < len(line.words)]
        if not longer:
            return ()
        first, others = longer[0], f", nor the ends of {len(longer) - 1} more lines" * (len(longer) > 1)
        rest = " ".join(first.words[first.taken :])[:60]
        return (f"{self.path}: line {first.number}: {rest!r} after the first {first.taken} values is not used{others}",)


class Lines:
    """The lines that are not blank, taken one after another."""

    def __init__(self, text: str) -> None:
        if text.count("\n") > MOST_LINES:
            raise InputError(f"the file has more than {MOST_LINES:,} lines, which is the limit")
        numbered = enumerate(text.split("\n"), 1)
        self._left = [Line(number, line.strip()) for number, line in numbered if line.replace(",", " ").strip()][::-1]

    def __iter__(self) -> Iterator[Line]:
        while self._left:
            yield self._left.pop()

    @property
    def ahead(self) -> list[Line]:
        return self._left[::-1]

    def peek(self) -> Line | None:
        return self._left[-1] if self._left else None

    def take(self, what: str) -> Line:
        if not self._left:
            raise InputError(f"the file ends before {what}")
        return self._left.pop()

    def take_many(self, count: int, what: str) -> list[Line]:
        if count > len(self._left):
            raise InputError(f"the file ends after {len(self._left)} of its {count} {what}")
        return rows_of(what, [self._left.pop() for _ in range(count)])

    def take_all(self, what: str) -> list[Line]:
        return self.take_many(len(self._left), what)

    def finish(self, after: str) -> None:
        """Data beyond what the header announced would be lost in silence."""
        if line := self.peek():
            raise line.error(f"there is more after {after}: {line.text[:60]!r}")
