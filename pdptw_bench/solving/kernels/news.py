"""Say what the compiler keeps a user waiting for."""

import sys
from collections.abc import Callable
from typing import Any

_told: set[str] = set()


def _say(subject: str) -> None:
    print(f"Compiling {subject} for this machine; later runs start at once.", file=sys.stderr)


listener: Callable[[str], object] = _say
"""A worker process replaces it, to tell its parent."""


def subject_of(kernel: Callable[..., Any]) -> str:
    """Its folders, such as "dp labelling"."""
    return " ".join(kernel.__module__.split(".")[1:-1]) or kernel.__name__


def compiling(subject: str) -> None:
    if subject not in _told:
        _told.add(subject)
        listener(subject)
