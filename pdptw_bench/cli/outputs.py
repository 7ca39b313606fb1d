"""Name and save the files of `solve` and `check`. Names are checked first; each may fail alone."""

import re
from collections.abc import Callable
from pathlib import Path

from pdptw_bench.cli.messages import BAD_INPUT, complain, say
from pdptw_bench.problem.errors import InputError

PICTURES = (".png", ".svg", ".pdf")
CERTIFICATES = (".json", ".json.gz")


def paths_for(path: Path | None, suffixes: tuple[str, ...], count: int = 1) -> list[Path]:
    """Return the paths for `count` files: my.cert.json for one, or else my-1.cert.json and so on.

    Without a `path` there are none. Raise InputError if it ends in none of the `suffixes`.
    """
    if path is None:
        return []
    if not path.name.lower().endswith(suffixes):
        raise InputError(f"expected a name that ends in {' or '.join(suffixes)}", str(path))
    if count <= 1:
        return [path]
    stem = re.sub(r"(\.cert)?\.\w+(\.gz)?$", "", path.name, count=1, flags=re.IGNORECASE)
    ending = path.name.removeprefix(stem)
    return [path.with_name(f"{stem}-{number}{ending}") for number in range(1, count + 1)]


def save(path: Path, write: Callable[[Path], object]) -> int:
    """Write one file and say so, or say why it cannot be written. Return an exit code."""
    try:
        write(path)
    except InputError as error:
        complain(error)
        return BAD_INPUT
    say(f"Saved {path}")
    return 0
