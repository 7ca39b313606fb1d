"""This module describes the standard sets in the terminal."""

from rich.console import Console

from pdptw_bench.problem.errors import counted
from pdptw_bench.report.cells import gap, number
from pdptw_bench.report.terminal.columns import SCREENFUL, print_columns
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.sets import literature
from pdptw_bench.sets.catalogue import PREFIX, SETS, InstanceSet
from pdptw_bench.sets.downloads import files_of
from pdptw_bench.sets.tables import Entry, read_table


def _proofs(entries: list[Entry]) -> tuple[int, int]:
    """Return how many entries are proved, and how many of those are verified."""
    verified = [entry.verified for entry in entries if entry.proved]
    return len(verified), sum(verified)


def print_sets() -> None:
    """Print a table of all standard sets, with their sizes and their counts of proofs."""
    out = console()
    width = max(map(len, SETS)) + 2
    rows = []
    for each in SETS.values():
        entries = [one for one in read_table(each.name) if one.objective == each.objectives[0]]
        mark = " +" if files_of(each.name) else ""
        label = f"{each.name:{width}}{each.about}{mark}"
        rows.append((label, *(f"{n:,}" for n in (len(each.instances()), *_proofs(entries)))))
    print_columns(out, (f"{'set':{width}}what", "size", "proved", "verified"), rows)
    out.print("\n+ Downloaded on first use. Proved: a proof ships for the set's own objective.")
    out.print("Verified: the checker has confirmed it. The others are proved by dp alone.")
    out.print("For credit, what to cite and the open instances: pdptw-bench sets NAME")


def _print_open(out: Console, entries: list[Entry]) -> None:
    """Print the bound and the best known cost of open instances, up to a screenful."""
    rows = []
    for entry in entries[:SCREENFUL]:
        cost, bound = entry.interval
        width = 100 * (cost - bound) / bound if cost and bound else None
        rows.append((entry.instance, entry.objective, number(bound), number(cost), gap(width)))
    out.print()
    print_columns(out, ("open", "objective", "bound", "best route", "interval %"), rows)
    if len(entries) > SCREENFUL:
        out.print(f"and {len(entries) - SCREENFUL:,} more; --export lists all.")


def _print_better_values(out: Console, entries: list[Entry]) -> None:
    """Name the instances for which a better cost than ours has been published."""
    published = {entry.instance: literature.better_published_cost(entry) for entry in entries}
    better = [f"{name} {cost}" for name, cost in published.items() if cost is not None]
    if better:
        out.print()
        note(out, f"Better costs have been published: {', '.join(better)}.")
        note(out, f"They are from {literature.SOURCE}.")


def print_set(found: InstanceSet) -> None:
    """Print one set's description, source and references, and its open instances."""
    out = console()
    size = len(found.instances())
    files = files_of(found.name)
    note(out, f"{PREFIX}{found.name}: {found.about}", "bold")
    note(out, f"{counted(size, 'instance')}, with the objective {found.objectives[0]}.")
    note(out, f"By {found.credit}.")
    note(out, f"Cite: {found.cite}.")
    if files:
        repositories = ("/".join(file.address.split("/")[:2]) for file in files)
        owners = ", ".join(dict.fromkeys(repositories))
        megabytes = number(sum(file.size for file in files) / 1e6, 2)
        note(out, f"Downloaded on first use: {megabytes} MB from GitHub ({owners}).")
    else:
        note(out, "Made from a seed, with no download.")
    entries = read_table(found.name)
    for objective in found.objectives:
        known = [entry for entry in entries if entry.objective == objective]
        proved, verified = _proofs(known)
        which = "all" if len(known) == size else f"the first {len(known):,}"
        how = f"{verified:,} verified by the checker, {proved - verified:,} by dp alone"
        counts = f"{proved:,} proved ({how}), {len(known) - proved:,} open"
        note(out, f"References for {objective} ship for {which}: {counts}.")
    if unproved := [entry for entry in entries if not entry.proved]:
        _print_open(out, unproved)
        _print_better_values(out, unproved)
