import pytest

import truckdrone as td
from tests.road.line import VAN, write_line


@pytest.fixture
def line(tmp_path):
    def problem(*stops, van=None, drone=None, hours="08:00-20:00", **options):
        vehicles = [VAN | (van or {}), *filter(None, [drone])]
        return td.read(write_line(tmp_path, *stops, hours=hours), vehicles=vehicles, detour=1, **options)

    return problem
