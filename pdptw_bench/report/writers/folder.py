"""Write every file of a report."""

from pathlib import Path

from pdptw_bench.formats.files import write_whole
from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.report.document import Document, Figure
from pdptw_bench.report.writers.markdown import figure_path, to_markdown
from pdptw_bench.report.writers.page import to_html
from pdptw_bench.report.writers.spreadsheet import to_csv


def write_report(document: Document, trials: Trials, folder: Path) -> None:
    write_whole(folder / "report.html", to_html(document))
    write_whole(folder / "report.md", to_markdown(document))
    write_whole(folder / "trials.csv", to_csv(trials))
    for section in document.sections:
        for block in section.blocks:
            if isinstance(block, Figure):
                write_whole(folder / figure_path(block), block.svg)
