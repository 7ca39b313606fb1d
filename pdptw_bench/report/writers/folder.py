"""Write every file of a report."""

import os
from contextlib import suppress
from pathlib import Path

from pdptw_bench.formats.files import write_whole
from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.problem.errors import InputError
from pdptw_bench.report.document import Document, Figure
from pdptw_bench.report.writers.markdown import figure_path, to_markdown
from pdptw_bench.report.writers.page import to_html
from pdptw_bench.report.writers.spreadsheet import to_csv

_MARKS = {"report.html": b"<title>pdptw-bench: ", "report.md": b"# pdptw-bench: "}


def _holds_our_report(folder: Path) -> bool:
    for name, mark in _MARKS.items():
        with suppress(OSError), (folder / name).open("rb") as file:
            if mark in file.read(1000):
                return True
    return False


def write_report(document: Document, trials: Trials, folder: Path) -> None:
    """The names are common ones, so only an earlier report's files are replaced."""
    files = {
        folder / "report.html": to_html(document),
        folder / "report.md": to_markdown(document),
        folder / "trials.csv": to_csv(trials),
    }
    for section in document.sections:
        for block in section.blocks:
            if isinstance(block, Figure):
                files[folder / figure_path(block)] = block.svg
    taken = next(filter(os.path.exists, files), None)
    if taken and not _holds_our_report(folder):
        raise InputError("no report of ours wrote this file; choose another --out", str(taken))
    for path, content in files.items():
        write_whole(path, content)
