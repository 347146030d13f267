"""The options that say how to read an input, where the input itself does not."""

from dataclasses import dataclass

from truckdrone.model.options import option
from truckdrone.model.streets import Driving

MOST_FACTOR = 100  # of traffic


@dataclass(frozen=True)
class Reading(Driving):
    roads: str = option(
        "", "An OpenStreetMap extract (.osm.pbf); or the trucks' times or distances, as a table or a router's reply."
    )
    roads_unit: str = option("", "The unit of that file, if its header has none: s, min, h, m, km, mi.")
    traffic: float | str = option(
        1.0,
        "Multiplies driving times: 1.3 all day, 07:00-09:00=1.4,16:00-18:30=1.5, or a table of from, until and factor.",
        positive=True,
        most=MOST_FACTOR,
        or_text=True,
    )
    distance_unit: str = option(
        "", "The unit of x and y. The plan is then in km and minutes.", choices=("m", "km", "ft", "mi")
    )
    start: str = option("", "When the trucks set out, as 08:00 or as a number; else the depot's `earliest`.")
    sheet: str = option("", "The sheet of a workbook.")
    decimal: str = option("", "The decimal mark, if a table leaves that open.", choices=("point", "comma"))
    codepage: str = option("", "The code page of text that is not Unicode, such as cp1251. [default: cp1252]")
    route: str = option("", "Which of Amazon's routes: its number from 1, or its id.")
