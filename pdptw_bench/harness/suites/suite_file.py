"""Find a suite, and read its file."""

import re
import tomllib
from pathlib import Path
from typing import Any

import msgspec

from pdptw_bench.formats.text.source import load
from pdptw_bench.harness.suites.keys import FORMAT, Grid, Instances, Solvers, Suite
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.sets.catalogue import PREFIX, SETS

_TABLES: dict[str, type[msgspec.Struct]] = {
    "": Suite,
    "instances": Instances,
    "solvers": Solvers,
    "generate": Grid,
}


def built_in() -> dict[str, Path]:
    """Return the files of the built-in suites, by name."""
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("built_in/*.toml"))}


def find_suite(target: object) -> Path | None:
    """Return the file of the suite that a target names, or None if the target is not a suite.

    Refuses a bare word that is neither a built-in suite nor an existing path.
    """
    if not isinstance(target, str | Path):
        return None
    path = Path(target)
    names = built_in()
    if path.suffix.lower() == ".toml":
        return path
    if str(target) in names and not path.is_file():
        return names[str(target)]
    if re.fullmatch(r"[\w-]+", str(target)) and not path.exists():
        if str(target) in SETS:
            raise InputError(f"no such file or suite; for the set, write {PREFIX}{target}")
        raise InputError(f"no such file, and {unknown('suite', str(target), names)}")
    return None


def _parse(path: Path) -> dict[str, Any]:
    """Read a suite file as TOML, or raise an InputError."""
    text = load(path).text
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", str(path)) from error


def _explain(error: msgspec.ValidationError, path: Path) -> InputError:
    """Reword msgspec's validation error in the terms of a suite file."""
    cause, _, place = str(error).partition(" - at `$.")
    place = place.rstrip("`")
    table = _TABLES.get(re.sub(r".*\.|\[\d+\]", "", place))
    if table and (key := re.fullmatch(r"Object contains unknown field `(.*)`", cause)):
        cause = unknown("key", key[1], table.__struct_fields__)
    elif key := re.fullmatch(r"Object missing required field `(.*)`", cause):
        cause = f"the key {key[1]} is missing"
    else:
        cause = cause.replace(" | null", "").replace("`", "").replace("object", "table")
    return InputError(cause[0].lower() + cause[1:], f"{path}, {place}" if place else str(path))


def read_suite(path: Path) -> Suite:
    """Read and validate a suite file. Raises InputError if it is bad."""
    content = _parse(path)
    if "format" not in content:
        raise InputError(f'a suite file begins with format = "{FORMAT}"', str(path))
    if content["format"] != FORMAT:
        raise InputError(f"this version reads {FORMAT!r}, not {content['format']!r}", str(path))
    try:
        suite = msgspec.convert(content, Suite)
    except msgspec.ValidationError as error:
        raise _explain(error, path) from error
    if not suite.instances:
        raise InputError("the suite has no [[instances]]", str(path))
    suite.name = suite.name or path.stem
    return suite
