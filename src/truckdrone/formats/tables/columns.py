"""What a header means, in the words that people use."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from truckdrone.model.units import dimension_of

# Of two synonyms in one header, the column's own name wins; for `id` the earlier in this list.
SYNONYMS = {
    "id": "id site_id stop_id customer_id location_id node_id name site stop customer location node label stop_name",
    "x": "x x_coord xcoord x_coordinate easting",
    "y": "y y_coord ycoord y_coordinate northing",
    "lat": "lat latitude lat_deg breite breitengrad latitud",
    "lon": "lon lng long longitude lon_deg lange laengengrad langengrad longitud",
    "kind": "kind type role site_type stop_type",
    "weight": "weight demand load mass parcel_weight package_weight",
    "service": "service service_time service_duration dwell dwell_time",
    "earliest": "earliest ready ready_time open opens window_start time_window_start tw_start earliest_time "
    "open_from opens_at opening_time not_before",
    "latest": "latest due_date due_time close closes deadline window_end time_window_end tw_end latest_time "
    "open_until open_to closes_at closing_time not_after",
    "window": "window time_window opening_hours delivery_window",
    "drone": "drone flyable drone_ok drone_eligible by_drone can_fly",
}
WITH_REMARK = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")  # a header with something in brackets at its end


Meanings = Mapping[str, tuple[str, int]]  # by word: the column, and the word's rank among its synonyms


def meanings_of(synonyms: Mapping[str, str]) -> Meanings:
    return {word: (name, rank) for name, words in synonyms.items() for rank, word in enumerate(words.split())}


MEANINGS = meanings_of(SYNONYMS)


@dataclass(frozen=True)
class Column:
    title: str  # as written
    key: str  # in lower case, with _ for all but letters and digits
    meaning: str = ""  # one of SYNONYMS
    rank: int = 0
    unit: str = ""

    @property
    def unit_of_numbers(self) -> str:
        """`hh:mm` is none."""
        return "" if re.match(r"hh?:mm", self.unit.lower()) else self.unit


def key_of(title: str) -> str:
    spaced = unicodedata.normalize("NFKD", title).casefold()
    return re.sub(r"[\W_]+", "_", "".join(letter for letter in spaced if not unicodedata.combining(letter))).strip("_")


def key_of_words(title: str) -> str:
    """As `key_of`, but a capital inside a word begins a new one."""
    return key_of(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", title))


def split_unit(key: str) -> tuple[str, str]:
    """`weight_kg` and `weight_in_kg` give ("weight", "kg")."""
    key = re.sub(r"_(km|m|mi)_(h|s)$", r"_\1/\2", key)
    stem, _, last = key.rpartition("_")
    return (stem.removesuffix("_in"), last) if dimension_of(last) else (key.replace("/", "_"), "")


def column_of(title: object, meanings: Meanings = MEANINGS) -> Column:
    text = "" if title is None else str(title).strip()
    key = key_of(text)
    remark = WITH_REMARK.fullmatch(text)
    humps = key_of_words(text)
    readings = [(key, ""), (humps, ""), split_unit(key), split_unit(humps)]
    for word, unit in readings + ([(key_of(remark[1]), remark[2].removeprefix("in "))] if remark else []):
        if word in meanings:
            meaning, rank = meanings[word]
            is_bulk = meaning in ("weight", "capacity") and dimension_of(unit.replace("³", "3")) == "volume"
            return Column(text, key, "volume" if is_bulk else meaning, rank, unit.replace("³", "3"))
    return Column(text, key)
