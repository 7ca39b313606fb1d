"""This module repeats the summary by set, by size and by window width, wherever those vary."""

import math
from collections.abc import Callable, Iterator, Sequence

from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.cells import number
from pdptw_bench.report.document import Paragraph, Section
from pdptw_bench.report.sections.marks import legend
from pdptw_bench.report.sections.summary import Results, group_of, split_objectives, table_of

# More sizes or widths than this are merged into so many ranges. More make a long table with few
# instances in each group, and fewer hide how the results change.
_MOST_GROUPS = 10
# A table of more rows is left to the written report. A larger limit floods the terminal, and a
# smaller one keeps short tables from it.
_MOST_ROWS_IN_TERMINAL = 24

Parts = dict[str, list[InstanceFacts]]


def _parts(instances: Sequence[InstanceFacts], name: Callable[[InstanceFacts], str]) -> Parts:
    """Group instances by the name that `name` gives each, in order of first appearance."""
    parts: Parts = {}
    for instance in instances:
        parts.setdefault(name(instance), []).append(instance)
    return parts


def _ranges(values: set[float]) -> dict[float, str]:
    """Group values into ranges of about equally many, and map each value to its range's name."""
    ordered = sorted(values)
    names: dict[float, str] = {}
    count = min(len(ordered), _MOST_GROUPS)
    for k in range(count):
        part = ordered[k * len(ordered) // count : (k + 1) * len(ordered) // count]
        ends = sorted({part[0], part[-1]})  # a range of one value has only one
        names |= dict.fromkeys(part, " to ".join(map(number, ends)))
    return names


def by_set(instances: Sequence[InstanceFacts]) -> Parts:
    """Group instances by their set, or return one group, "all", if there are fewer than two sets.

    One set is not enough, since generated instances may be in the set `paper` by chance.
    """
    if len({instance.set for instance in instances if instance.set}) < 2:
        return {"all": list(instances)}
    return _parts(instances, lambda instance: instance.set or "in no set")


def stops_of(instance: InstanceFacts) -> int:
    """Return the number of an instance's stops."""
    return 2 * instance.requests + instance.visits


def _size(instance: InstanceFacts) -> str:
    """Say how many requests and visits an instance has."""
    counts = {"request": instance.requests, "visit": instance.visits}
    return " and ".join(counted(n, noun) for noun, n in counts.items() if n) or "no stops"


def by_size(instances: Sequence[InstanceFacts]) -> Parts:
    """Group instances by size, the smallest first. Too many sizes are merged into ranges."""
    ordered = sorted(instances, key=stops_of)
    if len(exact := _parts(ordered, _size)) <= _MOST_GROUPS:
        return exact
    if not any(instance.visits for instance in instances):
        names = _ranges({instance.requests for instance in instances})
        return _parts(ordered, lambda instance: f"{names[instance.requests]} requests")
    names = _ranges(set(map(stops_of, instances)))
    return _parts(ordered, lambda instance: f"{names[stops_of(instance)]} stops")


def _by_width(instances: Sequence[InstanceFacts]) -> Parts:
    """Group the instances that have a window width by that, the narrowest first."""
    widths = {one: width for one in instances if (width := one.width) is not None}
    ranges = _ranges(set(widths.values()) - {math.inf})
    names = {width: f"width {name}" for width, name in ranges.items()} | {math.inf: "no windows"}
    return _parts(sorted(widths, key=widths.__getitem__), lambda one: names[widths[one]])


_SPLITS = {"By set": by_set, "By size": by_size, "By window width": _by_width}


def breakdowns(references: dict[InstanceFacts, Reference], results: Results) -> Iterator[Section]:
    """Yield a section for each objective and each of set, size and width that varies under it."""
    for heading, split in _SPLITS.items():
        for objective, known in split_objectives(references).items():
            if len(parts := split(list(known))) > 1:
                table = table_of(
                    group_of(title, {instance: known[instance] for instance in part}, results)
                    for title, part in parts.items()
                )
                notes = [Paragraph("The columns are as in the summary."), *legend(table)]
                short = len(table.rows) <= _MOST_ROWS_IN_TERMINAL
                yield Section(f"{heading}: {objective}", [table, *notes], short)
