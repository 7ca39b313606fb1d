"""Follow each page of the manual from top to bottom, as its reader would."""

import importlib.util
import os
import re
import shutil
from pathlib import Path

import pytest

from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.solving.finding.registry import version_of
from tests.manual.pages import MARKS, PAGES, ROOT, blocks_of, name_of, prose_of
from tests.manual.readers_files import make_those_named_in
from tests.manual.samples import is_excerpt
from tests.release.surface import flags
from tests.testing.helpers import shell

FOLLOWED = [page for page in PAGES if blocks_of(page) and page.name != "api.md"]
"""The blocks of api.md are signatures, which `test_api_reference.py` holds against the code."""

SHORTER = {"pdptw-bench run paper": "--dry-run"}
SHORT = "--first 1 --trials 1"
"""The flags that a `run` gets if it stands in the prose, where no comment can mark it."""

PLACEHOLDER = re.compile(r"\b(FILE|NAME|ROUTE|DIR|[NSW])\b")
DOWNLOADED = re.compile(r"set:dumas|dumas --export")
NEEDS_PEERS = "pdptw-bench run varied"
PEERS = ("pyvrp", "pyvroom")


class Reader:
    """Runs commands and Python in the working folder, and keeps what the last block printed."""

    def __init__(self, capsys):
        self.capsys = capsys
        self.names = {"__name__": "__main__"}
        self.printed = ""

    def command(self, line, flags=""):
        command, _, comment = (part.strip() for part in line.partition("#"))
        if (
            DOWNLOADED.search(command)
            and not Path(os.environ.get("PDPTW_BENCH_DATA", "?")).is_dir()
        ):
            return ""
        if NEEDS_PEERS in command and not all(map(version_of, PEERS)):
            return ""
        if flags:
            command = re.sub(r"(pdptw-bench run[^&]*)", rf"\1 {flags} ", command)
        code, printed = shell(command, Path.cwd())
        expected = re.search(r"exits with (\d)", comment)
        assert code == (int(expected[1]) if expected else 0), f"{command}\n{printed}"
        assert "Traceback" not in printed and "[fault]" not in printed, f"{command}\n{printed}"
        return printed

    def follow(self, block):
        if block.mark == "not run":
            self.printed = ""
        elif block.mark == "saved as":
            Path(block.remark).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            lines = block.text.splitlines()
            self.printed = "".join(self.command(line, block.remark) for line in lines)
        elif block.language == "python":
            self.capsys.readouterr()
            exec(block.text, self.names)
            self.printed = self.capsys.readouterr().out
        else:
            assert block.language == "text", f"line {block.line} is neither run nor marked"
            if block.mark == "output of":
                self.printed = self.command(block.remark)
            assert is_excerpt(block.text, self.printed), f"line {block.line}:\n{self.printed}"


def commands_in_prose(page):
    return dict.fromkeys(re.findall(r"`(pdptw-bench [^`]+)`", " ".join(prose_of(page).split())))


def slow_unless_the_readme(page):
    return pytest.param(page, marks=[] if page == ROOT / "README.md" else pytest.mark.slow)


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("page", [slow_unless_the_readme(page) for page in FOLLOWED], ids=name_of)
def test_a_page_works_as_printed(page, tmp_path, monkeypatch, capsys):
    text = page.read_text(encoding="utf-8")
    if "\ncc " in text and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    if "--solver cpsat" in text and not version_of("ortools"):
        pytest.skip("needs OR-Tools")
    monkeypatch.chdir(tmp_path)
    for folder in ("examples", "instances"):
        shutil.copytree(ROOT / folder, folder)
    make_those_named_in(text)
    reader = Reader(capsys)
    for block in blocks_of(page):
        reader.follow(block)
    for command in commands_in_prose(page):
        if len(command.split()) > 2 and not PLACEHOLDER.search(command):
            reader.command(command, SHORTER.get(command, SHORT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_block_is_seen_and_every_mark_is_known(page):
    blocks = blocks_of(page)
    assert 2 * len(blocks) == page.read_text(encoding="utf-8").count("```")
    assert all(block.mark in MARKS and block.remark for block in blocks if block.mark)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_commands_flags_sets_and_scripts_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    for command, rest in re.findall(r"(?:`|^)pdptw-bench ([a-z]+)([^`#&\n]*)", text, re.M):
        if command in flags() or "--" in rest:
            assert set(re.findall(r"(?<!\S)--[\w-]+", rest)) <= set(flags()[command])
    assert set(re.findall(r"set:([a-z][\w-]*)", text)) <= set(SETS)
    for module in re.findall(r"python -m ((?:benchmarks|tests)[\w.]*)", text):
        assert importlib.util.find_spec(module), module


SAMPLE = """\
solver  cost   CPU s
────────────────────
ga      3245  0.0460
...
It took 1.5 s.
"""


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("solver cost CPU s\n───\nga 3245 12.3\nfcga 1 2\nIt took 0.02 s.", True),
        ("solver cost CPU s\n───\nga 3246 12.3\nIt took 0.02 s.", False),
        ("solver cost CPU s\n───\nga 3245 12.3\nIt took 0.02 s.,", False),
        ("It took 0.02 s.\nsolver cost CPU s\n───\nga 3245 12.3", False),
    ],
)
def test_a_sample_may_differ_in_its_times_and_in_nothing_else(output, expected):
    assert is_excerpt(SAMPLE, output) == expected
