"""Files in the manner of TSPLIB: `KEY: value` lines and `..._SECTION`s of numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches

from truckdrone.errors import InputError
from truckdrone.formats.text import Line, Source, rows_of

KEYWORD = re.compile(r"([A-Za-z][\w-]*)\s*(?::\s*(.*))?")
RULE = re.compile(r"[-+.\d]|(yes|no|true|false)$", re.IGNORECASE)
REMARKS = ("AUTHOR", "DATE", "SOURCE", "VERSION", "BEST_KNOWN", "BEST_KNOWN_VALUE", "OPTIMAL_VALUE", "OPTIMUM", "BKS")


@dataclass
class Keywords:
    values: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    places: dict[str, Line] = field(default_factory=dict)  # where each key stands
    after_the_end: Line | None = None

    def refuse_unknown(self, known: Collection[str], source: Source) -> tuple[str, ...]:
        """A section or a number may be a rule. Returns warnings of what can only be a remark."""
        warnings = []
        for key, line in self.places.items():
            if key in known and key in self.sections and not key.endswith("_SECTION"):
                raise line.error(f"{key} needs its value on the same line, after a colon")
            if key in (*known, "NAME", "COMMENT"):
                continue
            if key not in REMARKS and (key in self.sections or RULE.match(self.values[key].text)):
                near = get_close_matches(key, list(known), 1, 0.85)
                advice = f"did you mean {near[0]}?" if near else "remove it to plan without it"
                raise line.error(f"{key} is not supported, and could change the answer; {advice}")
            warnings.append(f"{source.path}: line {line.number}: {key} is not used")
        if rest := self.after_the_end:
            warnings.append(f"{source.path}: line {rest.number}: {rest.text[:40]!r} comes after EOF, and is not used")
        return tuple(warnings)

    def value(self, key: str) -> Line:
        if key not in self.values:
            raise InputError(f"{key} is missing")
        return self.values[key]

    def number(self, key: str) -> float:
        line = self.value(key)
        if len(line.words) > 1:
            raise line.error(f"{key} must be one number")
        return line.number_at(0, key)

    def section(self, key: str, rows: int | None = None) -> list[Line]:
        if key not in self.sections:
            raise InputError(f"{key} is missing")
        if rows is not None and len(self.sections[key]) != rows:
            rows_of(f"rows of {key}", self.sections[key])
            raise InputError(f"{key} has {len(self.sections[key])} rows, but DIMENSION is {rows}")
        return self.sections[key]


def read_keywords(source: Source) -> Keywords:
    keywords, section, lines = Keywords(), None, source.lines()
    for line in (line for line in lines if not line.text.startswith("#")):
        match = KEYWORD.fullmatch(line.text)
        key = match[1].upper() if match and match[1].lower() not in ("inf", "nan") else ""
        if key == "EOF":
            keywords.after_the_end = lines.peek()
            break
        if not (match and key):
            if section is None:
                after = f", after {list(keywords.places)[-1][:40]}," if keywords.places else ""
                raise line.error(f"{line.text[:40]!r}{after} is neither `KEY: value` nor part of a section")
            section.append(line)
            continue
        if keywords.places.setdefault(key, line).text != line.text and key != "COMMENT":
            raise line.error(f"{key} has another value in line {keywords.places[key].number}")
        if key.endswith("_SECTION") or match[2] is None:
            section = keywords.sections.setdefault(key, [])
            section += [Line(line.number, match[2])] if match[2] else []
        else:
            keywords.values[key], section = Line(line.number, match[2]), None
    return keywords
