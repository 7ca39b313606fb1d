"""Write a file whole or not at all, and never over an input."""

import os
import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pdptw_bench.problem.errors import InputError


def file_name(text: str) -> str:
    """A user's name for something as one harmless path component."""
    return re.sub(r"[^\w.-]+", "_", text).strip("._")[:60] or "unnamed"


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise InputError("this is an input; choose another name for the output", str(path))


def write_whole(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    refuse_input(path, inputs)
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(draft, path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()
