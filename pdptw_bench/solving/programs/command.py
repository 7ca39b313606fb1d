"""A program's command line: its words, its placeholders, and the files that it names."""

import os
import re
import shlex
import shutil
import warnings
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from pdptw_bench.problem.errors import InputError, InputWarning, quoted, unknown
from pdptw_bench.solving.solver import paths_of

PLACEHOLDERS = ("json", "vrplib", "text", "seconds", "seed", "objective")

_FIELD = re.compile(r"(?<!\$)\{(\w+)\}")
_IN_A_SCRIPT = re.compile(r"""[^\s|&;<()'"=]+""")
_WRITTEN = re.compile(r"(>|\btee( +-a)?)\s*[^\s|&;]+")
_OF_A_SHELL = ("|", "||", "&&", ";", "&", "<", ">", ">>", "2>", "2>&1")


def _split(command: str) -> list[str]:
    try:
        return shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise InputError(f"{str(error).lower()} in {quoted(command)}", "program") from None


def words_of(command: str | Sequence[str | os.PathLike[str]]) -> tuple[str, ...]:
    if isinstance(command, str):
        words = _split(command)
    else:
        try:
            words = list(paths_of(command))
        except TypeError:
            raise InputError(f"expected a command, not {quoted(command)}", "program") from None
    if not words:
        raise InputError("the command is empty", "program")
    for word in words:
        if word in _OF_A_SHELL and isinstance(command, str) and word in command.split():
            message = f"program {words[0]}: no shell runs, so {word} is an argument; see sh -c"
            warnings.warn(message, InputWarning, stacklevel=3)
        for name in [] if " " in word else _FIELD.findall(word):  # with spaces, it is a script
            if name not in PLACEHOLDERS and get_close_matches(name.lower(), PLACEHOLDERS, 1, 0.7):
                raise InputError(unknown("placeholder", name, PLACEHOLDERS), "program")
    return tuple(os.path.expanduser(word) if word.startswith("~/") else word for word in words)


def placeholders_in(words: Sequence[str]) -> set[str]:
    return {name for word in words for name in _FIELD.findall(word)} & {*PLACEHOLDERS}


def filled(words: Sequence[str], values: Mapping[str, str]) -> list[str]:
    return [_FIELD.sub(lambda field: values.get(field[1], field[0]), word) for word in words]


def executable(word: str, folder: Path) -> Path:
    """As a shell would find it. A link is not followed: a virtual environment's Python is one."""
    where, path = f"program {word}", folder.absolute() / word
    if found := shutil.which(path if os.path.dirname(word) else word):
        return Path(found).absolute()
    if not os.path.isfile(path):
        raise InputError("no such file" if os.path.dirname(word) else "not found on PATH", where)
    if not os.path.dirname(word):
        raise InputError(f"not found on PATH; for the file here, write ./{word}", where)
    raise InputError(f"not executable; try chmod +x {word}", where)


def files_among(arguments: Sequence[str], folder: Path) -> list[str]:
    """Also as in --model=FILE, and among the words of a script, but for those that it writes to."""
    paths: list[str] = []
    for word in arguments:
        paths += [word, word.partition("=")[2]]
        paths += _IN_A_SCRIPT.findall(_WRITTEN.sub("", word)) if " " in word else []
    return [path for path in dict.fromkeys(paths) if os.path.isfile(folder / path)]
