"""Reads text and CSV with a route on each line, or with one route spread over all its lines."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from pdptw_bench.formats.routes import table
from pdptw_bench.formats.routes.route import COST_KEYS, MAX_WORDS, Counts, Route, is_cost_column
from pdptw_bench.formats.routes.stops import Stops
from pdptw_bench.formats.routes.words import COMMENT, NO_ROUTE, as_number, is_number, split
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES, MAX_LINE, long_line
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError

_GROUPED = r"\d{1,3}(?:[.,\s]\d{3})+[.,]\d+"
_GROUPED_COST = re.compile(rf'"({_GROUPED})"(?=,)|({_GROUPED})(?=[;\t])')
_COST_AND_TOUR = re.compile(r"\[?\(\s*(?:np\.\w+\()?([-+.\w]+)\)?,\s*((?:\w+\()?\[.*|None\W*)")
_COST_LINE = re.compile(rf"(?:(?:{'|'.join(COST_KEYS)})\W+|(?=\d+\.))(\d+\.?\d*)", re.I)


class _RouteLine(NamedTuple):
    """A line of text and its number. A list that spans several lines counts as one line."""

    number: int
    text: str


def _is_route(text: str, stops: Stops) -> bool:
    """Whether a line is a route, or says that there is none, rather than a title or a comment."""
    words = stops.words(text[:2000])[:50]
    if not words or NO_ROUTE.fullmatch(" ".join(words)):
        return True
    if COMMENT.match(text):
        return bool(stops.named(words[0]))
    names = sum(stops.named(word) is not None and not is_number(word) for word in words)
    return 2 * sum(map(is_number, words)) > len(words) or 3 * names >= len(words)


def _lines(source: Source, after: int = 0) -> Iterator[_RouteLine]:
    """Yield the lines that hold anything, skipping the first `after` lines of the file.

    NumPy breaks a long list over several lines, so lines are joined until their bracket closes.
    """
    begun: list[str] = []
    for line, text in enumerate(source.text.split("\n")[after:], after + 1):
        if len(text) > MAX_LINE:
            raise long_line(source, line)
        text = text.strip()
        if text.rfind("[") > text.rfind("]") or (begun and "]" not in text):
            begun.append(text)
        elif begun or text.strip(',;|"[] \t') or "[]" in text:
            yield _RouteLine(line - len(begun), " ".join([*begun, text]))
            begun = []
    if begun:
        cause = "a bracket is never closed; is the file truncated?"
        raise source.error(cause, line - len(begun) + 1)


def _is_header(source: Source, line: _RouteLine, stops: Stops) -> bool:
    """Whether the line names a table's columns. No cell may name a stop, unless it is a number."""
    header = table.as_header(source, *line)
    if any(stops.named(cell) for cell in header.cells if not cell.isdigit()):
        return False
    return table.names_columns(header, is_comment=line.text[0] == "#")


def _starts_with_numbered_header(source: Source, found: list[_RouteLine], counts: Counts) -> bool:
    """Whether the first line is the default header of pandas: 0,1,2,...

    That header looks like a route, so the other lines or their count must tell. If they cannot, the
    file is refused.
    """
    _, delimiter, cells = table.as_header(source, *found[0])
    if len(found) < 2 or not table.numbers_columns(cells):
        return False
    if delimiter != "\t" and any(text.count(delimiter) < len(cells) - 1 for _, text in found[:100]):
        return False
    if not any(0 in map(as_number, split(text)) for _, text in found[1:100]):
        return True
    if len(found) - 1 == counts.most or len(found) == counts.most:
        return len(found) > counts.most
    if counts.allow(len(found) - 1):
        cause = "this could be a route or a header; if a header, remove it (pandas: header=False)"
        raise source.error(f"{cause}, and if a route, put a line 'route' above it", found[0].number)
    return False


def _refuse_skipped_lines(
    source: Source, found: list[_RouteLine], titles: list[_RouteLine]
) -> None:
    """Refuse a title above the routes, or an empty line between them.

    Either might stand for an instance without a route. Skipping it would then match every later
    route to the wrong instance. This is for files whose number of routes is not known beforehand,
    so that a count would not show the mistake.
    """
    first, last = found[0].number, found[-1].number
    lines = source.text.split("\n", last)
    skipped = [number for number, text in titles if not COMMENT.match(text)]
    skipped += [k + 1 for k in range(first, last) if not lines[k].strip(",; \t")]
    if skipped:
        cause = "does this line stand for an instance? Write 'none' for no route, or remove it"
        raise source.error(cause, skipped[0])


def _is_one_route(texts: list[str], stops: Stops, counts: Counts, in_table: bool) -> bool:
    """Whether the lines are the pieces of a single route.

    They never are if several routes are required, or if there is only one line. Otherwise they are
    if each line holds one stop. Outside a table, and if only one route is wanted, it is enough that
    no two lines are long enough to be a route each.
    """
    if counts.least > 1 or len(texts) < 2:
        return False
    if in_table or counts.most > 1:
        return len(stops.names) > 1 and all(len(stops.words(text)) == 1 for text in texts)
    long = (
        text for text in texts[:MAX_WORDS] if len(stops.words(text)) >= max(2, len(stops.names))
    )
    return len(list(islice(long, 2))) < 2


def _joined(place: str, texts: list[str], stops: Stops) -> Route:
    """Join the lines into one route.

    The last line is taken as the cost if it says so, or has a decimal point. It never is if the
    first line has a decimal point too.
    """
    *others, last = texts
    cost = None if stops.named(last) or "." in others[0] else _COST_LINE.fullmatch(last)
    return Route(place, "text", text="\n".join(others if cost else texts), cost=cost and cost[1])


def _routes(source: Source, stops: Stops, counts: Counts) -> list[Route]:
    """Return the routes that follow any titles and comments, with or without a header."""
    head = list(islice(_lines(source), MAX_HEADER_LINES))
    for k, line in enumerate(head):
        if _is_header(source, line, stops):
            header_follows = k + 1 < len(head) and _is_header(source, head[k + 1], stops)
            if not header_follows:
                routes = table.read(source, table.as_header(source, *line))
                texts = [route.text for route in routes]
                if _is_one_route(texts, stops, counts, in_table=True):
                    return [_joined(routes[0].place, texts, stops)]
                return routes
        elif _is_route(line.text, stops):
            break
    else:
        raise source.error("it holds no route: no line has mostly stops' names or numbers")
    below = _lines(source, line.number - 1)
    found = [one for one in below if not COMMENT.match(one.text) or _is_route(one.text, stops)]
    texts = [text for _, text in found]
    if _is_one_route(texts, stops, counts, in_table=False):
        return [_joined(source.place(line.number), texts, stops)]
    if _starts_with_numbered_header(source, found, counts):
        found = found[1:]
    elif counts.least < len(found) < counts.most:
        _refuse_skipped_lines(source, found, head[:k])
    return [Route(source.place(number), "text", text=_with_points(text)) for number, text in found]


def _with_points(text: str) -> str:
    """Rewrite a line's numbers with decimal points, and a leading cost without thousands marks.

    Commas are decimal marks if semicolons or tabs separate single numbers.
    """
    if grouped := _GROUPED_COST.match(text):
        with suppress(InputError):
            text = f"{Numerals().parse(grouped[1] or grouped[2])}{text[grouped.end() :]}"
    if "," in text and re.fullmatch(r"(?:[-\d]*(?:,\d+)?[;\t])+[-\d]*(?:,\d+)?", text):
        return text.replace(",", ".")
    return text


def _word_at(text: str, end: int) -> str:
    """Return the first word of the text if `end` is 0, the last if it is -1, or "" if none."""
    words = split(text[:99] if end == 0 else text[-99:])
    return words[end] if words else ""


def _take_costs(routes: list[Route], stops: Stops) -> list[Route]:
    """Move the costs out of the routes' text, if no header has named a column of costs.

    A cost is the first item of `(cost, tour)`, or stands in a first or last column of decimals.
    """
    if any(route.cost for route in routes):
        return routes
    pairs = [_COST_AND_TOUR.fullmatch(route.text) for route in routes]
    if all(pair and is_number(pair[1]) for pair in pairs):
        return [r._replace(cost=p[1], text=p[2]) for r, p in zip(routes, pairs, strict=True) if p]
    for end in (0, -1):
        words = [_word_at(route.text, end) for route in routes]
        costs = [float(word) for word in words if is_number(word) and not stops.named(word)]
        if is_cost_column(costs) and 2 * len(costs) >= len(routes):
            return [
                _with_cost_taken(route, word, end)
                for route, word in zip(routes, words, strict=True)
            ]
    return routes


def _with_cost_taken(route: Route, cost: str, end: int) -> Route:
    """Move the word `cost` from the start (`end` 0) or the end (-1) of the text to its field."""
    if not is_number(cost) or (route.text[end] in ",;" and cost.isdigit()):
        return route  # The cell for the cost is empty.
    text = route.text.partition(cost)[2] if end == 0 else route.text.rpartition(cost)[0]
    return route._replace(cost=cost, text=text)


def read(source: Source, stops: Stops, counts: Counts) -> list[Route]:
    """Return the routes in the text, with any costs and instance names that it states.

    Names that only number the rows, from 0 or from 1, are dropped.
    """
    routes = _take_costs(_routes(source, stops, counts), stops)
    labels = [as_number(route.instance or "") for route in routes]
    is_index = any(labels == [*range(first, first + len(routes))] for first in (0, 1))
    if is_index or not any(labels):
        return [route._replace(instance=None) for route in routes]
    return routes
