"""A report's content, apart from how it is shown. Every text in it is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Heading:
    """Stands across a table, above the rows that it speaks of."""

    title: str
    detail: str

    @property
    def rest(self) -> str:
        """What follows the title."""
        return f": {self.detail}" if self.detail else ""

    def __str__(self) -> str:
        return self.title + self.rest


class Bold(str):
    """A cell that stands out."""


Row = Sequence[str]


@dataclass(frozen=True)
class DocumentTable:
    header: Row
    rows: Sequence[Row | Heading]
    text_columns: int = 1  # these come first; the others hold numbers
    prose: bool = False  # its cells are sentences, which a terminal sets one below another

    @property
    def body(self) -> list[Row]:
        return [row for row in self.rows if not isinstance(row, Heading)]

    def stacked_header(self) -> list[tuple[str, str]]:
        """In two lines. A title that is wider than its figures is broken where that saves most."""
        stacked = []
        for index, (title, *cells) in enumerate(zip(self.header, *self.body, strict=True)):
            ways = [("", title)]
            if index >= self.text_columns and len(title) > max(map(len, cells), default=0):
                ways += [(title[:k], title[k + 1 :]) for k, c in enumerate(title) if c == " "]
            stacked.append(min(ways, key=lambda lines: max(map(len, lines))))
        return stacked


@dataclass(frozen=True)
class Figure:
    name: str  # of its file
    caption: str
    svg: str
    pdf: bytes


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Paragraph | DocumentTable | Figure]
    in_terminal: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    lead: Sequence[Paragraph]
    sections: Sequence[Section]
