"""This module writes a report as Markdown, which links to the figures in a folder beside it."""

import re
from collections.abc import Iterable

from pdptw_bench.report.document import (
    Bold,
    Document,
    DocumentTable,
    Figure,
    Heading,
    Paragraph,
    Row,
)
from pdptw_bench.report.text import markdown


def figure_path(figure: Figure, form: str = "svg") -> str:
    """Return the path of a figure's "svg" or "pdf" file, relative to the report's folder."""
    return f"figures/{figure.name}.{form}"


def _row(cells: Iterable[str]) -> str:
    """Join cells into one row of a Markdown table."""
    return f"| {' | '.join(cells)} |"


def _cells(row: Row | Heading, count: int) -> Iterable[str]:
    """Escape the cells of a row. A heading takes the first of `count` cells, and no other."""
    if isinstance(row, Heading):
        return [f"**{markdown(row.title).strip()}**{markdown(row.rest)}", *[""] * (count - 1)]
    return (f"**{markdown(cell)}**" if isinstance(cell, Bold) else markdown(cell) for cell in row)


def _block(block: Paragraph | DocumentTable | Figure) -> str:
    """Return a paragraph, a table or a figure as Markdown."""
    if isinstance(block, Paragraph):
        # Escape a leading sign or number, which Markdown would read as a list or a rule.
        text = re.sub(r"^(\d*)([-+=.)])", r"\1\\\2", markdown(block.text).strip())
        return f"**{text}**" if block.warning else text
    if isinstance(block, Figure):
        return f"![{block.name}]({figure_path(block)})\n\n{markdown(block.caption)}"
    rule = ("---" if k < block.text_columns else "--:" for k in range(len(block.header)))
    header, *rows = (_row(_cells(row, len(block.header))) for row in [block.header, *block.rows])
    return "\n".join([header, _row(rule), *rows])


def to_markdown(document: Document) -> str:
    """Return a whole report as Markdown."""
    parts = [f"# {markdown(document.title)}", *map(_block, document.lead)]
    for section in document.sections:
        parts += [f"## {markdown(section.heading)}", *map(_block, section.blocks)]
    return "\n\n".join(parts) + "\n"
