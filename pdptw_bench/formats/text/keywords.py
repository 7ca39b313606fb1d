"""The `KEY : value` lines and section names that TSPLIB's descendants share."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from pdptw_bench.formats.text.lines import MAX_HEADER_LINES, Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import unknown

_PADDING = ' \t\xa0;,"'


class Entry(NamedTuple):
    line: int
    value: str


def keyword(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text[:100].strip(_PADDING + ":")).upper()


def split_entry(line: Line, known: Collection[str]) -> tuple[str, str] | None:
    """The key and value of a `KEY : value` line; a known key may go without its colon."""
    key, colon, value = line.text.partition(":")
    if keyword(line.words[0]) in known and not (colon and keyword(key) in known):
        key, value = line.words[0], line.text[len(line.words[0]) :]
    elif not colon:
        return None
    return keyword(key), value.strip(_PADDING + ":")


def read_header(
    lines: Lines, known: Collection[str], sections: Collection[str]
) -> dict[str, Entry]:
    """The entries above the first section. Lines above the first known key are a title."""
    header: dict[str, Entry] = {}
    for _ in range(MAX_HEADER_LINES):
        line = lines.peek()
        if (
            line is None
            or keyword(line.text) in sections
            or keyword(line.text).endswith("_SECTION")
        ):
            break
        next(lines)
        key, value = split_entry(line, known) or (keyword(line.text), "")
        if key in header and key != "COMMENT":
            raise lines.source.error(f"{key} is given twice", line.number)
        if key in known:
            header[key] = Entry(line.number, value)
        elif header or (value and get_close_matches(key, known, cutoff=0.8)):
            raise lines.source.error(
                unknown("key or section", key, [*known, *sections]), line.number
            )
    return header


def choice(
    source: Source, header: dict[str, Entry], key: str, known: Collection[str]
) -> str | None:
    if key not in header:
        return None
    if (value := keyword(header[key].value)) not in known:
        cause = f"{key} {value} is not supported; choose from {', '.join(known)}"
        raise source.error(cause, header[key].line)
    return value
