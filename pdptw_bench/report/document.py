"""A report's content, apart from how it is shown. Every text in it is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # these come first; the others hold numbers
    prose: bool = False  # its cells are sentences, which a terminal sets one below another


@dataclass(frozen=True)
class Figure:
    name: str  # of its file
    caption: str
    svg: str


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Paragraph | Table | Figure]
    in_terminal: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    lead: Sequence[Paragraph]
    sections: Sequence[Section]
