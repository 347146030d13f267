import pytest


@pytest.fixture(scope="module", autouse=True)
def cache(tmp_path_factory):
    """One for the tests of a file, so that a graph is built once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield
