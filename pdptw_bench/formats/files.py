"""Writes a file whole or not at all, and never over an input."""

import os
import re
import secrets
import stat
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pdptw_bench.problem.errors import InputError


def file_name(text: str) -> str:
    """Turn a name that the user chose into a single path component that is safe to use."""
    return re.sub(r"[^\w.-]+", "_", text).strip("._")[:60] or "unnamed"


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    """Raise an error if the output `path` is the same file as one of the `inputs`."""
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise InputError("this is an input; choose another name for the output", str(path))


def _cannot_write(path: Path, why: str | None) -> InputError:
    """Return the error that says why a file cannot be written."""
    return InputError(f"cannot be written: {why}", str(path))


def _check_writable(path: Path) -> None:
    """Raise the error that writing the file would, as far as it can be known without writing."""
    try:
        if path.is_dir():
            raise _cannot_write(path, "it is a folder")
        if path.is_file() or not path.exists():
            folders = Path(os.path.realpath(path)).parents
            nearest = next(folder for folder in folders if folder.exists())
            tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise _cannot_write(path, error.strerror) from error


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, an output that is an input or another output, or is not writable."""
    inputs = list(inputs)
    seen = set()
    for path in outputs:
        refuse_input(path, inputs)
        _check_writable(path)
        real = os.path.normcase(os.path.realpath(path))
        if real in seen:
            raise InputError("two outputs have this name; give each its own", str(path))
        seen.add(real)


def write_whole(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    """Write a file so that a reader, or a kill, finds either the old content or all of the new."""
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
        raise _cannot_write(path, error.strerror) from error


def _keep_access(path: Path, draft: Path) -> None:
    """Give a draft the mode of the file that it is to replace and, if permitted, its owner."""
    with suppress(OSError):
        old = path.stat()
        draft.chmod(stat.S_IMODE(old.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, old.st_uid, old.st_gid)


def _replace(path: Path, data: bytes) -> None:
    """Write the data to a draft in the same folder, and then rename the draft to `path`."""
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            _keep_access(path, draft)
            file.write(data)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
