"""Tell the user what the compiler keeps them waiting for."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

listener: Callable[[str], object] = lambda notice: print(notice, file=sys.stderr)  # noqa: E731
"""The function that shows a notice. A worker process replaces it, to tell its parent."""


def subject_of(kernel: Callable[..., Any]) -> str:
    """Name a kernel for the user by the folders of its file, such as "dp labelling"."""
    return " ".join(kernel.__module__.split(".")[1:-1]) or kernel.__name__


@cache
def tell(notice: str) -> None:
    """Pass a notice to the listener, unless this process has done so before."""
    listener(notice)


def compiling(subject: str) -> None:
    """Tell the user that `subject` is being compiled."""
    tell(f"Compiling {subject} for this machine; later runs start at once.")
