"""Reads the rows of numbers in the published text formats, a line at a time."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError
from pdptw_bench.problem.instance import MAX_STOPS

# How many lines of titles and settings may precede the data. With fewer, a long preamble hides the
# data; with more, format detection reads further into files that do not fit.
MAX_HEADER_LINES = 100
MAX_LINE = 10**6  # characters

_FILLED = re.compile(rf'[^\s;,"][^\n]{{0,{MAX_LINE}}}')
_NUMERIC = re.compile(r"[-+\u2212]?\.?\d+([.,]\d*)?(e[+-]?\d+)?|[+-]?(?:nan|inf)", re.I)
# How many characters at the start of a file are used to infer its separators and decimal mark. A
# smaller sample may hold no evidence, and a larger one takes longer to scan.
_SAMPLE = 40_000


class Line(NamedTuple):
    """A line of a file: its number from 1, its text without any comment, and that text's words."""

    number: int
    text: str
    words: list[str]

    @property
    def is_numbers(self) -> bool:
        """Whether the line is a row of data, perhaps with a typing error, rather than a title."""
        numeric = [bool(_NUMERIC.fullmatch(word)) for word in self.words[:20]]
        return numeric[0] and 2 * sum(numeric) > len(numeric)


def long_line(source: Source, number: int) -> InputError:
    """Return the error for a line that is longer than `MAX_LINE`."""
    return source.error(f"the line is longer than the limit of {MAX_LINE:,} characters", number)


def _filled_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that holds more than separators and a comment."""
    text = source.text
    number = 1
    position = 0
    for match in _FILLED.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        if len(match[0]) > MAX_LINE:
            raise long_line(source, number)
        if line := match[0].partition("#")[0].strip():
            yield number, line


def _are_several_windows(words: list[str]) -> bool:
    """Whether these numbers are two or more windows, each after the one before."""
    if len(words) < 4 or len(words) % 2:
        return False
    try:
        times = list(map(float, words))
    except ValueError:
        return False
    return all(earlier < later for earlier, later in pairwise(times))


class Lines:
    """Iterates over a file's lines, skipping empty ones and `#` comments, and parses numbers.

    Spaces, tabs and semicolons separate the numbers. Commas do so only in a file whose rows mostly
    have no other separator.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        head = source.text[:_SAMPLE].replace('"', "")
        rows = re.findall(r"^[^\S\n]*[-\d][-+\d.,;eE \t]*$", head, re.M)
        sample = "\n".join(rows)
        spaced_rows = sum(bool(re.search(r"\d[ \t;]+[-\d]", row)) for row in rows)
        rows_with_commas = sum("," in row for row in rows)
        commas_separate = 2 * spaced_rows < rows_with_commas
        self._separators = ';",' if commas_separate else ';"'
        if commas_separate:
            sample = sample.replace(",", " ")
        self._numerals = Numerals.of(sample, ";" in sample)
        self._lines = _filled_lines(source)
        self._ahead: Line | None = None
        self._last = 0  # the number of the last line that was consumed

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> Line:
        line = self.peek()
        self._ahead = None
        if line is None:
            raise StopIteration
        self._last = line.number
        return line

    def peek(self) -> Line | None:
        """Return the next line without consuming it, or None at the end of the file."""
        if self._ahead is None and (found := next(self._lines, None)):
            number, text = found
            spaced = text.rstrip(",")
            for separator in self._separators:
                spaced = spaced.replace(separator, " ")
            self._ahead = Line(number, text, spaced.split())
        return self._ahead

    def at_numbers(self) -> bool:
        """Whether the next line is a row of data."""
        line = self.peek()
        return line is not None and line.is_numbers

    def skip_titles(self) -> "Lines":
        """Skip up to `MAX_HEADER_LINES` lines to reach the first row of data, and return self."""
        for _ in range(MAX_HEADER_LINES):
            if not self.at_numbers():
                next(self, None)
        return self

    def take(self, what: str) -> Line:
        """Return the next line. If there is none, raise an error that says `what` is missing."""
        line = next(self, None)
        if line is None:
            raise self.source.error(f"the file ends before {what}; is it truncated?", self._last)
        return line

    def expect_end(self, after: str) -> None:
        """Raise an error if any line is left. `after` names what should have come last."""
        line = next(self, None)
        if line is not None:
            raise self.source.error(f"expected nothing more after {after}", line.number)

    def number(self, word: str, line: int, column: str = "") -> float:
        """Parse a word as a number. `line` and `column` locate it in an error message."""
        try:
            return self._numerals.parse(word)
        except InputError as error:
            raise self.source.error(error.cause, line, column) from None

    def amount(self, word: str, line: int, column: str) -> float:
        """Parse a word as a number that must not be negative."""
        if (amount := self.number(word, line, column)) < 0:
            raise self.source.error(f"{word} is negative", line, column)
        return amount

    def whole(self, value: float, line: int, column: str) -> int:
        """Return the value as an int. Refuse it unless it is a whole number from 0 up."""
        if not 0 <= value < 2**63 or value != int(value):
            cause = f"expected a whole number from 0 up, not {value}"
            raise self.source.error(cause, line, column)
        return int(value)

    def node_count(self, word: str, line: int, depots: int = 1) -> int:
        """Parse a count of nodes, of which `depots` are not stops, and check its range."""
        count = self.whole(self.number(word, line), line, "the number of nodes")
        if not 1 <= count - depots <= MAX_STOPS:
            cause = (
                f"{count:,} nodes: expected a depot and from 1 to the limit of {MAX_STOPS:,} stops"
            )
            raise self.source.error(cause, line)
        return count

    def take_node_count(self) -> int:
        """Read a line that holds only the number of nodes, and return that number."""
        line = self.take("the number of nodes")
        self.row(line, "nodes")
        return self.node_count(line.words[0], line.number)

    def row(self, line: Line, columns: str) -> list[float]:
        """Return the line's numbers, which must be one for each of the words in `columns`."""
        names = columns.split()
        if len(line.words) != len(names):
            cause = f"expected {len(names)} numbers ({columns}), found {len(line.words)}"
            hint = "; is the file truncated?" if self.peek() is None else ""
            if names[-1] == "latest" and _are_several_windows(line.words[len(names) - 2 :]):
                hint = f"; {SEVERAL_WINDOWS} are not supported"
            raise self.source.error(cause + hint, line.number)
        return [
            self.number(w, line.number, name) for w, name in zip(line.words, names, strict=True)
        ]

    def times(self, line: Line, mark: int | None = None) -> NDArray[np.float64]:
        """Parse the line as travel times. The only negative number allowed is `mark`, if given."""
        times = self._numerals.parse_plain(line.words)
        if times is None:
            times = np.array([self.number(word, line.number) for word in line.words], dtype=float)
        negative = np.flatnonzero((times < 0) & (times != (mark or 0)))
        if negative.size:
            column = negative[0]
            cause = f"the travel time {line.words[column]} is negative"
            raise self.source.error(cause, line.number, f"column {column + 1}")
        return times

    def matrix(self, size: int) -> NDArray[np.float64]:
        """Read a full `size` x `size` matrix of travel times, with one row on each line."""
        rows = []
        for row in range(1, size + 1):
            line = self.take(f"row {row} of the {size} x {size} matrix")
            if len(line.words) != size:
                cause = f"row {row} of the {size} x {size} matrix has {len(line.words)} entries"
                cut = "; is the file truncated?" if self.peek() is None else ""
                raise self.source.error(cause + cut, line.number)
            rows.append(self.times(line))
        return np.array(rows)
