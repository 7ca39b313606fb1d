"""A table of figures that keeps to the terminal's width, with headings between its rows."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from pdptw_bench.report.text import printable

Row = Sequence[str]
"""A label, then figures."""

SCREENFUL = 30
"""The most instances that the terminal shows one by one."""

_STYLES = {"yes": "green", "no": "yellow", "WORSE": "bold red", "better": "green"}


def print_columns(out: Console, header: Row, lines: Sequence[Row | Text]) -> None:
    """A `Text` is a heading. A header's cell may have two lines. No figure is ever cut short:
    a label that leaves the figures no room gets a line to itself.
    """
    halves = [cell.rpartition("\n") for cell in header]
    head = [[half[0] for half in halves], [half[2] for half in halves]]
    rows = [*head, *(line for line in lines if not isinstance(line, Text))]
    widths = [max(map(len, column)) + 2 for column in zip(*(row[1:] for row in rows), strict=True)]
    indent = "  " * any(isinstance(line, Text) for line in lines)
    labels = [cell_len(indent + printable(row[0])) for row in rows]
    room = max((width for width in labels if width <= out.width - sum(widths)), default=0)

    def laid_out(row: Row) -> Text:
        label = indent + printable(row[0])
        gap = room - cell_len(label)
        text = Text(label + (" " * gap if gap >= 0 else "\n" + " " * room))
        for cell, width in zip(row[1:], widths, strict=True):
            text.append(cell.rjust(width), _STYLES.get(cell))
        text.rstrip()
        return text

    for row in filter(any, head):
        out.print(laid_out(row), style="bold", soft_wrap=True)
    out.print(("-" if out.options.ascii_only else "─") * min(out.width, room + sum(widths)))
    for line in lines:
        if isinstance(line, Text):
            out.print(line)
        else:
            out.print(laid_out(line), soft_wrap=True)


def percent(value: float | None) -> str:
    """Only a true zero reads as zero."""
    if value is None:
        return "-"
    return "0" if not value else "<0.01%" if 0 < value < 0.005 else f"{value:.2f}%"


def seconds(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.{3 if value < 1 else 2 if value < 10 else 1}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
