"""The code blocks of the README and the manual, and what a comment above each says of it.

    <!-- not run: REASON -->         it cannot be run here
    <!-- saved as: FILE -->          it is a file, which later blocks may use
    <!-- output of: COMMAND -->      it is an excerpt of what this command prints
    <!-- shortened with: FLAGS -->   each `pdptw-bench run` in it is tested with these flags added

Without a comment, `sh` and `python` blocks are run, and a `text` block is an excerpt of what the
block before it printed.
"""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("pdptw_bench/checker/*.md")),
    ROOT / "instances/README.md",
    ROOT / "reports/README.md",
]
MARKS = ("not run", "saved as", "output of", "shortened with")

_BLOCK = re.compile(r"^(?:<!-- ([a-z ]+): ((?:(?!-->).)*) -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)


class Block(NamedTuple):
    line: int
    language: str
    text: str
    mark: str
    remark: str  # what follows the mark


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(text.count("\n", 0, found.start()) + 1, found[3], found[4], *_mark(found))
        for found in _BLOCK.finditer(text)
    ]


def _mark(found):
    return found[1] or "", " ".join((found[2] or "").split())


def prose_of(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))
