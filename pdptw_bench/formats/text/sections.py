"""Reads the sections of the TSPLIB-style formats, each a name above rows of numbers."""

import re
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.keywords import (
    KeywordValue,
    enter,
    keyword,
    refuse_lacking,
    split_entry,
)
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, unknown

# A triangle's columns hold the same numbers, in the same order, as the other triangle's rows.
_TRIANGLES = {
    "LOWER_ROW": (np.tril, -1),
    "UPPER_ROW": (np.triu, 1),
    "LOWER_DIAG_ROW": (np.tril, 0),
    "UPPER_DIAG_ROW": (np.triu, 0),
    "LOWER_COL": (np.triu, 1),
    "UPPER_COL": (np.tril, -1),
    "LOWER_DIAG_COL": (np.triu, 0),
    "UPPER_DIAG_COL": (np.tril, 0),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES, "FUNCTION")


def sections(
    lines: Lines,
    known: Collection[str],
    header: dict[str, KeywordValue],
    keys: Collection[str],
    lacking: Mapping[str, str] | None = None,
) -> Iterator[tuple[str, Line]]:
    """Yield the name and the heading line of each section, including EOF.

    The caller must read a section's rows before it asks for the next section. Entries of `keys`
    that stand between the sections are added to `header`.
    """
    seen = set()
    for line in lines:
        section = keyword(line.text)
        if section not in known:
            if (entry := split_entry(line, keys)) and entry[0] in keys:
                enter(lines.source, header, entry[0], KeywordValue(line.number, entry[1]))
                continue
            refuse_lacking(lines.source, line, lacking)
            raise lines.source.error(unknown("section", line.text, known), line.number)
        if section in seen:
            raise lines.source.error(f"{section} is given twice", line.number)
        seen.add(section)
        if section == "EOF":
            while (again := lines.peek()) and keyword(again.text) == "EOF":
                next(lines)
            lines.expect_end("EOF")
        yield section, line


def warn_of_no_end(source: Source) -> None:
    """Warn that the file has no EOF line, and so may be truncated."""
    source.warn("there is no EOF; if the file is truncated, sections are missing")


def rows(lines: Lines) -> Iterator[Line]:
    """Yield the rows of the current section, up to the next line that begins with a keyword."""
    while (line := lines.peek()) and line.words and not re.match("[A-Za-z_]{3}", line.words[0]):
        yield next(lines)


def too_few(lines: Lines, cause: str, start: Line) -> InputError:
    """Return the error for an incomplete section, whose heading line is `start`."""
    cut = "; is the file truncated?" if lines.peek() is None else ""
    return lines.source.error(f"{keyword(start.text)} {cause}{cut}", start.number)


def matrix(
    lines: Lines, start: Line, size: int, layout: str, mark: int | None = None
) -> NDArray[np.float64]:
    """Read a section of travel times in the given layout, and return the full matrix.

    TSPLIB lets the entries break into lines anywhere. SOP files have a negative `mark` among the
    entries, and most repeat the size ahead of them.
    """
    given = np.ones((size, size), dtype=bool)
    if layout in _TRIANGLES:
        triangle, offset = _TRIANGLES[layout]
        given = triangle(given, offset)
    needed = int(given.sum())
    found = 0
    chunks = []
    leading = 0  # how many numbers precede the entries: 1 if the size is repeated
    for line in rows(lines):
        chunks.append(lines.times(line, mark))
        if mark is not None and chunks[0][0] == size:
            leading = 1
        found += len(line.words)
        if found > needed + leading:
            cause = f"more than the {needed:,} entries of a {layout} for {size} nodes"
            raise lines.source.error(cause, line.number)
    found -= leading
    if found < needed:
        raise too_few(lines, f"has {found:,} of the {needed:,} entries of a {layout}", start)
    times = np.zeros((size, size))
    times[given] = np.concatenate(chunks)[leading:]
    return np.where(given, times, times.T)
