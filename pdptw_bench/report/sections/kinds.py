"""This module shows where each solver is weak, by each level of each factor of the kinds."""

from collections.abc import Iterator
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.summary import Summary, summarise
from pdptw_bench.harness.statistics.levels import Level, levels_in, share_told_apart, weak_levels
from pdptw_bench.harness.statistics.paired import ALPHA
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.errors import counted, listed
from pdptw_bench.report import cells
from pdptw_bench.report.document import Bold, DocumentTable, Heading, Paragraph, Row, Section
from pdptw_bench.report.sections.summary import Results

# The most levels, and the most instances, that one sentence names. More make it hard to read, and
# fewer tell less.
_MOST_NAMED = 3
_MOST_KINDS_NAMED = 12
_PAPERS_LIMIT = 50  # tasks, below which Jih and Hsu say that FCGA finds the optimum

NOTE = Paragraph(
    "Each cell is the hit ratio / the mean gap of the trials that have a route, both in percent."
)


class ByLevel(NamedTuple):
    """This holds the results by level, on the instances of one objective that have a kind."""

    objective: str
    levels: list[Level]
    rows: dict[str, list[Measures]]  # by solver
    totals: dict[tuple[str, Level], Summary]  # by solver and level
    weak: dict[str, list[Level]]  # by solver, the worst first


def by_level(results: Results) -> Iterator[ByLevel]:
    """Split the results for each objective under which a run's instances differ in kind."""
    with_kind = [one for rows in results.values() for one in rows if one.kind]
    for objective in dict.fromkeys(instance.objective for instance in with_kind):
        instances = dict.fromkeys(one for one in with_kind if one.objective == objective)
        levels = levels_in(instances)
        if not levels:
            continue
        rows = {
            solver: found
            for solver, own in results.items()
            if (found := [own[instance] for instance in instances if instance in own])
        }
        totals = {
            (solver, level): summarise(row for row in own if level.holds(row.instance))
            for solver, own in rows.items()
            for level in levels
        }
        weak = {solver: weak_levels(own, ALPHA / len(rows)) for solver, own in rows.items()}
        yield ByLevel(objective, levels, rows, totals, weak)


def short_gap(gap: float) -> str:
    """Format a gap with no more digits than a crowded table has room for."""
    if gap == 0 or gap >= 10:
        return f"{gap:.0f}"
    if gap >= 1:
        return f"{gap:.1f}"
    return f"{gap:.2f}" if gap >= 0.005 else "<.01"


def short_ratio(share: float) -> str:
    """Format a share in whole percent. 0 and 100 mean exactly none and all."""
    percent = 100 * share
    if share not in (0, 1):
        percent = min(max(percent, 1), 99)
    return f"{percent:.0f}"


def _cell(total: Summary) -> str:
    """Format a hit ratio and a mean gap as one cell, such as "95/1.2"."""
    if total.hit_ratio is None:
        return "-"
    gap = short_gap(total.mean_gap.estimate) if total.mean_gap else "-"
    return f"{short_ratio(total.hit_ratio.estimate)}/{gap}"


def level_table(split: ByLevel) -> DocumentTable:
    """Return a table of levels by solvers, in which the cell of a solver's weak level is bold."""
    rows: list[Row | Heading] = []
    for factor, levels in groupby(split.levels, lambda level: level.factor):
        rows.append(Heading(factor, ""))
        for level in levels:
            row = [level.name]
            for solver, weak in split.weak.items():
                cell = _cell(split.totals[solver, level])
                row.append(Bold(cell) if level in weak else cell)
            rows.append(row)
    return DocumentTable(["level", *split.rows], rows)


def _with_factor(level: Level) -> str:
    """Name a level together with its factor, as in "loads=tight"."""
    return f"{level.factor}={level.name}"


def _named(levels: list[Level]) -> str:
    """Name the first few levels, each with its factor."""
    return listed([_with_factor(level) for level in levels[:_MOST_NAMED]])


def weak_spots(split: ByLevel) -> Iterator[Paragraph]:
    """Yield a sentence for each solver that has weak levels, and one for all the other solvers.

    A level is weak if the solver does worse on it by more than chance explains.
    """
    for solver, levels in split.weak.items():
        if levels:
            yield Paragraph(f"{solver} is weakest on {_named(levels)}.")
    if others := [solver for solver, levels in split.weak.items() if not levels]:
        yield Paragraph(f"No level is worse by more than noise for {listed(others)}.")


def _separation(split: ByLevel) -> dict[InstanceFacts, float]:
    """Return the share of the pairs of solvers that each instance tells apart, if it has a pair."""
    rows: dict[InstanceFacts, list[Measures]] = {}
    for own in split.rows.values():
        for row in own:
            rows.setdefault(row.instance, []).append(row)
    return {one: share_told_apart(found) for one, found in rows.items() if len(found) > 1}


def separating_kinds(split: ByLevel) -> Iterator[Section]:
    """Yield the section on the levels that tell solvers apart, and the instances that do not."""
    shares = _separation(split)
    means = {
        level: fmean(share for instance, share in shares.items() if level.holds(instance))
        for level in levels_in(shares)
    }
    if not means:
        return
    order = sorted(means, key=means.__getitem__, reverse=True)
    text = (
        "An instance tells two solvers apart if every trial of one is better than every trial of "
        f"the other. The mean instance tells {cells.percent(fmean(shares.values()))}% of the pairs "
        "of solvers apart."
    )
    if len(order) >= 2 * _MOST_NAMED and means[order[0]] > means[order[-1]]:
        text += f" The levels that separate most are {_named(order)};"
        text += f" those that separate least are {_named(order[::-1])}."
    blocks: list[Paragraph | DocumentTable] = [Paragraph(text)]
    if alike := [instance.name for instance, share in shares.items() if share == 0]:
        names = listed(alike, _MOST_KINDS_NAMED)
        blocks.append(
            Paragraph(f"No two solvers differ on {counted(len(alike), 'instance')}: {names}.")
        )
    else:
        blocks.append(Paragraph("Every instance tells some two solvers apart."))
    table = [[_with_factor(level), cells.percent(means[level])] for level in order]
    blocks.append(DocumentTable(["level", "pairs told apart %"], table))
    yield Section(f"Which kinds separate the solvers: {split.objective}", blocks)


def _optimum_reached(rows: list[Measures]) -> str:
    """Say on how many of these instances a trial reached the reference, as in "3 of 5"."""
    reached = sum(row.at_reference > 0 for row in rows)
    return f"{reached:,} of {len(rows):,}"


def papers_claim(split: ByLevel) -> Iterator[Section]:
    """Yield the section on how far FCGA finds the optimum under 50 tasks on these kinds.

    Jih and Hsu claim that it does. There is no section without FCGA's trials on such instances.
    """
    sentences = []
    for solver, own in split.rows.items():
        rows = [
            row for row in own if row.reference.proved and row.instance.requests < _PAPERS_LIMIT
        ]
        if not (rows and rows[0].solver.is_genetic and rows[0].solver.name == "fcga"):
            continue
        without = sum(not row.feasible for row in rows)
        text = (
            f"In its best trial, {solver} reached the optimum on {_optimum_reached(rows)} "
            f"instances under {_PAPERS_LIMIT} tasks whose optimum is proved. On {without:,} of "
            "them no trial found a route."
        )
        decades = groupby(sorted(rows, key=_decade), _decade)
        sizes = [f"{_optimum_reached([*part])} with {low} to {low + 9}" for low, part in decades]
        sentences.append(Paragraph(f"{text} By tasks, it reached {listed(sizes)}."))
    if sentences:
        claim = Paragraph(
            f"Jih and Hsu report that FCGA finds the optimum under {_PAPERS_LIMIT} tasks. They "
            "measured that on their own generator, with narrow windows round a random route."
        )
        heading = f"The paper's claim on other kinds: {split.objective}"
        yield Section(heading, [claim, *sentences], in_terminal=True)


def _decade(row: Measures) -> int:
    """Return the instance's number of requests, rounded down to a multiple of ten."""
    return row.instance.requests // 10 * 10
