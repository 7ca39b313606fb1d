"""These classes hold a report's content, apart from how it is shown. All text is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Paragraph:
    """A paragraph is a block of running text, which stands out if it is a warning."""

    text: str
    warning: bool = False


@dataclass(frozen=True)
class Heading:
    """A heading spans a table's columns, above the rows that it describes."""

    title: str
    detail: str

    @property
    def rest(self) -> str:
        """The text that follows the title: a colon and the detail, or nothing without a detail."""
        return f": {self.detail}" if self.detail else ""

    def __str__(self) -> str:
        return self.title + self.rest


class Bold(str):
    """This is the text of a table cell that is shown in bold."""


Row = Sequence[str]


@dataclass(frozen=True)
class DocumentTable:
    """A table has a header, and rows of cells among which there may be headings."""

    header: Row
    rows: Sequence[Row | Heading]
    text_columns: int = 1  # how many leading columns hold text; the others hold numbers
    prose: bool = False  # its cells are sentences, which a terminal sets one below another

    @property
    def body(self) -> list[Row]:
        """The rows of cells, without the headings."""
        return [row for row in self.rows if not isinstance(row, Heading)]

    def stacked_header(self) -> list[tuple[str, str]]:
        """Return each column's title as an upper and a lower line.

        A title that is wider than the numbers below it is broken at the space that makes it
        narrowest. Any other title has an empty upper line.
        """
        stacked = []
        for index, (title, *cells) in enumerate(zip(self.header, *self.body, strict=True)):
            ways = [("", title)]
            if index >= self.text_columns and len(title) > max(map(len, cells), default=0):
                ways += [(title[:k], title[k + 1 :]) for k, c in enumerate(title) if c == " "]
            stacked.append(min(ways, key=lambda lines: max(map(len, lines))))
        return stacked


@dataclass(frozen=True)
class Figure:
    """A figure is a chart with its caption, rendered as both SVG and PDF."""

    name: str  # the name of its files, without an extension
    caption: str
    svg: str
    pdf: bytes


@dataclass(frozen=True)
class Section:
    """A section is a heading with the paragraphs, tables and figures below it."""

    heading: str
    blocks: Sequence[Paragraph | DocumentTable | Figure]
    in_terminal: bool = False  # whether it is printed in the terminal too


@dataclass(frozen=True)
class Document:
    """A document is a whole report: its title, its opening paragraphs and its sections."""

    title: str
    lead: Sequence[Paragraph]
    sections: Sequence[Section]
