"""This module writes every file of a report into a folder."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pdptw_bench.formats.files import write_whole
from pdptw_bench.problem.errors import InputError
from pdptw_bench.report.document import Document, DocumentTable, Figure
from pdptw_bench.report.writers.latex import to_latex
from pdptw_bench.report.writers.markdown import figure_path, to_markdown
from pdptw_bench.report.writers.page import to_html

# Each page of a report, with the text near its start by which we recognise it as ours.
_PAGES = {"report.html": "<title>pdptw-bench: ", "report.md": "# pdptw-bench: "}
_LIST = "<!-- The files of this report: "
_NAME = re.compile(r"[\w-]+\.csv|figures/[\w-]+\.(svg|pdf)|tables/[\w-]+\.tex")
_BEFORE_LISTS = re.compile(
    r"trials\.csv|figures/((cost|ecdf)-(makespan|travel)|figure-[123]|hit-ratios)\.svg"
)
"""This matches the files of an older report, whose pages do not list them."""


def _parts(document: Document) -> Iterator[tuple[str, str | bytes]]:
    """Yield the path and content of each table and figure. A table is named after its section."""
    for section in document.sections:
        name = "-".join(re.findall(r"[a-z0-9]+", section.heading.lower().replace("'", "")))
        tables = (block for block in section.blocks if isinstance(block, DocumentTable))
        for number, table in enumerate(tables, 1):
            suffix = f"-{number}" if number > 1 else ""
            yield f"tables/{name}{suffix}.tex", to_latex(table, section)
        for figure in (block for block in section.blocks if isinstance(block, Figure)):
            yield figure_path(figure), figure.svg
            yield figure_path(figure, "pdf"), figure.pdf


def _earlier_files(folder: Path) -> set[str]:
    """Return the paths of the files of a report that is already in the folder.

    Its pages list them. If they have no list, the files are recognised by their names.
    """
    names = set()
    for page, mark in _PAGES.items():
        with suppress(OSError):
            text = (
                (folder / page).read_text("utf-8", "replace") if (folder / page).is_file() else ""
            )
            if mark not in text[:1000]:
                continue
            names.add(page)
            if listed := re.search(f"^{_LIST}(.*) -->$", text, re.MULTILINE):
                names.update(filter(_NAME.fullmatch, listed[1].split()))
            else:
                present = ["trials.csv", *(f"figures/{p.name}" for p in folder.glob("figures/*"))]
                names.update(filter(_BEFORE_LISTS.fullmatch, present))
    return names


def write_report(document: Document, sheets: dict[str, str], folder: Path) -> None:
    """Write the pages, tables, figures and CSV files (`sheets`) of a report into a folder.

    Their names are common ones, so only the files of an earlier report are replaced or removed. If
    any other file is in the way, an `InputError` is raised before anything is written.
    """
    parts = sheets | dict(_parts(document))
    listing = f"\n{_LIST}{' '.join(parts)} -->\n"
    # The pages go first, so that a report that was cut short still lists its files.
    files = {
        "report.html": to_html(document) + listing,
        "report.md": to_markdown(document) + listing,
        **parts,
    }
    earlier = _earlier_files(folder)
    for name in files:
        if name not in earlier and os.path.exists(folder / name):
            cause = "no report of ours wrote this file; choose another --out"
            raise InputError(cause, str(folder / name))
    for name in earlier - files.keys():
        with suppress(OSError):
            (folder / name).unlink()
    for name, content in files.items():
        write_whole(folder / name, content)
