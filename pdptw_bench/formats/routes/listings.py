"""Text and CSV with a route on each line."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pdptw_bench.formats.routes.columns import (
    COMMENT,
    NO_ROUTE,
    NUMBER,
    Row,
    as_header,
    names_columns,
    numbers_columns,
    table,
)
from pdptw_bench.formats.routes.entries import (
    PADDING,
    Counts,
    Entry,
    Words,
    is_cost_column,
)
from pdptw_bench.formats.routes.names import Names
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES, MAX_LINE, long_line
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError

_SPACED = str.maketrans(dict.fromkeys(',;|[](){}"\u200b\ufeff', " ") | {"\u2212": "-"})
_DECORATION = re.compile(
    r"np\.\w+(?=\()|(?:tensor|array)(?=\()|(?:dtype|device)=[^\s,)]+|-+>|\u2192"
)
_GROUPED = r"\d{1,3}(?:[.,\s]\d{3})+[.,]\d+"
_GROUPED_COST = re.compile(rf'"({_GROUPED})"(?=,)|({_GROUPED})(?=[;\t])')
_COST_AND_TOUR = re.compile(r"\[?\(\s*(?:np\.\w+\()?([-+.\w]+)\)?,\s*((?:\w+\()?\[.*|None\W*)")


def split(text: str) -> list[str]:
    """At every mark that may part numbers."""
    if "(" in text or ">" in text or not text.isascii():
        text = _DECORATION.sub(" ", text)
    return text.translate(_SPACED).split()


def number(word: str) -> int | str:
    """The location that a word stands for, or else the word."""
    if not NUMBER.fullmatch(word):
        return word
    value = float(word)
    return PADDING if value != value else int(value) if value.is_integer() else word


def _locations(words: list[str]) -> Words | None:
    if "_" not in "".join(words):  # Python would read the name 1_2 as 12
        with suppress(ValueError):
            return list(map(int, words))
        with suppress(ValueError):
            if all(map(float.is_integer, values := list(map(float, words)))):
                return list(map(int, values))
    return None


def _is_route(text: str, names: Names) -> bool:
    words = split(text)[:50]
    if NO_ROUTE.fullmatch(" ".join(words)) or not words:
        return True
    if COMMENT.match(text):
        return bool(names.meaning(words[0]))
    named = names.words(text)[:50]
    numbers = sum(bool(NUMBER.fullmatch(word.strip("'"))) for word in words)
    stops = sum(bool(names.meaning(word)) for word in named if not NUMBER.fullmatch(word))
    return 2 * numbers > len(words) or 3 * stops >= len(named) > 0


def _lines(source: Source, after: int = 0) -> Iterator[Row]:
    """The lines that hold anything. NumPy breaks a long list, which then ends at its bracket."""
    begun: list[str] = []
    for line, text in enumerate(source.text.split("\n")[after:], after + 1):
        if len(text) > MAX_LINE:
            raise long_line(source, line)
        text = text.strip()
        if text.rfind("[") > text.rfind("]") or (begun and "]" not in text):
            begun.append(text)
        elif begun or text.strip(',;|"[] \t') or "[]" in text:
            yield Row(line - len(begun), " ".join([*begun, text]))
            begun = []
    if begun:
        raise source.error(
            "a bracket is never closed; is the file truncated?", line - len(begun) + 1
        )


def _starts_with_numbered_header(source: Source, found: list[Row], counts: Counts) -> bool:
    """pandas' header 0,1,2,... looks like a route, so the other lines or their count must tell."""
    _, delimiter, cells = as_header(source, found[0])
    if len(found) < 2 or not numbers_columns(cells):
        return False
    if delimiter != "\t" and any(row.text.count(delimiter) < len(cells) - 1 for row in found[:100]):
        return False
    if not any(0 in map(number, split(row.text)) for row in found[1:100]):
        return True
    if len(found) - 1 == counts.most or len(found) == counts.most:
        return len(found) > counts.most
    if counts.allow(len(found) - 1):
        cause = "this could be a route or a header; if a header, remove it (pandas: header=False)"
        raise source.error(f"{cause}, and if a route, put a line 'route' above it", found[0].line)
    return False


def _is_header(source: Source, row: Row, names: Names) -> bool:
    header = as_header(source, row)
    if any(names.meaning(cell) for cell in header.cells if not cell.isdigit()):
        return False
    return names_columns(header) and not (row.text[0] == "#" and header.delimiter == " ")


def _rows(source: Source, names: Names, counts: Counts) -> list[Row]:
    head = list(islice(_lines(source), MAX_HEADER_LINES))
    for k, row in enumerate(head):
        if _is_header(source, row, names):
            if not any(_is_header(source, below, names) for below in head[k + 1 : k + 2]):
                return table(source, as_header(source, row))
        elif _is_route(row.text, names):
            break
    else:
        raise source.error("it holds no route: no line has mostly stops' names or numbers")
    found = [
        r
        for r in _lines(source, row.line - 1)
        if not COMMENT.match(r.text) or _is_route(r.text, names)
    ]
    if found and _starts_with_numbered_header(source, found, counts):
        return found[1:]
    if counts.allow(len(found)) and len(found) not in counts:
        _refuse_gaps(source, found, head[:k])
    return found


def _refuse_gaps(source: Source, found: list[Row], titles: list[Row]) -> None:
    """Where the count proves nothing, a skipped line might put every later route out of step."""
    lines = source.text.split("\n", found[-1].line)[: found[-1].line]
    skipped = [row.line for row in titles if not COMMENT.match(row.text)]
    skipped += [
        k for k, text in enumerate(lines, 1) if k > found[0].line and not text.strip(",; \t")
    ]
    if skipped:
        cause = "does this line stand for an instance? Write 'none' for no route, or remove it"
        raise source.error(cause, skipped[0])


def _with_points(text: str) -> str:
    """Commas are decimal where semicolons or tabs part single numbers."""
    if grouped := _GROUPED_COST.match(text):
        with suppress(InputError):
            text = f"{Numerals().parse(grouped[1] or grouped[2])}{text[grouped.end() :]}"
    if "," in text and re.fullmatch(r"(?:[-\d]*(?:,\d+)?[;\t])+[-\d]*(?:,\d+)?", text):
        return text.replace(",", ".")
    return text


def _take_costs(found: list[Row], names: Names) -> list[Row]:
    """Without a header, a cost is the first of a (cost, tour), or in a column of fractions."""
    if any(row.cost for row in found):
        return found
    pairs = [_COST_AND_TOUR.fullmatch(row.text) for row in found]
    if all(pair and NUMBER.fullmatch(pair[1]) for pair in pairs):
        return [r._replace(cost=p[1], text=p[2]) for r, p in zip(found, pairs, strict=True) if p]
    for end in (0, -1):
        words = [(split(r.text[:99] if end == 0 else r.text[-99:]) or [""])[end] for r in found]
        costs = [w if NUMBER.fullmatch(w) and not names.meaning(w) else None for w in words]
        if is_cost_column([float(cost) for cost in costs if cost]) and 2 * costs.count(None) <= len(
            costs
        ):
            return [_without(row, word, end) for row, word in zip(found, words, strict=True)]
    return found


def _without(row: Row, cost: str, end: int) -> Row:
    if not NUMBER.fullmatch(cost) or (row.text[end] in ",;" and cost.isdigit()):  # an empty cell
        return row
    text = row.text.partition(cost)[2] if end == 0 else row.text.rpartition(cost)[0]
    return row._replace(cost=cost, text=text)


def _route(text: str) -> Words | str | None:
    words = split(text)
    if '"' in text and re.search(r'\[\s*"', text):  # names, as in JSON
        return text
    if (locations := _locations(words)) is not None:
        return locations
    return None if len(words) < 3 and NO_ROUTE.fullmatch(" ".join(words)) else text


def read(source: Source, names: Names, counts: Counts) -> list[Entry]:
    """`names` are the first instance's, which tell a header from a route."""
    found = [row._replace(text=_with_points(row.text)) for row in _rows(source, names, counts)]
    alone = (len(split(row.text)) == 1 or names.meaning(row.text) for row in found)
    if counts.least == 1 and len(found) > 1 and len(names.by_number) > 2 and all(alone):
        found = [Row(found[0].line, "\t".join(row.text for row in found))]  # a stop on each line
    labels = [number(row.label) for row in found]
    in_order = not any(labels) or any(labels == [*range(k, k + len(found))] for k in (0, 1))
    return [
        Entry(
            f"{source.path}, line {row.line}",
            _route(row.text),
            row.cost,
            None if in_order else row.label,
            row.objective,
        )
        for row in _take_costs(found, names)
    ]
