"""Writing tables for spreadsheets, in which a user's text must never become a formula."""

import csv
import datetime
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import Any

from truckdrone.formats.saving import replacing, save_text

Rows = Iterable[Sequence[object]]


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    heading: str = ""


def _defused(cell: object) -> object:
    formula = isinstance(cell, str) and re.match(r"\s*[=+@-]|[\t\r]", cell) and not re.fullmatch(r"[-+][\d.]+%?", cell)
    return f"'{cell}" if formula else cell


def save_csv(path: Path, columns: Sequence[str], rows: Rows) -> None:
    """With a byte-order mark if Excel would need one to show the letters."""
    text = io.StringIO()
    csv.writer(text).writerows([_defused(cell) for cell in row] for row in [columns, *rows])
    save_text(path, "\ufeff" * (not text.getvalue().isascii()) + text.getvalue())


def save_workbook(path: Path, title: str, columns: Sequence[str], rows: Rows) -> None:
    """For other programs."""
    book = _new_book()
    page = book.create_sheet(title)
    page.freeze_panes = "A2"
    _fill(page, [columns, *rows])
    for letter in "ABCDEFGH"[: len(columns)]:
        page.column_dimensions[letter].width = 20
    _save(book, path)


def save_sheets(path: Path, sheets: Iterable[Sheet]) -> None:
    """For people, on the screen and on paper."""
    book = _new_book()
    book.add_named_style(ruled := _ruled())
    for sheet in sheets:
        page = book.create_sheet(_free_title(sheet.name, book.sheetnames))
        above = [row for row in ([sheet.heading] * bool(sheet.heading), sheet.columns) if row]
        rows = [*above, *sheet.rows]
        grid = page.iter_rows(1 + bool(sheet.heading), len(rows), 1, max(map(len, rows), default=1))
        for cell in chain.from_iterable(grid):
            cell.style = ruled.name
        _fill(page, rows)
        _lay_out(page, sheet, len(above))
    _save(book, path)


def _save(book: Any, path: Path) -> None:
    """By way of memory, since an archive that fails on the disk complains again when it is collected."""
    with replacing(path) as draft:
        book.save(content := io.BytesIO())
        draft.write_bytes(content.getvalue())


def _new_book() -> Any:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def _free_title(name: str, taken: Sequence[str]) -> str:
    """Excel allows 31 letters, not all signs, and no two titles that differ only in case."""
    plain = "".join(letter if letter.isprintable() and letter not in "[]:*?/\\'" else "_" for letter in name)
    short = plain if len(plain) <= 31 else f"{plain[:18]}…{plain[-12:]}"
    titles = chain([short], (f"{short[:25]} ({number})" for number in count(2)))
    known = {title.lower() for title in (*taken, "History")}
    return next(title for title in titles if title.lower() not in known)


def _fill(page: Any, rows: Rows) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    for number, row in enumerate(rows, 1):
        for position, value in enumerate(row, 1):
            cell = page.cell(number, position)
            if isinstance(value, datetime.timedelta):
                cell.value, cell.number_format = value, "[h]:mm" if value.days else "[h]:mm:ss"
            elif isinstance(value, datetime.time | datetime.date) and not getattr(value, "tzinfo", None):
                cell.value = value
                cell.number_format = "hh:mm" if isinstance(value, datetime.time) else cell.number_format
            elif value is None or isinstance(value, int | float):
                cell.value = value
            else:
                cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value))
                cell.data_type, cell.number_format = "s", "@"


def _ruled() -> Any:
    """A cell takes a style by name many times faster than its parts."""
    from openpyxl.styles import DEFAULT_FONT, Alignment, Border, NamedStyle, Side

    line, wrapped = Border(bottom=Side("thin", color="CCCCCC")), Alignment("left", "top", wrap_text=True)
    return NamedStyle("Ruled", DEFAULT_FONT, border=line, alignment=wrapped)


def _lay_out(page: Any, sheet: Sheet, above: int) -> None:
    from openpyxl.styles import Font

    bold = Font(name="Calibri", size=11, bold=True)
    for column in page.iter_cols(min_row=1 + bool(sheet.heading)):
        texts = {cell.row: cell.value for cell in column if cell.data_type == "s"}
        needed = [max(map(len, text.split()), default=0) if row == above else len(text) for row, text in texts.items()]
        width = min(max([7, *needed]), 62 if sheet.columns else 100)
        page.column_dimensions[column[0].column_letter].width = width + 3
        for row, text in texts.items():  # not every program makes room for wrapped lines
            height = 15 * len(textwrap.wrap(text, width))
            page.row_dimensions[row].height = min(max(page.row_dimensions[row].height or 15, height), 400)
    for cell in chain.from_iterable(page.iter_rows(max_row=above)):
        cell.font = bold
    page.freeze_panes, page.print_title_rows = f"A{above + 1}", f"1:{above}"
    page.page_setup.orientation = (
        "landscape" if sum(c.width for c in page.column_dimensions.values()) > 135 else "portrait"
    )
    page.page_margins.left = page.page_margins.right = 0.4
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0


def markdown(columns: Sequence[str], rows: Rows) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = (re.sub(r"([\\|<>*`\[\]&])", r"\\\1", " ".join(str(cell).split())) for cell in cells)
        return "| " + " | ".join(texts) + " |\n"

    return line(columns) + "|---" + "|---:" * (len(columns) - 1) + "|\n" + "".join(map(line, rows))
