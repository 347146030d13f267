"""Pieces of HTML. A plain string is text, and only `Markup` is taken as it stands."""

from collections.abc import Iterable, Sequence
from html import escape
from urllib.parse import quote


class Markup(str):
    pass


def joined(parts: Iterable[object]) -> Markup:
    """None and False are left out."""
    shown = (part for part in parts if part is not None and part is not False)
    return Markup("".join(part if isinstance(part, Markup) else escape(str(part)) for part in shown))


def tag(name: str, /, *content: object, **attributes: object) -> Markup:
    """A name such as "div.wide.broken" has the classes too, and an attribute such as data_team has a dash."""
    element, *classes = name.split(".")
    given = {"class": " ".join(filter(None, classes)) or None, **attributes}.items()
    written = "".join(f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in given if value is not None)
    return Markup(f"<{element}{written}>{joined(content)}</{element}>")


def row(cells: Iterable[object], name: str = "tr", /, **attributes: object) -> Markup:
    return tag(name, *(tag("td", cell) for cell in cells), **attributes)


def table(columns: Sequence[str], rows: Iterable[Markup]) -> Markup:
    return tag("table", tag("thead", tag("tr", *(tag("th", title) for title in columns))), tag("tbody", *rows))


def key(entries: Iterable[tuple[str, str, str]]) -> Markup:
    """Each is a sign, its colour and its meaning."""
    return joined(tag("span", tag("i", sign, style=f"color:{shade}"), f" {label} ") for sign, shade, label in entries)


def link_to_team(name: str, text: str) -> Markup:
    return tag("a", text, href=f"#van={quote(name, safe='', errors='replace')}")
