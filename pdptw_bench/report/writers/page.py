"""This module writes a report as one HTML page that needs no other file and no script."""

from base64 import b64encode
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from pdptw_bench.report.document import Bold, Document, DocumentTable, Figure, Heading
from pdptw_bench.report.text import printable


def to_html(document: Document) -> str:
    """Return a whole report as HTML, with its figures embedded."""
    jinja = Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    jinja.filters["plain"] = printable
    jinja.filters["base64"] = lambda text: b64encode(text.encode()).decode()
    jinja.tests["table"] = lambda block: isinstance(block, DocumentTable)
    jinja.tests["heading"] = lambda row: isinstance(row, Heading)
    jinja.tests["bold"] = lambda cell: isinstance(cell, Bold)
    jinja.tests["figure"] = lambda block: isinstance(block, Figure)
    template = Path(__file__).with_name("page.html.jinja").read_text(encoding="utf-8")
    return jinja.from_string(template).render(document=document)
