"""The marks in a run's tables. Each has one meaning, which `legend` spells out."""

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
    """A row's label, which says what to know before trusting its figures."""
    marks = [mark for mark, on in zip(_ON_LABELS, (late, fault, start, partial), strict=True) if on]
    return f"{label} [{', '.join(marks)}]" if marks else label


def over(cell: str, counted: int, out_of: int) -> str:
    """A figure that is over only some of the trials or instances says so."""
    return cell + LEFT_OUT * (counted < out_of and cell not in ("-", "never"))


def stated(cell: str, is_stated: bool) -> str:
    return f"({cell})" if is_stated and cell not in ("-", "never") else cell


def legend(*tables: DocumentTable) -> Iterator[Paragraph]:
    """Of the marks that these tables use."""
    rows = [(row[: t.text_columns], row[t.text_columns :]) for t in tables for row in t.body]
    labels = {label for texts, _ in rows for label in texts if label.endswith("]")}
    marks = {mark for label in labels for mark in label[:-1].rpartition(" [")[2].split(", ")}
    figures = {cell for _, cells in rows for cell in cells}
    if any(cell.endswith(LEFT_OUT) for cell in figures):
        lack = "no route, no reference or no CPU time"
        yield Paragraph(f"{LEFT_OUT} Leaves out trials that lack the figure: {lack}.")
    if UNPROVED in figures:
        yield Paragraph(f"{UNPROVED} It reached the best known cost, which is not proved optimal.")
    if any(cell.startswith("(") for cell in figures):
        yield Paragraph("A time in brackets is as stated, not as measured.")
    yield from (Paragraph(f"[{mark}] {text}") for mark, text in _ON_LABELS.items() if mark in marks)
