"""Define the error and the warning for bad input, and help to word their messages."""

import reprlib
import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

SEVERAL_WINDOWS = "several windows at a stop"


class InputError(ValueError):
    """Bad input: a file, an argument or an option. Its message is "where: cause".

    Attributes:
        cause: What is wrong.
        where: The place, such as a file and line or "requests[2].load"; empty if there is none.
    """

    def __init__(self, cause: str, where: str = "") -> None:
        super().__init__(cause, where)
        self.cause = cause
        self.where = where

    def __str__(self) -> str:
        return f"{self.where}: {self.cause}" if self.where else self.cause


class InputWarning(UserWarning):
    """Input was read on a guess, such as its encoding, or a part of it was ignored."""


def warn(cause: str, where: str) -> None:
    """Issue an `InputWarning` with the message "where: cause"."""
    warnings.warn(f"{where}: {cause}", InputWarning, stacklevel=3)


def quoted(value: object) -> str:
    """Return a user's value as it is shown in a message, shortened if it is long."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else f"{value[:57]}...")
    if isinstance(value, dict):
        return "{...}"
    return "a huge number" if isinstance(value, int) and abs(value) > 1e40 else reprlib.repr(value)


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 stop" or "1,200 stops"."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def listed(items: Sequence[str], most: int | None = None) -> str:
    """Join items as in "a, b and c", or as in "a, b and 5 more" if there are more than `most`."""
    if most and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def unknown(kind: str, name: object, known: Iterable[str], or_else: str = "") -> str:
    """Word the cause for an unknown name, with the nearest known one.

    If none is near, it lists them all, and adds `or_else`.
    """
    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(name[:100].lower(), choices, n=1) if isinstance(name, str) else []
    if nearest:
        return f"unknown {kind} {quoted(name)}; did you mean {choices[nearest[0]]!r}?"
    shown = ", ".join([*choices.values()][:30])
    if len(choices) > 30:
        shown += ", ..."
    hint = f"choose from {shown}" if choices else "there are none"
    return f"unknown {kind} {quoted(name)}; {hint}{or_else}"
