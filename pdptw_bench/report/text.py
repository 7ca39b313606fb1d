"""Keep users' text text, wherever it is shown."""

import re
import unicodedata


def printable(text: object) -> str:
    """One line, with control and direction characters spelt out as escapes."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp") else char
        for char in str(text)
    )


def csv_cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def markdown(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", printable(text))


def figure_label(text: object) -> str:
    """Matplotlib reads what stands between dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")


def number(value: float | None, decimals: int = 2) -> str:
    """A cost or a time without trailing zeros; a dash for none."""
    if value is None:
        return "-"
    if isinstance(value, int) or not decimals:
        return str(round(value))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")
