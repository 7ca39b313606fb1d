"""The chief sections of a report in a terminal."""

from textwrap import fill

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from pdptw_bench.report.document import Document, Paragraph, Table
from pdptw_bench.report.terminal.columns import print_columns
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.report.text import printable


def _print_prose(screen: Console, table: Table) -> None:
    for subject, finding, *details in table.rows:
        screen.print(Text.assemble(printable(subject), ": ", (printable(finding).upper(), "bold")))
        for heading, detail in zip(table.header[2:], details, strict=True):
            text = printable(f"{heading}: {detail}")
            screen.print(fill(text, screen.width, initial_indent="  ", subsequent_indent="    "))


def _print_grid(screen: Console, table: Table) -> None:
    split = table.text_columns
    rows = [[printable(cell) for cell in row] for row in [table.header, *table.rows]]
    widths = [max(cell_len(row[index]) for row in rows) for index in range(split)]
    header, *body = (
        ["  ".join(map(set_cell_size, row[:split], widths)).rstrip(), *row[split:]] for row in rows
    )
    # A heading that is wider than its figures takes two lines.
    for index in range(1, len(header)):
        if len(header[index]) > max(len(row[index]) for row in body):
            header[index] = header[index].replace(" ", "\n", 1)
    print_columns(screen, header, body)


def print_document(document: Document, *, lead: bool) -> None:
    screen = console()
    if lead:
        screen.print(printable(document.title), style="bold")
        for paragraph in document.lead:
            note(screen, paragraph.text, "bold red" if paragraph.warning else None)
    for section in document.sections:
        if section.in_terminal:
            screen.print(f"\n{section.heading}", style="bold")
            for block in section.blocks:
                if isinstance(block, Paragraph):
                    note(screen, block.text, "dim")
                elif isinstance(block, Table):
                    (_print_prose if block.prose else _print_grid)(screen, block)
