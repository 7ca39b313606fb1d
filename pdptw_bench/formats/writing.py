"""Writes an instance in our JSON format."""

import json
from dataclasses import fields, is_dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from pdptw_bench.formats.files import write_whole
from pdptw_bench.formats.instances.json_format import VERSIONS
from pdptw_bench.formats.text.source import FilePath
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.units import UNLIMITED

_HEAD = (
    *("name", "objective", "capacity", "return_to_depot", "clock_times", "rounding"),
    *("coordinates", "speed", "depot", "end_location"),
)
_TABLES = ("requests", "visits", "before", "location_names", "locations", "travel_times")
_A_LINE_EACH = ("requests", "visits", "before", "travel_times")


def _plain(value: Any) -> Any:
    """Convert a value to types that `json` can write.

    Whole numbers become ints, and an unlimited value becomes None. A dataclass becomes a dict with
    its id and load first, and without the fields at their defaults, except for `location`.
    """
    if value is None or isinstance(value, str | bool):
        return value
    if is_dataclass(value):
        given = ((field, _plain(getattr(value, field.name))) for field in fields(value))
        plain = {
            field.name: v for field, v in given if v != field.default or field.name == "location"
        }
        return {key: plain[key] for key in ("id", "load") if key in plain} | plain
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype == np.float64:
        if (abs(value) < 2**53).all() and (value == np.floor(value)).all():
            return value.astype(np.int64).tolist()
        return [None if v >= UNLIMITED else int(v) if v.is_integer() else v for v in value.tolist()]
    if isinstance(value, np.ndarray | list | tuple):
        return [_plain(item) for item in value]
    if value >= UNLIMITED:
        return None
    return int(value) if isinstance(value, Integral) or value == int(value) else float(value)


def _dumps(value: Any) -> str:
    """Return a value as JSON on one line. Characters that UTF-8 cannot encode are escaped."""
    text = json.dumps(_plain(value), ensure_ascii=False)
    return text.encode(errors="backslashreplace").decode()


def _version(instance: Instance) -> str:
    """Return the oldest format version that holds the instance, so older releases can open it."""
    working_day = (
        instance.end_location is not None
        or instance.coordinates != "plane"
        or instance.objective == "duration"
        or any(visit.drop or visit.collect for visit in instance.visits)
    )
    if len(instance.before):
        return VERSIONS[2]
    return VERSIONS[1] if working_day else VERSIONS[0]


def to_json(instance: Instance) -> str:
    """Return the text of the instance's JSON file, with one request on each line.

    Equal instances give the same text.
    """
    entries = [f'"format": "{_version(instance)}"']
    for key in _HEAD + _TABLES:
        value = getattr(instance, key)
        if _is_default(key, value):
            continue
        if key == "before":
            value = [[instance.names[node] for node in pair] for pair in value.tolist()]
        if key in _A_LINE_EACH:
            entries.append(f'"{key}": [\n    ' + ",\n    ".join(map(_dumps, value)) + "\n  ]")
        else:
            entries.append(f'"{key}": {_dumps(value)}')
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _is_default(key: str, value: Any) -> bool:
    """Whether the key is left out: it is unset, empty, unlimited, or a default that is implied."""
    if key in _TABLES:
        return value is None or not len(value)
    return _plain(value) is None or (key, value) in (
        ("clock_times", False),
        ("coordinates", "plane"),
    )


def write(instance: Instance, path: FilePath) -> None:
    """Save an instance in our JSON format, which `read` opens.

    The file is written whole or not at all.

    Args:
        instance: The `Instance`.
        path: The file. One that exists is replaced, and missing folders are made.

    Raises:
        InputError: The file cannot be written.
    """
    write_whole(Path(path), to_json(instance))
