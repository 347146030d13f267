"""The step of the build that gets LKH-3."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("archive", "message"),
    [
        ("missing.tar.gz", "which is no file"),
        ("forged.tar.gz", "does not have the checksum"),
        ("", "could not be downloaded"),
    ],
)
def test_a_failure_says_what_to_do(tmp_path, write, archive, message):
    write("forged.tar.gz", "something else")
    offline = {"PIP_NO_INDEX": "1", "XDG_CACHE_HOME": str(tmp_path), "TRUCKDRONE_LKH_ARCHIVE": archive}
    words = [sys.executable, ROOT / "lkh3_build" / "fetch.py", "lkh"]
    done = subprocess.run(words, cwd=tmp_path, env=os.environ | offline, capture_output=True, text=True)
    assert done.returncode == 1
    assert message in done.stderr
    assert "TRUCKDRONE_WITH_LKH=OFF" in done.stderr
    assert not (tmp_path / "lkh").exists()
