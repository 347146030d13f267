"""Runs the manual. A block with a file name after its language is saved; other sh and python blocks are run."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import truckdrone
from tests.helpers import ROOT, needs_lkh

PAGES = [ROOT / "README.md", ROOT / "penalties" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STUDIES = ("fleet", "front", "sweep", "bench")
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def own_commands(text):
    """The arguments of each, if a block has no others. They run in this process, which spares each its start-up."""
    lines = [shlex.split(line, comments=True) for line in re.split("\n|&&", text.replace("\\\n", ""))]
    commands = [words + ["--jobs", "1"] * (words[1] in STUDIES) for words in lines if words[1:]]
    return [words[1:] for words in commands] if all(words[0] == "truckdrone" for words in commands) else []


@needs_lkh
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```sh\n" in page.read_text() or "```python\n" in page.read_text()],
    ids=lambda page: page.name,
)
def test_commands_and_code_run(page, tmp_path, monkeypatch, cli):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    for language, name, text in BLOCK.findall(page.read_text()):
        # Seconds become iterations, so that a slow machine gets the same results.
        text = re.sub(r"time([-_])limit([ =])\d+", r"iterations\g<2>20", text)
        if page.name in ("studies.md", "new-penalties.md"):  # which solve dozens of problems
            text = re.sub(r"iterations([ =])\d+", r"iterations\g<1>3", text)
        if name and (tmp_path / name).exists():
            assert (tmp_path / name).read_text() == text
        elif name:
            (tmp_path / name).write_text(text)
        elif language == "sh" and page != ROOT / "README.md" and (commands := own_commands(text)):
            for words in commands:
                assert (ran := cli(*words)).exit_code == 0, (words, ran.output)
        elif language in ("sh", "python"):
            words = ["bash", "-ec", text] if language == "sh" else [sys.executable, "-c", text]
            done = subprocess.run(words, capture_output=True, text=True)
            assert done.returncode == 0, text + done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or anchor in [
            title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
        ]


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in truckdrone.__all__ if f"`{name}" not in manual] == []
