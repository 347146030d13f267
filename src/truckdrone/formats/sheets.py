"""Writing tables for spreadsheets, in which a user's text must never become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from truckdrone.formats.saving import replacing, save_text

Rows = Iterable[Sequence[object]]


def _defused(cell: object) -> object:
    formula = isinstance(cell, str) and re.match(r"\s*[=+@-]|[\t\r]", cell) and not re.fullmatch(r"[-+][\d.]+%?", cell)
    return f"'{cell}" if formula else cell


def save_csv(path: Path, columns: Sequence[str], rows: Rows) -> None:
    """With a byte-order mark if Excel would need one to show the letters."""
    text = io.StringIO()
    csv.writer(text).writerows([_defused(cell) for cell in row] for row in [columns, *rows])
    save_text(path, "\ufeff" * (not text.getvalue().isascii()) + text.getvalue())


def save_workbook(path: Path, title: str, columns: Sequence[str], rows: Rows) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    for number, row in enumerate([columns, *rows], 1):
        for position, value in enumerate(row, 1):
            cell = sheet.cell(number, position)
            cell.value = value if isinstance(value, int | float) else ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value))
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    for letter in "ABCDEFGH"[: len(columns)]:
        sheet.column_dimensions[letter].width = 20
    with replacing(path) as draft:
        book.save(draft)


def markdown(columns: Sequence[str], rows: Rows) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = (re.sub(r"([\\|<>*`\[\]&])", r"\\\1", " ".join(str(cell).split())) for cell in cells)
        return "| " + " | ".join(texts) + " |\n"

    return line(columns) + "|---" + "|---:" * (len(columns) - 1) + "|\n" + "".join(map(line, rows))
