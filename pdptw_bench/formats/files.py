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
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device must be written to, never replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error


def _replace(path: Path, data: bytes) -> None:
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
