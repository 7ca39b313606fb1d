"""Reads the `KEY : value` lines and section names that the TSPLIB-style formats share."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import NamedTuple

from pdptw_bench.formats.text.lacking import rule_named
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES, Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import unknown

_PADDING = ' \t\xa0;,"'


class KeywordValue(NamedTuple):
    """The value of a `KEY : value` line, with the line's number."""

    line: int
    value: str


def keyword(text: str) -> str:
    """Normalise a key or a section name: upper case, with underscores between its words."""
    return re.sub(r"[\s_-]+", "_", text[:100].strip(_PADDING + ":")).upper()


def first_word(value: str) -> str:
    """Return the first word of a value, normalised as by `keyword`.

    Real files follow a value with a remark, as in `TYPE: TSP (M.~Hofmeister)`.
    """
    return keyword(re.split(r"[\s(]", value, maxsplit=1)[0])


def split_entry(line: Line, known: Collection[str]) -> tuple[str, str] | None:
    """Return the key and the value of a `KEY : value` line, or None if the line is not one.

    A `known` key may have `=` or just a space in place of the colon.
    """
    key, colon, value = line.text.partition(":")
    if not (colon and keyword(key) in known):
        before, equals, after = line.text.partition("=")
        if equals and keyword(before) in known:
            key, value = before, after
        elif keyword(line.words[0]) in known:
            key, value = line.words[0], line.text[len(line.words[0]) :]
        elif not colon:
            return None
    return keyword(key), value.strip(_PADDING + ":")


def enter(source: Source, header: dict[str, KeywordValue], key: str, entry: KeywordValue) -> None:
    """Add an entry to the header. Refuse a repeated key, unless it is COMMENT."""
    if key in header and key != "COMMENT":
        raise source.error(f"{key} is given twice", entry.line)
    header[key] = entry


def refuse_lacking(source: Source, line: Line, lacking: Mapping[str, str] | None) -> None:
    """Raise an error if the line's key or section name asks for an unsupported rule.

    `lacking` maps the format's known but unsupported keys and sections to their rules. Other names
    are looked up with `rule_named`.
    """
    key, _ = split_entry(line, lacking or ()) or (keyword(line.text), "")
    if rule := (lacking or {}).get(key) or rule_named(key):
        raise source.error(f"{key} is not supported: it asks for {rule}", line.number)


def read_header(
    lines: Lines,
    known: Collection[str],
    sections: Collection[str],
    lacking: Mapping[str, str] | None = None,
) -> dict[str, KeywordValue]:
    """Read the entries above the first section, and return them by key.

    Lines above the first known key are skipped as a title, unless they look like an entry with a
    misspelt or unsupported key. `lacking` is as for `refuse_lacking`.
    """
    header: dict[str, KeywordValue] = {}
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
        if key in known:
            enter(lines.source, header, key, KeywordValue(line.number, value))
        elif (
            header
            or (value and get_close_matches(key, known, cutoff=0.8))
            or (value and key in (lacking or ()))
        ):
            refuse_lacking(lines.source, line, lacking)
            raise lines.source.error(
                unknown("key or section", key, [*known, *sections]), line.number
            )
    return header


def choice(
    source: Source, header: dict[str, KeywordValue], key: str, known: Collection[str]
) -> str | None:
    """Return the header's value for `key`, or None if absent. Refuse one that is not `known`."""
    if key not in header:
        return None
    value = keyword(header[key].value)
    if value not in known:
        value = first_word(header[key].value)
    if value not in known:
        cause = f"{key} {value} is not supported; choose from {', '.join(known)}"
        raise source.error(cause, header[key].line)
    return value
