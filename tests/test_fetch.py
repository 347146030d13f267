"""The step of the build that gets LKH-3."""

import os
import subprocess
import sys
import tarfile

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


def test_a_forged_download_is_refused_before_any_of_it_runs(tmp_path, write):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')"
    write("elkai-2.0.1/setup.py", trap)
    (tmp_path / "index").mkdir()
    with tarfile.open(tmp_path / "index" / "elkai-2.0.1.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "elkai-2.0.1", "elkai-2.0.1")
    only_that = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path / "index"), "PIP_REQUIRE_HASHES": "1"}
    fresh = {"XDG_CACHE_HOME": str(tmp_path), "TRUCKDRONE_LKH_ARCHIVE": "", "PIP_CONFIG_FILE": os.devnull}
    words = [sys.executable, ROOT / "lkh3_build" / "fetch.py", "lkh"]
    done = subprocess.run(words, cwd=tmp_path, env=os.environ | only_that | fresh, capture_output=True, text=True)
    assert done.returncode == 1 and "DO NOT MATCH THE HASHES" in done.stderr
    assert not (tmp_path / "ran").exists()
