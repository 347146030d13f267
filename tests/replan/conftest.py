from tests.road.conftest import line

__all__ = ["line"]
