"""Leave out the column of row numbers that pandas and R put before a table."""

from collections.abc import Iterator
from itertools import islice

from pdptw_bench.formats.text.cells import Cells, rows
from pdptw_bench.formats.text.source import Source

# So many rows below the header decide whether a column holds row numbers. With fewer, a column of
# data passes for them more easily.
_SAMPLE_ROWS = 20


def without_index(source: Source, delimiter: str, header: Cells) -> Iterator[Cells]:
    """Yield a sheet's rows. Those below the header lose their number, if they have one.

    pandas leaves the title of that column empty, and R may leave it out.
    """
    below = (row for row in rows(source, delimiter) if row.line > header.line)
    first_rows = [row for row in islice(below, _SAMPLE_ROWS) if len(row.filled) > 1]
    column = max(0, header.cells.index(header.filled[0]) - 1)
    numbers = [row.cells[column] if column < len(row.cells) else "" for row in first_rows]
    is_untitled = not header.cells[column] and len(set(numbers)) == len(numbers)
    is_left_out = numbers == [str(number) for number in range(1, len(numbers) + 1)] and all(
        len(row.cells) == len(header.cells) + 1 for row in first_rows
    )
    # A comma without quotes makes a row longer too, so R's quoted titles are required as well.
    is_left_out = is_left_out and f'"{header.filled[0]}"' in source.text[:100_000]
    for row in rows(source, delimiter):
        cells = row.cells
        if row.line > header.line and all(map(str.isdecimal, numbers)) and len(cells) > column:
            if is_untitled and cells[column].isdecimal():
                cells = [*cells[:column], "", *cells[column + 1 :]]
            elif is_left_out and cells[0].isdecimal():
                cells = cells[1:]
        if any(cells):
            yield Cells(row.line, cells)
