"""This module makes a Rich console that never reads users' text as markup."""

import errno
import os
import textwrap
from typing import Any

from rich.console import Console

from pdptw_bench.report.text import printable


class _Console(Console):
    """This console raises `BrokenPipeError` when its pipe is closed."""

    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which has a meaning of its own here.
        raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))


def console(**options: Any) -> Console:
    """Return a console without markup, emoji or highlighting. `options` are passed on to Rich."""
    return _Console(markup=False, emoji=False, highlight=False, **options)


def note(out: Console, text: str, style: str | None = None, indent: str = "") -> None:
    """Print a sentence, which may hold users' text, wrapped to the terminal's width."""
    wrapper = textwrap.TextWrapper(out.width, indent, indent, break_on_hyphens=False)
    out.print(wrapper.fill(printable(text)), style=style, soft_wrap=True)
