"""This module puts the marks in a run's tables. Each has one meaning, which `legend` spells out."""

from collections.abc import Iterator

from pdptw_bench.report.document import DocumentTable, Paragraph

LEFT_OUT = "*"
UNPROVED = "?"

_ON_LABELS = {
    "late": "A trial answered well after its time limit.",
    "fault": "A trial failed. The routes that it had reported count.",
    "start": "In a trial, the library added nothing to the start that we gave it.",
    "partial": "The row covers only some of the instances, unlike a row without this.",
}


def marked(label: str, late: int = 0, fault: int = 0, start: int = 0, partial: int = 0) -> str:
    """Return a row's label with a mark, such as "[late]", for each count that is not zero.

    The marks say what a reader must know before trusting the row's numbers.
    """
    marks = [mark for mark, on in zip(_ON_LABELS, (late, fault, start, partial), strict=True) if on]
    return f"{label} [{', '.join(marks)}]" if marks else label


def over(cell: str, counted: int, out_of: int) -> str:
    """Add an asterisk to a cell if it covers only `counted` of `out_of` trials or instances."""
    if counted < out_of and cell not in ("-", "never"):
        return cell + LEFT_OUT
    return cell


def stated(cell: str, is_stated: bool) -> str:
    """Put a time in brackets if the user stated it, and we did not measure it."""
    return f"({cell})" if is_stated and cell not in ("-", "never") else cell


def legend(*tables: DocumentTable) -> Iterator[Paragraph]:
    """Yield a paragraph that explains each mark that these tables use."""
    rows = [(row[: t.text_columns], row[t.text_columns :]) for t in tables for row in t.body]
    labels = {label for texts, _ in rows for label in texts if label.endswith("]")}
    in_brackets = (label[:-1].rpartition(" [")[2] for label in labels)
    marks = {mark for listing in in_brackets for mark in listing.split(", ")}
    figures = {cell for _, cells in rows for cell in cells}
    if any(cell.endswith(LEFT_OUT) for cell in figures):
        lack = "no route, no reference or no CPU time"
        yield Paragraph(f"{LEFT_OUT} Leaves out trials that lack the figure: {lack}.")
    if UNPROVED in figures:
        yield Paragraph(f"{UNPROVED} It reached the best known cost, which is not proved optimal.")
    if any(cell.startswith("(") for cell in figures):
        yield Paragraph("A time in brackets is as stated, not as measured.")
    yield from (Paragraph(f"[{mark}] {text}") for mark, text in _ON_LABELS.items() if mark in marks)
