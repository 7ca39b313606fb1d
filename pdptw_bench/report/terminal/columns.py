"""A table of figures that keeps to the terminal's width, with headings between its rows."""

from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from pdptw_bench.report.document import Heading, Row, Table
from pdptw_bench.report.sections.marks import LEFT_OUT
from pdptw_bench.report.text import printable

SCREENFUL = 30
"""The most instances that the terminal shows one by one."""

_STYLES = {"yes": "green", "no": "yellow", "WORSE": "bold red", "better": "green"}


def print_columns(out: Console, header: Row, lines: Sequence[Row | Text]) -> None:
    """A row is a label, then figures, and a `Text` is a heading. A header's cell may have two
    lines. No figure is ever cut short: a label that leaves them no room gets a line to itself.
    """
    halves = [cell.rpartition("\n") for cell in header]
    head = [[half[0] for half in halves], [half[2] for half in halves]]
    rows = [*head, *(line for line in lines if not isinstance(line, Text))]
    columns = list(zip(*(row[1:] for row in rows), strict=True))
    # A mark hangs to the right of its column, so that the digits stay in line.
    hangs = [any(cell.endswith(LEFT_OUT) for cell in column) for column in columns]
    widths = [max(len(cell.removesuffix(LEFT_OUT)) for cell in column) for column in columns]
    indent = "  " * any(isinstance(line, Text) for line in lines)
    labels = [cell_len(indent + printable(row[0])) for row in rows]

    def room_with(space: int) -> int:
        left = out.width - sum(widths) - sum(hangs) - space * len(widths)
        return max((width for width in labels if width <= left), default=0)

    space = max((2, 1), key=room_with)
    room = room_with(space)

    def laid_out(row: Row) -> Text:
        label = indent + printable(row[0])
        gap = room - cell_len(label)
        text = Text(label + (" " * gap if gap >= 0 else "\n" + " " * room))
        for cell, width, hang in zip(row[1:], widths, hangs, strict=True):
            padded = cell + " " * (hang and not cell.endswith(LEFT_OUT))
            text.append(padded.rjust(space + width + hang), _STYLES.get(cell))
        text.rstrip()
        return text

    for row in filter(any, head):
        out.print(laid_out(row), style="bold", soft_wrap=True)
    rule = min(out.width, room + sum(widths) + sum(hangs) + space * len(widths))
    out.print(("-" if out.options.ascii_only else "─") * rule)
    for line in lines:
        if isinstance(line, Text):
            out.print(line)
        else:
            out.print(laid_out(line), soft_wrap=True)


def print_table(out: Console, table: Table) -> None:
    """Its columns of text make up the label."""
    split = table.text_columns
    texts = zip(*(row[:split] for row in [table.header, *table.body]), strict=True)
    widths = [max(cell_len(printable(cell)) for cell in column) for column in texts]

    def line(row: Row | Heading) -> Row | Text:
        if isinstance(row, Heading):
            return Text.assemble((printable(row.title), "bold"), f": {printable(row.detail)}")
        shown = list(map(printable, row))
        return ["  ".join(map(set_cell_size, shown, widths)).rstrip(), *shown[split:]]

    label = "  ".join(map(set_cell_size, table.header, widths)).rstrip()
    titles = ("\n".join(map(printable, lines)) for lines in table.stacked_header()[split:])
    print_columns(out, [label, *titles], list(map(line, table.rows)))
