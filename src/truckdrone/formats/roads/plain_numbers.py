"""Millions of numbers at once, by numpy. Each function gives None where a cell needs a closer look."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from truckdrone.model.sites import Floats, Sites

LINES_AT_ONCE = 100_000
# By decimal mark: the marks that must not occur, since they would group thousands or leave a doubt.
FOREIGN = {"point": ",", "comma": ".", "": ".,"}


def plain_numbers(cells: Sequence[str], mark: str) -> Floats | None:
    """An empty cell is infinite."""
    text = ";".join([cell or "inf" for cell in cells] if "" in cells else cells)
    if any(letter in text for letter in FOREIGN[mark]):
        return None
    try:
        numbers = np.loadtxt([text.replace(",", ".")], delimiter=";", comments=None, ndmin=1)
    except ValueError:
        return None
    return np.where(np.isnan(numbers), np.inf, numbers) if len(numbers) == len(cells) else None


def plain_pairs(
    lines: Iterator[str],
    delimiter: str,
    mark: str,
    sites: Sites,
    ends: list[int],
    positions: list[int],
    words: Mapping[int, Callable[[str], int]],
) -> Floats | None:
    """A matrix for each of the `positions`, and then for each column of `words`, which are given numbers. NaN is a
    pair that is not listed. None also if one is listed twice."""
    positions = [*positions, *words]
    size, number = len(sites), dict(sites.number)
    matrices, listed = np.full((len(positions), size, size), np.nan), 0
    converters: dict[Any, Callable[[str], int]] = {**dict.fromkeys(ends, number.__getitem__), **words}
    empty = re.compile(rf"(?<={re.escape(delimiter)})(?={re.escape(delimiter)}|$)", re.MULTILINE)
    while text := "".join(islice(lines, LINES_AT_ONCE)):
        if any(letter in text for letter in FOREIGN[mark].replace(delimiter, "")):
            return None
        text = empty.sub("inf", text) if delimiter * 2 in text or delimiter + "\n" in text + "\n" else text
        try:
            rows = np.loadtxt(
                (text if delimiter == "," else text.replace(",", ".")).split("\n"),
                delimiter=delimiter,
                comments=None,
                quotechar='"',
                usecols=[*ends, *positions],
                converters=converters,
                encoding="utf-8",
                ndmin=2,
            )
        except ValueError:
            return None
        matrices[:, rows[:, 0].astype(int), rows[:, 1].astype(int)] = np.where(np.isnan(rows), np.inf, rows)[:, 2:].T
        listed += len(rows)
    return matrices if listed == np.count_nonzero(~np.isnan(matrices[0])) else None
