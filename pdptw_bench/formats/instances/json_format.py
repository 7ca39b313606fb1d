"""Reads our own JSON format, whose keys are the arguments of `Instance` and of its parts."""

import json
import re
from dataclasses import MISSING, Field, fields
from typing import Any, NoReturn

from pdptw_bench.formats.instances import foreign
from pdptw_bench.formats.text.lacking import SEVERAL_VEHICLES, rule_named, unsupported
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.building.before import MAX_PAIRS
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.doubts.raising import raise_doubts
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError, listed, quoted, unknown
from pdptw_bench.problem.instance import MAX_STOPS, Instance
from pdptw_bench.problem.parts import Depot, Request, Stop, Visit

VERSIONS = ("pdptw-bench/1", "pdptw-bench/2", "pdptw-bench/3")
MAX_NESTING = 32

# How many objects, and how many lists besides the pairs of `before`, a file may hold. If this is
# too small, valid instances are refused; if it is larger, parsing a bad file takes more memory.
_MAX_CONTAINERS = 20 * MAX_STOPS
_PARTS = {"depot": Depot, "pickup": Stop, "delivery": Stop}
_LISTS = {"requests": Request, "visits": Visit}
_LOADS = ("capacity", "load", "drop", "collect")
_KEYS: dict[type, dict[str, Field[Any]]] = {
    kind: {field.name: field for field in fields(kind) if not field.name.startswith("_")}
    for kind in (Instance, Depot, Request, Stop, Visit)
}


class _Object(dict[str, Any]):
    """A JSON object that remembers a repeated key, to be reported once its place is known."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.repeated: str | None = None
        for key, value in pairs:
            if key in self:
                self.repeated = key
            self[key] = value


def recognise(source: Source) -> bool:
    """Whether the text looks like JSON, even if it is broken."""
    head = source.text[:10_000]
    return bool(re.match(r'\s*(\{|\[\s*[\[\]{"\d])', head) or re.search(r'\{\s*"\w+"\s*:', head))


def _refuse_excess(source: Source) -> None:
    """Refuse a file that is too large or too deeply nested, judging by its brackets and commas.

    This is done before parsing, since a parsed file takes many times its size in memory.
    """
    text = source.text
    too_many = f"more stops or locations than the limit of {MAX_STOPS:,}"
    if re.search(rf'(?:[\[{{]\s*(?:"\w*"\s*:\s*)?){{{MAX_NESTING + 1}}}', text[:10_000]):
        raise source.error(f"nested deeper than the limit of {MAX_NESTING} levels")
    row = re.search(r'"travel_times"\s*:\s*\[\s*\[', text)
    if row and text.count(",", row.end(), text.find("]", row.end())) > MAX_STOPS:
        raise source.error(too_many, column="travel_times")
    entries = (MAX_STOPS + 1) ** 2 if row else 0
    pairs = MAX_PAIRS if re.search(r'"before"\s*:\s*\[', text) else 0
    if (
        text.count("{") > _MAX_CONTAINERS
        or text.count('"location"') > MAX_STOPS + 10
        or text.count("[") > pairs + _MAX_CONTAINERS
        or text.count(",") > entries + 2 * pairs + 10 * _MAX_CONTAINERS
    ):
        raise source.error(f"{too_many}, or nested deeper than {MAX_NESTING} levels")


def parse(source: Source) -> Any:
    """Parse the file as JSON, and describe a syntax error in plain words.

    This uses the standard parser, as it alone reports lines, NaN and repeated keys.
    """
    _refuse_excess(source)
    try:
        return json.loads(source.text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        message = error.msg[0].lower() + error.msg[1:]
        cause = message.removesuffix(" at").removesuffix(" starting")
        rest = source.text[error.pos : error.pos + 100]
        if not rest.strip() or error.msg.startswith("Unterminated"):
            cause = "it ends too early; is the file truncated?"
        elif rest[0] in "]}" and source.text[: error.pos].rstrip().endswith(","):
            cause = "the last item is followed by a comma"
        elif rest[0] in "/#":
            cause = "it cannot hold comments"
        raise source.error(f"broken JSON: {cause}", error.lineno, f"column {error.colno}") from None
    except RecursionError:
        raise source.error(f"nested deeper than the limit of {MAX_NESTING} levels") from None
    except ValueError:
        raise source.error("a number has too many digits") from None


def _refuse_key(kind: type, key: str, value: Any, where: str) -> NoReturn:
    """Raise the error for a key that `kind` lacks, naming the rule that it asks for, if any."""
    rule = rule_named(key)
    several = isinstance(value, list) and len(value) > 1 and isinstance(value[0], list | dict)
    if several and "window" in key.lower() and kind in (Stop, Visit, Depot):
        rule = SEVERAL_WINDOWS
    if rule and (rule, value) != (SEVERAL_VEHICLES, 1):
        raise InputError(f"the key {unsupported(key, rule)}", where)
    known = list(_KEYS[kind])
    if kind is Instance:
        known.append("format")
    raise InputError(unknown("key", key, known), where)


def _build(kind: type, given: Any, where: str) -> Any:
    """Build an object of the dataclass `kind`, and its parts, from the JSON value at `where`."""
    if not isinstance(given, _Object):
        raise InputError(f"expected an object in braces, not {quoted(given)}", where)
    if given.repeated is not None:
        raise InputError(f"the key {quoted(given.repeated)} is given twice", where)
    keys = _KEYS[kind]
    arguments = {}
    for key in given:
        if key not in keys:
            _refuse_key(kind, key, given[key], where)
    for key, field in keys.items():
        inner = f"{where}.{key}".lstrip(".")
        value = given.get(key)
        if value is None:
            if field.default is MISSING:
                raise InputError(f"the key {key!r} is missing", where)
        elif key in _PARTS:
            arguments[key] = _build(_PARTS[key], value, inner)
        elif key in _LISTS:
            if not isinstance(value, list):
                raise InputError(f"expected a list, not {quoted(value)}", inner)
            arguments[key] = [_build(_LISTS[key], v, f"{key}[{k}]") for k, v in enumerate(value)]
        elif key in _LOADS and isinstance(value, list) and len(value) > 1:
            fleet = f" and {SEVERAL_VEHICLES}" if key == "capacity" else ""
            raise InputError(f"several kinds of load{fleet} are not supported", inner)
        else:
            arguments[key] = value
    return kind(**arguments)


def read(source: Source) -> Instance:
    """Read the instance, and warn if it is implausible."""
    document = parse(source)
    if isinstance(document, _Object):
        foreign.refuse_vroom(source, document)
        if (version := document.pop("format", VERSIONS[-1])) not in VERSIONS:
            cause = f"this release reads {listed([*map(repr, VERSIONS)])}, not {quoted(version)}"
            raise source.error(cause, column="format")
        if document.get("name") is None:
            document["name"] = source.name
    with source.naming():
        instance: Instance = _build(Instance, document, "")
    raise_doubts(instance, Provenance(source.place()))
    return instance
