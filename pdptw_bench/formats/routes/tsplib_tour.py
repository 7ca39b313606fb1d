"""Reads the tours of TSPLIB and of Concorde.

A TSPLIB tour is a cycle of ids under TOUR_SECTION. Concorde writes a count and then the cycle.
"""

import re

from pdptw_bench.formats.routes.route import MAX_WORDS, TOO_LONG, Form, Route
from pdptw_bench.formats.text.keywords import keyword, split_entry
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import quoted

_MARK = re.compile(r"^[^\w\n]*(?:tour[ _-]section|type[^\w\n]+tour)[^\w\n]*$", re.I | re.M)
_COST = re.compile(r"\b(?:length|cost)\s*[=:]\s*(?:\d+_)?(\d+(?:\.\d+)?)(?![.,]?\w)", re.I)
_CONCORDE = re.compile(r"\s*(\d{1,5})[ \t]*\n\s*(0(?:\s+\d{1,5})++)\s*")
_ONLY_NUMBERS = re.compile(r'(?:#.*|eof|[-\d\s.,;"])++', re.I)


def _header(lines: Lines) -> tuple[int | None, str | None]:
    """Read up to TOUR_SECTION, and return the dimension and the cost, each None if not stated.

    LKH writes the cost as `Length = COST`, or as `Cost = PENALTY_COST`.
    """
    dimension = None
    cost = None
    for line in lines:
        key, value = split_entry(line, ("DIMENSION",)) or (keyword(line.text), "")
        if key == "TOUR_SECTION":
            return dimension, cost
        if key == "DIMENSION":
            dimension = lines.node_count(value, line.number)
        elif cost is None and (stated := _COST.search(line.text)):
            cost = stated[1]
    raise lines.source.error("there is no TOUR_SECTION; is the file truncated?")


def _ids(lines: Lines) -> tuple[list[int], bool]:
    """Read the tour's ids. Return them, and whether -1 or EOF marks their end."""
    ids: list[int] = []
    ended = False
    for line in lines:
        words = line.text.replace(",", " ").split() if len(line.words) > 2 else line.words
        for word in words:
            if word.upper() == "EOF":
                return ids, True
            number = lines.number(word, line.number)
            if number == -1:
                ended = True
            elif ended:
                cause = f"a second tour begins with {quoted(word)}; give each its own file"
                raise lines.source.error(cause, line.number)
            else:
                ids.append(lines.whole(number, line.number, ""))
        if len(ids) > MAX_WORDS:
            raise lines.source.error(TOO_LONG, line.number)
    return ids, ended


def read(source: Source) -> Route | None:
    """Return the file's tour, or None if the file is not a tour."""
    if match := _CONCORDE.fullmatch(source.text[:100_000]):
        count = int(match[1])
        ids = list(map(int, match[2].split()))
        if sorted(ids) == list(range(count)):
            return Route(source.place(), "tour", ids, dimension=count)
    has_header = bool(_MARK.search(source.text[:100_000]))
    is_called_tour = source.path.suffix.lower() == ".tour"
    if not (has_header or (is_called_tour and _ONLY_NUMBERS.fullmatch(source.text))):
        return None
    lines = Lines(source)
    dimension, cost = _header(lines) if has_header else (None, None)
    ids, ended = _ids(lines)
    if not ids:
        raise source.error("it holds no route")
    if not ended and len(ids) < (dimension or 0):
        raise source.error(f"it ends after {len(ids)} of {dimension} ids; is it truncated?")
    if len(ids) > 1 and ids[0] == ids[-1]:
        ids.pop()
    form: Form = "tour" if has_header else "tour without header"
    return Route(source.place(), form, ids, cost=cost, dimension=dimension)
