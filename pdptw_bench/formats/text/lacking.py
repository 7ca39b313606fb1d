"""Recognises unsupported rules by the names under which files ask for them."""

import re

from pdptw_bench.formats.text.cells import words_of
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, quoted

SEVERAL_VEHICLES = "several vehicles"

_WINDOW = r"(?:earliest|latest|window|tw|opens?|closes?|ready|due)"
_NAMES = {
    SEVERAL_WINDOWS: rf"{_WINDOW}(?: start| end)? [2-9]"
    rf"|(?:second|2 nd|other|alt|alternative)(?: \w+)? {_WINDOW}",
    "a longest ride": r"(?:max|maximum|longest) (?:\w+ ){0,2}(?:ride|riding|transit|board)"
    r"|(?:ride|riding) (?:time|limit|duration|max)",
    "breaks": r"breaks?|lunch|pause|rest (?:time|period)",
    "optional stops": r"optional|mandatory|skip|skippable|prizes?|penalty|penalties|^required$",
    SEVERAL_VEHICLES: r"vehicles|vans|trucks|drivers|fleet|vehicle count",
}


_PRIZES = re.compile(r"\b(?:profits?|rewards?|scores?|bonus)\b")


def rule_named(name: str, loosely: bool = False) -> str | None:
    """Return the unsupported rule that a key, setting or column of this name asks for, or None.

    With `loosely`, words such as "profit" and "score" count as asking for optional stops. They may
    mean a prize, but may also be just a figure of the user's own.
    """
    words = " ".join(words_of(name))
    for rule, names in _NAMES.items():
        if re.search(rf"\b(?:{names})\b", words):
            return rule
    if loosely and _PRIZES.search(words):
        return "optional stops"
    return None


def unsupported(name: str, rule: str) -> str:
    """Return the message that `name` is refused because it asks for `rule`."""
    return f"{quoted(name)} is not supported: it asks for {rule}"
