"""Parse a program's command line: its words, its placeholders, and the files that it names."""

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

_FIELD = re.compile(r"(?<!\$)\{(\w+)\}")  # {name}, but not a shell's ${name}
_SCRIPT_WORD = re.compile(r"""[^\s|&;<()'"=]+""")
_REDIRECTED_OUTPUT = re.compile(r"(>|\btee( +-a)?)\s*[^\s|&;]+")
_SHELL_OPERATORS = ("|", "||", "&&", ";", "&", "<", ">", ">>", "2>", "2>&1")


def _split(command: str) -> list[str]:
    """Split a command into words as a shell would, but keep backslashes on Windows."""
    try:
        return shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise InputError(f"{str(error).lower()} in {quoted(command)}", "program") from None


def words_of(command: str | Sequence[str | os.PathLike[str]]) -> tuple[str, ...]:
    """Return the words of a command, with a leading `~/` expanded.

    Raise InputError if it is empty or malformed, or if a word without spaces has a misspelt
    placeholder. If the command is one string, warn of a shell's operator in it, which would be
    passed on as an ordinary argument.
    """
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
        if word in _SHELL_OPERATORS and isinstance(command, str) and word in command.split():
            message = f"program {words[0]}: no shell runs, so {word} is an argument; see sh -c"
            warnings.warn(message, InputWarning, stacklevel=3)
        if " " in word:  # it is a script, whose braces may mean something else
            continue
        for name in _FIELD.findall(word):
            if name not in PLACEHOLDERS and get_close_matches(name.lower(), PLACEHOLDERS, 1, 0.7):
                raise InputError(unknown("placeholder", name, PLACEHOLDERS), "program")
    return tuple(os.path.expanduser(word) if word.startswith("~/") else word for word in words)


def placeholders_in(words: Sequence[str]) -> set[str]:
    """Return the names of the known placeholders that occur in the words."""
    return {name for word in words for name in _FIELD.findall(word)} & {*PLACEHOLDERS}


def filled(words: Sequence[str], values: Mapping[str, str]) -> list[str]:
    """Replace each placeholder in the words by its value, and leave other braces as they are."""
    return [_FIELD.sub(lambda field: values.get(field[1], field[0]), word) for word in words]


def executable(word: str, folder: Path) -> Path:
    """Find an executable as a shell in `folder` would, or raise InputError.

    A symbolic link is not followed, because the Python of a virtual environment is one.
    """
    where = f"program {word}"
    path = folder.absolute() / word
    if found := shutil.which(path if os.path.dirname(word) else word):
        return Path(found).absolute()
    if not os.path.isfile(path):
        raise InputError("no such file" if os.path.dirname(word) else "not found on PATH", where)
    if not os.path.dirname(word):
        raise InputError(f"not found on PATH; for the file here, write ./{word}", where)
    raise InputError(f"not executable; try chmod +x {word}", where)


def files_among(arguments: Sequence[str], folder: Path) -> list[str]:
    """Return, as they are written, the paths among the arguments that are existing files.

    A relative path is looked up in `folder`. A file also counts in `--model=FILE`, and among the
    words of a shell script, except where the script writes to it.
    """
    paths: list[str] = []
    for word in arguments:
        paths += [word, word.partition("=")[2]]
        if " " in word:
            paths += _SCRIPT_WORD.findall(_REDIRECTED_OUTPUT.sub("", word))
    return [path for path in dict.fromkeys(paths) if os.path.isfile(folder / path)]
