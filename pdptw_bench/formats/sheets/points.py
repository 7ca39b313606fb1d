"""Read a column that has both coordinates in one cell, as they are copied from a map."""

import re

from pdptw_bench.formats.sheets.sheet_layout import Cell, Sheet
from pdptw_bench.formats.sheets.titles import point_column
from pdptw_bench.formats.text.source import Source

_NUMBER = r"[-+\u2212]?\d+(?:\.\d+)?"
_WITH_A_COMMA = r"[-+\u2212]?\d+(?:,\d+)?"
_PAIRS = (
    re.compile(rf"({_NUMBER})\s*[,;/ ]\s*({_NUMBER})"),
    re.compile(rf"({_WITH_A_COMMA})\s*(?:[;/ ]|, )\s*({_WITH_A_COMMA})"),
)


def _pair(text: str) -> tuple[str, ...] | None:
    """Split a cell into the texts of two numbers. Return None if it holds anything else."""
    matches = (pattern.fullmatch(text[:200].strip("()[] ")) for pattern in _PAIRS)
    return next((match.groups() for match in matches if match), None)


def with_points(source: Source, sheet: Sheet) -> Sheet:
    """Return the sheet with each column of points split into a column for each coordinate.

    A column is left alone if its stops have other columns for their coordinates. A title that does
    not name the axes means latitude and longitude if there is a speed, and otherwise x and y.
    """
    for title in list(sheet.ignored):
        if not (found := point_column(title)):
            continue
        prefix, axes = found
        if {f"{prefix}x", f"{prefix}lat"} & {*sheet.columns}:
            continue
        axes = axes or (("lat", "lon") if "speed" in sheet.settings else ("x", "y"))
        texts = {line: text for line, text in sheet.column(title).items() if text}
        pairs = {line: pair for line, text in texts.items() if (pair := _pair(text))}
        if not pairs or (len(pairs) < len(texts) and f"{prefix}place" in sheet.columns):
            continue
        for line in texts.keys() - pairs.keys():
            raise source.error(f"expected {' and '.join(axes)}, parted by a comma", line, title)
        for line, pair in pairs.items():
            for axis, number in zip(axes, pair, strict=True):
                sheet.rows[line][prefix + axis] = Cell(number, source.place(line, title))
        columns = [*sheet.columns, *(prefix + axis for axis in axes)]
        sheet = sheet.having_read(title)._replace(columns=columns)
    return sheet
