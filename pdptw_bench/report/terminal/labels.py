"""This module shortens the solvers' labels for a terminal, by the options that all share."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rich.console import Console

from pdptw_bench.report.choice import shared_options, short_labels
from pdptw_bench.report.document import DocumentTable, Heading, Row
from pdptw_bench.report.terminal.console import note


class Shortened:
    """This replaces the labels of some solvers by short ones, in texts and in tables."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._shared = shared_options(labels)
        self._short = short_labels(labels)
        longest_first = sorted(self._short, key=len, reverse=True)
        self._pattern = re.compile("|".join(map(re.escape, longest_first)))

    def text(self, text: str) -> str:
        """Shorten every label in a text."""
        return self._pattern.sub(lambda label: self._short[label[0]], text) if self._short else text

    def table(self, table: DocumentTable) -> DocumentTable:
        """Shorten every label in a table."""

        def row(cells: Row) -> Row:
            """Shorten the labels in each cell of a row."""
            return list(map(self.text, cells))

        rows = [cells if isinstance(cells, Heading) else row(cells) for cells in table.rows]
        return replace(table, header=row(table.header), rows=rows)

    def explain(self, out: Console) -> None:
        """Say what the labels leave out, if anything."""
        if self._short:
            note(out, f"Every solver has {', '.join(self._shared)}, which the labels leave out.")
