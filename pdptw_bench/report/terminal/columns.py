"""This module prints tables of numbers that keep to the terminal's width."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.console import Console
from rich.text import Text

from pdptw_bench.report.document import DocumentTable, Heading, Row
from pdptw_bench.report.sections.marks import LEFT_OUT
from pdptw_bench.report.terminal.console import note
from pdptw_bench.report.text import printable

SCREENFUL = 30
"""This is the most instances that the terminal shows one by one. More would scroll away."""

# The characters that are kept for the labels when a table is split. With more, it is split into
# more parts; with fewer, more labels need a line to themselves.
_LEAST_ROOM = 12
# A column's title of more characters is replaced by a number, and spelt out below the table. A
# larger limit makes wide columns, and a smaller one makes the reader look up more titles.
_LONGEST_TITLE = 24
_STYLES = {"yes": "green", "no": "yellow", "WORSE": "bold red", "better": "green"}


def print_columns(out: Console, header: Row, lines: Sequence[Row | Text]) -> None:
    """Print a header and its lines in aligned columns.

    A line is either a row, which is a label and then numbers, or a `Text`, which is a heading. A
    header's cell may have two lines. No number is ever cut short: a label that leaves the numbers
    no room gets a line to itself.
    """
    halves = [cell.rpartition("\n") for cell in header]
    head = [[half[0] for half in halves], [half[2] for half in halves]]
    rows = [*head, *(line for line in lines if not isinstance(line, Text))]
    columns = list(zip(*(row[1:] for row in rows), strict=True))
    # A mark hangs to the right of its column, so that the digits stay in line.
    hangs = [any(cell.endswith(LEFT_OUT) for cell in column) for column in columns]
    widths = [max(len(cell.removesuffix(LEFT_OUT)) for cell in column) for column in columns]
    indent = "  " if any(isinstance(line, Text) for line in lines) else ""
    labels = [cell_len(indent + printable(row[0])) for row in rows]

    def room_with(space: int) -> int:
        """Return the width of the widest label that fits if `space` blanks precede each column."""
        left = out.width - sum(widths) - sum(hangs) - space * len(widths)
        return max((width for width in labels if width <= left), default=0)

    space = 1 if room_with(1) > room_with(2) else 2
    room = room_with(space)

    def laid_out(row: Row) -> Text:
        """Align a row's cells after its label, or below the label if that is too long."""
        label = indent + printable(row[0])
        gap = room - cell_len(label)
        if gap >= 0:
            text = Text(label + " " * gap)
        else:
            text = Text("\n".join([*chop_cells(label, out.width), " " * room]))
        for cell, width, hang in zip(row[1:], widths, hangs, strict=True):
            padded = cell + " " if hang and not cell.endswith(LEFT_OUT) else cell
            full_width = space + width + (1 if hang else 0)
            text.append(padded.rjust(full_width), _STYLES.get(cell))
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


def _in_parts(table: DocumentTable, width: int) -> Iterator[DocumentTable]:
    """Split a table whose numbers are too wide into several, which repeat its labels."""
    labels = range(table.text_columns)
    titles = table.stacked_header()
    parts: list[list[int]] = [[]]
    used = _LEAST_ROOM
    for column in range(table.text_columns, len(table.header)):
        texts = [*titles[column], *(row[column] for row in table.body)]
        needed = 1 + max(cell_len(printable(text)) for text in texts)
        if parts[-1] and used + needed > width:
            parts.append([])
            used = _LEAST_ROOM
        parts[-1].append(column)
        used += needed
    for part in parts:
        kept = [*labels, *part]
        rows = [row if isinstance(row, Heading) else [row[k] for k in kept] for row in table.rows]
        yield replace(table, header=[table.header[k] for k in kept], rows=rows)


def print_table(out: Console, table: DocumentTable) -> None:
    """Print a table, in several parts if it has more columns than the terminal has room for."""
    long = [title for title in table.header[table.text_columns :] if len(title) > _LONGEST_TITLE]
    keys = {title: f"({number})" for number, title in enumerate(long, 1)}
    table = replace(table, header=[keys.get(title, title) for title in table.header])
    for k, part in enumerate(_in_parts(table, out.width)):
        if k > 0:
            out.print()
        _print_part(out, part)
    for title, key in keys.items():
        note(out, f"{key} {title}")


def _print_part(out: Console, table: DocumentTable) -> None:
    """Print a table whose numbers fit. Its columns of text are joined into one label."""
    split = table.text_columns
    texts = zip(*(row[:split] for row in [table.header, *table.body]), strict=True)
    widths = [max(cell_len(printable(cell)) for cell in column) for column in texts]

    def line(row: Row | Heading) -> Row | Text:
        """Style a heading, or join a row's columns of text into one label before its numbers."""
        if isinstance(row, Heading):
            return Text.assemble((printable(row.title), "bold"), printable(row.rest))
        shown = list(map(printable, row))
        return ["  ".join(map(set_cell_size, shown, widths)).rstrip(), *shown[split:]]

    label = "  ".join(map(set_cell_size, table.header, widths)).rstrip()
    titles = ("\n".join(map(printable, lines)) for lines in table.stacked_header()[split:])
    print_columns(out, [label, *titles], list(map(line, table.rows)))
