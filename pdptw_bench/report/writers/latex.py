"""A table as LaTeX, to be read with \\input. It sets no caption, and is no float."""

import textwrap
from collections.abc import Iterable

from pdptw_bench.report.document import Bold, DocumentTable, Heading, Paragraph, Row, Section
from pdptw_bench.report.sections.marks import LEFT_OUT
from pdptw_bench.report.text import latex

_MOST_LINES_ON_A_PAGE = 50
_LONGEST_LABEL = 26  # characters; a longer one wraps, so that the figures keep their size
_MOST_COLUMNS = 8  # in a table that runs over pages, and so cannot shrink, before its type does
_LONGEST_UNBROKEN = 14  # fewer of the letters that may be spelt out


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _breakable(text: str) -> str:
    """Settings and versions have few spaces at which to wrap."""
    if len(text) <= _LONGEST_LABEL and text.isascii():
        return latex(text)
    words = (
        textwrap.wrap(word, _LONGEST_UNBROKEN if word.isascii() else 3) for word in text.split(" ")
    )
    return " ".join(r"\allowbreak{}".join(map(latex, parts)) for parts in words)


def _figure(cell: str) -> str:
    """A range and a missing value get a dash, and a mark hangs to the right of the digits."""
    text = latex(cell.removesuffix(LEFT_OUT))
    text = f"$-${text[1:]}" if text[:1] == "-" and text[1:2].isdigit() else text.replace("-", "--")
    text = rf"\textbf{{{text}}}" if isinstance(cell, Bold) else text
    return text + r"\rlap{*}" * cell.endswith(LEFT_OUT)


def _layout(table: DocumentTable) -> tuple[str, bool]:
    """The kinds of its columns, and whether it is mostly text, which fills the line."""
    columns = list(zip(table.header, *table.body, strict=True))
    longest = [max(len(ascii(cell)) - 2 for cell in column) for column in columns]
    wordy = table.prose or table.text_columns > 2
    needs, kinds = [(length + 2) ** 0.5 for length in longest], []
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
            kinds.append("r" + r"@{\hspace{10pt}}" * hangs)
    return f"{{@{{}}{''.join(kinds)}}}", wordy


def _row(row: Row | Heading, table: DocumentTable, first: bool) -> str:
    if isinstance(row, Heading):
        text = rf"\textbf{{{latex(row.title)}}}: {latex(row.detail)}"
        line = _line([rf"\multicolumn{{{len(table.header)}}}{{@{{}}l}}{{{text}}}"])
    else:
        split = table.text_columns
        line = _line([*map(_breakable, row[:split]), *map(_figure, row[split:])])
    spaced = (table.prose or isinstance(row, Heading)) and not first
    return f"\\addlinespace\n{line}" if spaced else line


def to_latex(table: DocumentTable, section: Section) -> str:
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
