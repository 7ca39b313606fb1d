"""This module writes a table as LaTeX, to be read with \\input. It has no caption or float."""

import textwrap
from collections.abc import Iterable

from pdptw_bench.report.document import Bold, DocumentTable, Heading, Paragraph, Row, Section
from pdptw_bench.report.sections.marks import LEFT_OUT
from pdptw_bench.report.text import latex

# A table of more rows becomes a `longtable`. With a larger limit, a table may run off its page;
# with a smaller one, fewer tables can go in a float.
_MOST_LINES_ON_A_PAGE = 50
# A label of more characters wraps. With a larger limit, a wide table shrinks and its numbers get
# small; with a smaller one, more labels take several lines.
_LONGEST_LABEL = 26
# A `longtable` cannot shrink to the line, so one of more columns is set in smaller type. With a
# larger limit it may run into the margin, and with a smaller one its type is needlessly small.
_MOST_COLUMNS = 8
# A long word may break after so many characters. Longer pieces may overflow their column, and
# shorter ones break ordinary words. A word that is not ASCII gets pieces of 3, since its letters
# may be spelt out as escapes.
_LONGEST_UNBROKEN = 14


def _line(cells: Iterable[str]) -> str:
    """Join cells into one row of a LaTeX table."""
    return " & ".join(cells) + r" \\"


def _breakable(text: str) -> str:
    """Escape a cell of text, and allow line breaks inside its long words.

    Settings and versions have few spaces at which to wrap.
    """
    if len(text) <= _LONGEST_LABEL and text.isascii():
        return latex(text)
    words = (
        textwrap.wrap(word, _LONGEST_UNBROKEN if word.isascii() else 3) for word in text.split(" ")
    )
    return " ".join(r"\allowbreak{}".join(map(latex, parts)) for parts in words)


def _number_cell(cell: str) -> str:
    """Format a cell that holds a number.

    A range and a missing value get a dash, and a mark hangs to the right of the digits.
    """
    text = latex(cell.removesuffix(LEFT_OUT))
    is_negative = text[:1] == "-" and text[1:2].isdigit()
    text = f"$-${text[1:]}" if is_negative else text.replace("-", "--")
    if isinstance(cell, Bold):
        text = rf"\textbf{{{text}}}"
    if cell.endswith(LEFT_OUT):
        text += r"\rlap{*}"
    return text


def _layout(table: DocumentTable) -> tuple[str, bool]:
    """Return a table's column specification, and whether it is mostly text and fills the line."""
    columns = list(zip(table.header, *table.body, strict=True))
    # A cell is measured with its escapes spelt out, less the two quotes that `ascii` adds.
    longest = [max(len(ascii(cell)) - 2 for cell in column) for column in columns]
    wordy = table.prose or table.text_columns > 2
    # In a wordy table, a column's width is in proportion to sqrt(its longest cell + 2).
    needs = [(length + 2) ** 0.5 for length in longest]
    kinds = []
    for k, column in enumerate(columns):
        side = "raggedright" if k < table.text_columns else "raggedleft"
        wrapping = rf">{{\{side}\arraybackslash}}"
        if wordy:
            share = needs[k] / sum(needs)
            kinds.append(rf"{wrapping}p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep\relax}}")
        elif k < table.text_columns:
            kinds.append(f"{wrapping}p{{11em}}" if longest[k] > _LONGEST_LABEL else "l")
        else:
            hangs = any(cell.endswith(LEFT_OUT) for cell in column)
            kinds.append(r"r@{\hspace{10pt}}" if hangs else "r")
    return f"{{@{{}}{''.join(kinds)}}}", wordy


def _row(row: Row | Heading, table: DocumentTable, first: bool) -> str:
    """Format a row or a heading. A heading or a row of prose has space above, unless `first`."""
    if isinstance(row, Heading):
        text = rf"\textbf{{{latex(row.title)}}}: {latex(row.detail)}"
        line = _line([rf"\multicolumn{{{len(table.header)}}}{{@{{}}l}}{{{text}}}"])
    else:
        split = table.text_columns
        line = _line([*map(_breakable, row[:split]), *map(_number_cell, row[split:])])
    spaced = (table.prose or isinstance(row, Heading)) and not first
    return f"\\addlinespace\n{line}" if spaced else line


def to_latex(table: DocumentTable, section: Section) -> str:
    """Return a table as LaTeX, with its section's heading and paragraphs as comments at the top."""
    layout, wordy = _layout(table)
    titles = (line for line in zip(*table.stacked_header(), strict=True) if any(line))
    head = [r"\toprule", *(_line(map(latex, line)) for line in titles), r"\midrule"]
    rows = [_row(row, table, k == 0) for k, row in enumerate(table.rows)]
    if wordy or len(rows) > _MOST_LINES_ON_A_PAGE:
        needs = "booktabs, array and longtable, on a page of one column"
        body = [rf"\begin{{longtable}}{layout}", *head, r"\endhead", *rows]
        body += [r"\bottomrule", r"\end{longtable}"]
        if len(table.header) > _MOST_COLUMNS:
            body.insert(0, r"\scriptsize\setlength{\tabcolsep}{2pt}%")
    else:
        needs = "booktabs, array and graphicx. It shrinks to the line if it is wider"
        body = [r"\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"]
        body += [rf"\begin{{tabular}}{layout}", *head, *rows, r"\bottomrule", r"\end{tabular}}%"]
    notes = [block.text for block in section.blocks if isinstance(block, Paragraph)]
    comments = [
        f"% {line}"
        for text in [f"{section.heading}. Needs {needs}.", *notes]
        for line in textwrap.wrap(latex(text), 98, break_long_words=False)
    ]
    setup = r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}%"
    return "\n".join([*comments, setup, *body, r"\endgroup", ""])
