"""This module prints the chief sections of a report in a terminal."""

from collections.abc import Sequence
from textwrap import fill

from rich.console import Console
from rich.text import Text

from pdptw_bench.report.document import Document, DocumentTable, Paragraph
from pdptw_bench.report.terminal.columns import print_table
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.report.terminal.labels import Shortened
from pdptw_bench.report.text import printable


def _print_prose(screen: Console, table: DocumentTable) -> None:
    """Print a table of sentences: each row's subject and finding, and below them the rest."""
    for subject, finding, *details in table.body:
        screen.print(Text.assemble(printable(subject), ": ", (printable(finding).upper(), "bold")))
        for heading, detail in zip(table.header[2:], details, strict=True):
            if detail:
                text = printable(f"{heading}: {detail}")
                screen.print(
                    fill(text, screen.width, initial_indent="  ", subsequent_indent="    ")
                )


def print_document(document: Document, labels: Sequence[str], *, lead: bool) -> None:
    """Print the sections that are marked for the terminal. `labels` are those of the solvers.

    With `lead`, the title and the opening paragraphs come first.
    """
    screen = console()
    shortened = Shortened(labels)
    if lead:
        screen.print(printable(document.title), style="bold")
        for paragraph in document.lead:
            note(screen, paragraph.text, "bold red" if paragraph.warning else None)
        shortened.explain(screen)
    said = set()  # a page repeats its notes under each table, and a terminal need not
    for section in document.sections:
        if section.in_terminal:
            screen.print(f"\n{section.heading}", style="bold")
            for block in section.blocks:
                if isinstance(block, Paragraph) and block not in said:
                    said.add(block)
                    is_a_note = any(isinstance(other, DocumentTable) for other in section.blocks)
                    note(screen, shortened.text(block.text), "dim" if is_a_note else None)
                elif isinstance(block, DocumentTable):
                    if block.prose:
                        _print_prose(screen, shortened.table(block))
                    else:
                        print_table(screen, shortened.table(block))
