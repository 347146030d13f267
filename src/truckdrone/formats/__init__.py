"""One reader for each format of input, and the files that truckdrone writes. Content tells the format."""

from os import PathLike
from pathlib import Path

from truckdrone.errors import InputError
from truckdrone.formats import (
    agatz,
    ha,
    liu,
    murray,
    prodhon,
    qiu,
    sacramento,
    saleu,
    site_table,
    solomon,
    tsplib,
    zachos,
)
from truckdrone.formats.text import Source, blaming
from truckdrone.model.instance import Instance

# Each has `recognises(source)` and `read(source)`. The first that recognises a file reads it.
TEXT_FORMATS = (agatz, ha, liu, prodhon, qiu, sacramento, saleu, zachos, solomon, tsplib, site_table)


def read_instance(name: str | PathLike[str]) -> Instance:
    path = Path(name)
    with blaming(path):
        if murray.recognises(path):
            return murray.read(path)
        source = Source.open(path)
        for reader in TEXT_FORMATS:
            if reader.recognises(source):
                instance: Instance = reader.read(source)
                return instance
        raise InputError(
            "this is no format that truckdrone knows. A site table needs a header with id, and x and y or lat and lon"
        )
