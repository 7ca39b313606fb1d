"""This module escapes users' text, so that it is never read as markup or as a command.

Every writer's escaping starts from `printable`.
"""

import re
import unicodedata
from collections.abc import Callable

_TEX_LETTERS = dict(zip("ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", *"oOlL"], strict=True))
_TEX_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # In braces, these neither join into a ligature nor become an argument of the `\\` before them.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    **{letter: f"\\{name}{{}}" for letter, name in _TEX_LETTERS.items()},
}
_TEX_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def escape_characters(text: str, can_show: Callable[[str], bool]) -> str:
    """Replace each character that cannot be shown by its Python escape, such as `\\x1b`."""
    return "".join(char if can_show(char) else ascii(char)[1:-1] for char in text)


def _is_visible(char: str) -> bool:
    """Whether a character is not a control, a format code, a surrogate or a line separator."""
    return unicodedata.category(char) not in ("Cc", "Cf", "Cs", "Zl", "Zp")


def printable(text: object) -> str:
    """Return a text as one line, with control and direction characters replaced by escapes."""
    line = str(text)
    return line if line.isprintable() else escape_characters(line, _is_visible)


def csv_cell(value: object) -> object:
    """Escape a value for CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + printable(value)
    return printable(value)


def markdown(text: object) -> str:
    """Escape a text for Markdown."""
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", printable(text))


def _in_tex(char: str) -> str | None:
    """Return the LaTeX for one character, or None if pdflatex cannot set it without a package."""
    if char.isascii() or char in _TEX_SIGNS:
        return _TEX_SIGNS.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _TEX_ACCENTS:
        return f"\\{_TEX_ACCENTS[accent]}{{{letter}}}"
    return None


def latex(text: object) -> str:
    """Escape a text as ASCII that pdflatex sets with no package.

    Letters that its fonts lack are replaced by escapes.
    """
    composed = unicodedata.normalize("NFC", printable(text))
    known = escape_characters(composed, lambda char: _in_tex(char) is not None)
    escaped = "".join(_in_tex(char) or "" for char in known)
    # Empty braces keep a doubled hyphen, apostrophe or comma from joining into a ligature.
    return re.sub(r"([-',])(?=\1)", r"\1{}", escaped)


def figure_label(text: object) -> str:
    """Escape a text for Matplotlib, which reads what stands between dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")
