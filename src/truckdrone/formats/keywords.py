"""Files in the manner of TSPLIB: `KEY: value` lines and `..._SECTION`s of numbers."""

import re
from dataclasses import dataclass, field

from truckdrone.errors import InputError
from truckdrone.formats.text import Line, Source

KEYWORD = re.compile(r"([A-Za-z][\w]*)\s*(?::\s*(.*))?")


@dataclass
class Keywords:
    values: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def value(self, key: str) -> Line:
        if key not in self.values:
            raise InputError(f"{key} is missing")
        return self.values[key]

    def number(self, key: str) -> float:
        return self.value(key).number_at(0, key)

    def section(self, key: str, rows: int | None = None) -> list[Line]:
        if key not in self.sections:
            raise InputError(f"{key} is missing")
        if rows is not None and len(self.sections[key]) != rows:
            raise InputError(f"{key} has {len(self.sections[key])} rows, but DIMENSION is {rows}")
        return self.sections[key]


def read_keywords(source: Source) -> Keywords:
    keywords, section = Keywords(), None
    for line in source.lines():
        match = KEYWORD.fullmatch(line.text)
        key = match[1].upper() if match else ""
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section = keywords.sections.setdefault(key, [])
        elif match and match[2] is not None:
            keywords.values[key], section = Line(line.number, match[2]), None
        elif section is not None:
            section.append(line)
        else:
            raise line.error("this is neither `KEY: value` nor part of a section")
    return keywords
