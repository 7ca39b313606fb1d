"""A route for each of many instances, from wherever people keep them."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats import binary
from pdptw_bench.formats.instances import json_format
from pdptw_bench.formats.routes import claims, listings, objects, solutions
from pdptw_bench.formats.routes.entries import Counts, Entry, stated
from pdptw_bench.formats.routes.fitting import Fitting
from pdptw_bench.formats.routes.names import Names
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance


class Given(NamedTuple):
    """What the user says of one instance."""

    stops: list[str] | None  # names, without the depot; None for no route
    stated_cost: float | None
    slack: float  # the difference from the true cost that the stated one's rounding explains


def _from_json(source: Source, counts: Counts) -> list[Entry] | None:
    """One value, or an object on each line. None for other text in brackets."""
    where = str(source.path)
    try:
        return objects.from_object(_json(source.text, where), where, counts)
    except json.JSONDecodeError:
        if "{" not in source.text[:1000] or ":" not in source.text[:1000]:
            return None
    lines = source.text.split("\n")
    if not source.text.lstrip().partition("\n")[0].rstrip().endswith("}"):
        json_format.parse(source)  # which words the fault
    entries = []
    for number, line in enumerate(lines, 1):
        if line.strip():
            place = f"{where}, line {number}"
            try:
                entries += objects.from_object(_json(line, place), place, Counts(1, 1))
            except json.JSONDecodeError:
                json_format.parse(replace(source, text="\n" * (number - 1) + line))
    return entries


def _json(text: str, where: str) -> Any:
    """`json_format.parse` would hold many routes to the limits of one instance."""
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            "broken JSON: it nests too deeply, or a number is too long", where
        ) from None


def _from_text(source: Source, first: Instance, counts: Counts) -> list[Entry]:
    if json_format.recognise(source) and (entries := _from_json(source, counts)) is not None:
        return entries
    if solutions.recognise(source):
        return solutions.read(source)
    if header := claims.timetable_header(source):
        return [
            Entry(f"{source.path}, route {each.position}", [*each.stops], instance=each.instance)
            for each in claims.from_timetable(source, *header)
        ]
    return listings.read(source, Names(first), counts)


def _from_file(path: Path, first: Instance, counts: Counts) -> list[Entry]:
    kind = binary.kind_of(path)
    if kind == "pickle":
        return objects.from_object(binary.load_pickle(path), str(path), counts)
    if kind:
        return objects.from_arrays(binary.load_arrays(path), str(path), counts)
    return _from_text(claims.load_routes(path), first, counts)


def _only(found: list[Entry], name: str, where: str, remedy: str) -> Entry:
    if not found:
        raise InputError(f"there is no route for {quoted(name)}; {remedy}", where)
    if len(found) > 1:
        cause = f"{found[0].place} and {found[1].place} are both for {quoted(name)}; keep one"
        raise InputError(cause, where)
    return found[0]


def _in_folder(path: Path, counts: Counts) -> Callable[[int, str], Entry]:
    folder, taken = solutions.Folder(path), set()
    counts.check(folder.count, str(path))

    def find(_: int, name: str) -> Entry:
        found = [entry for entry in folder.find(name) if entry.place not in taken]
        entry = _only(found, name, str(path), f"expected a file {name}.tour or {name}.sol")
        taken.add(entry.place)
        return entry

    return find


def _in_list(
    entries: list[Entry], where: str, counts: Counts, objective: str
) -> Callable[[int, str], Entry]:
    """Routes go in order, unless they name their instances."""
    if not counts.allow(len(entries)):  # each instance may have one for each objective
        entries = [entry for entry in entries if entry.objective == objective] or entries
    counts.check(len(entries), where)
    named = defaultdict(list)
    for entry in entries:
        named[entry.instance].append(entry)

    def find(position: int, name: str) -> Entry:
        if entries[position].instance in (None, name):
            return entries[position]
        remedy = (
            f"the routes go by names such as {quoted(entries[position].instance)}, "
            "so use the instances' names, or none to take them in order"
        )
        return _only(named[name], name, where, remedy)

    return find


def _finder(routes: object, first: Instance, counts: Counts) -> Callable[[int, str], Entry]:
    """What gives the route for an instance, from its position and its name."""
    if not isinstance(routes, str | os.PathLike):
        entries = objects.from_object(routes, "routes", counts)
        return _in_list(entries, "routes", counts, first.objective)
    if os.path.isdir(routes):
        return _in_folder(Path(routes), counts)
    return _in_list(_from_file(Path(routes), first, counts), str(routes), counts, first.objective)


def given_routes(
    routes: object, instances: Sequence[Instance], total: int | None
) -> Iterator[tuple[Instance, Given]]:
    """Each instance with its route. `total` is how many there were before `--first` cut them.

    That the file is the wrong one may show only at the end, so read all before acting on any.
    """
    if not (count := len(instances)):
        return
    each = iter(instances)
    first = next(each)
    find = _finder(routes, first, Counts(count, max(count, total or 0)))
    fitting = Fitting()
    for position, instance in enumerate(chain([first], each)):
        entry = find(position, instance.name)
        stops = fitting.stops(entry, instance)
        applies = stops is not None and entry.objective in (None, instance.objective)
        yield instance, Given(stops, *stated(entry.cost if applies else None, len(stops or ())))
    fitting.refuse_wrong_file()
