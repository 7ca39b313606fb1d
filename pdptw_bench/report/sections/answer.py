"""This module makes a report's first section: who won, by how much and how surely."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes

from pdptw_bench.harness.measures.summary import Summary
from pdptw_bench.harness.statistics.paired import ALPHA, can_differ
from pdptw_bench.problem.errors import counted
from pdptw_bench.report import cells, charts
from pdptw_bench.report.document import Figure, Paragraph, Section
from pdptw_bench.report.sections.paired import Duel, Duels
from pdptw_bench.report.sections.summary import Group

# Only so many of the best solvers get a bar. More make the figure tall, and fewer hide solvers.
_MOST_DRAWN = 12
# The characters in a line of a bar's label. More leave less room for the bars, and fewer make the
# figure taller.
_LABEL_LINE = 24


def _standing(total: Summary) -> str:
    """Say how often a solver reached the reference and found a route, and how good those were."""
    if not total.feasible or total.hit_ratio is None:
        return "found no route"
    found = f"found a route in {cells.percent(total.hit_ratio.estimate)}% of its trials"
    if total.at_reference is None or total.mean_gap is None:
        return found
    return (
        f"{found} and reached the reference in {cells.percent(total.at_reference.estimate)}%, "
        f"with a mean gap of {cells.gap(total.mean_gap.estimate)}%"
    )


def _certainty(duel: Duel, family: int) -> str:
    """Say how one solver did against another, and whether chance explains it.

    `family` is the number of tests that Holm's correction counts.
    """
    won, tied, lost, _, _ = duel.result
    count = won + tied + lost
    tally = (
        f"Against {duel.second}, {duel.first} won {won:,}, tied {tied:,} and lost {lost:,} of "
        f"{counted(count, 'instance')}"
    )
    p = cells.p_value(duel.p)
    p = f"p {p}" if p.startswith("<") else f"p = {p}"
    if duel.p < ALPHA:
        return f"{tally}, which is more than chance explains ({p})."
    if not can_differ(count, family):
        return f"{tally}, which are too few to be sure."
    return f"{tally}, which chance could explain ({p})."


def _sentences(group: Group, tests: Duels) -> Iterator[str]:
    """Yield the sentences that compare a group's best solver with the runner-up or the baseline."""
    leader, *others = group.ranking()
    totals = group.totals
    first = group.label(leader)  # with its marks, since a late solver's lead means less
    if not others:
        yield f"Under {group.title}, {first} {_standing(totals[leader])}."
        return
    if not any(total.feasible for total in totals.values()):
        yield f"Under {group.title}, no solver found a route."
        return
    duel = next((one for one in tests.shown if leader in (one.first, one.second)), None)
    rival = others[0]
    if duel is not None:
        rival = duel.second if duel.first == leader else duel.first
    if group.standing(leader) == group.standing(others[0]):
        yield f"Under {group.title}, {first} and {group.label(others[0])} share the first place."
        yield f"Each {_standing(totals[leader])}."
    else:
        yield f"Under {group.title}, {first} comes first: it {_standing(totals[leader])}."
        yield f"By comparison, {group.label(rival)} {_standing(totals[rival])}."
    if duel:
        yield _certainty(duel, tests.family)


def _tick(group: Group, label: str) -> str:
    """Return a solver's label, shortened and wrapped to stand beside its bar."""
    return charts.wrapped(charts.short(group.label(label)), _LABEL_LINE)


def _draw_gaps(axes: Axes, group: Group) -> None:
    """Draw a bar for each solver's mean gap, with its interval and its hit ratio."""
    order = group.ranking()[:_MOST_DRAWN]
    gaps = [gap for label in order if (gap := group.totals[label].mean_gap)]
    ends = [gap.estimate if gap.high == math.inf else gap.high for gap in gaps]
    right = max(ends, default=0) or 1
    for row, label in enumerate(order):
        total = group.totals[label]
        text = "no gap" if total.feasible else "no route"
        end = 0.0
        if gap := total.mean_gap:
            axes.barh(row, gap.estimate, 0.6, alpha=0.45, linewidth=0, **charts.ALONE)
            end = gap.estimate
            if gap.high < math.inf:
                axes.plot([gap.low, gap.high], [row, row], color="black", linewidth=0.8)
                end = gap.high
            text = cells.gap(gap.estimate)
            if total.hit_ratio and total.hit_ratio.estimate < 1:
                text += f" ({cells.percent(total.hit_ratio.estimate)}%)"
        axes.text(end + 0.03 * right, row, text, va="center", fontsize=7)
    axes.set_yticks(range(len(order)), [_tick(group, label) for label in order])
    axes.set(xlim=(0, 1.6 * right), ylim=(len(order) - 0.4, -0.6), title=group.title)
    axes.grid(axis="y", visible=False)


def _figure(groups: list[Group]) -> Figure:
    """Draw the mean gaps, with a panel for each objective."""
    heights = []
    for group in groups:
        lines = max(1 + _tick(group, label).count("\n") for label in group.totals)
        heights.append(min(len(group.totals), _MOST_DRAWN) * (0.12 + 0.11 * lines))
    canvas, panels = charts.stacked(heights)
    for axes, group in zip(panels, groups, strict=True):
        _draw_gaps(axes, group)
    panels[-1].set_xlabel("Mean gap (%)")
    caption = (
        "The mean gap to the reference, over the trials that have a route, with its 95% interval "
        "over the instances. In brackets is the hit ratio, where it is below 100%. The solvers are "
        "ranked by their trials at the reference, then by hit ratio, and then by gap."
    )
    return charts.finish("gaps", caption, canvas, [], [])


def answer(tested: list[tuple[Group, Duels]]) -> Iterator[Section]:
    """Yield the section "In short": a few sentences for each objective, and a figure of gaps."""
    tested = [(group, tests) for group, tests in tested if group.totals]
    blocks: list[Paragraph | Figure] = [Paragraph(" ".join(_sentences(*one))) for one in tested]
    groups = [group for group, _ in tested]
    if any(total.mean_gap for group in groups for total in group.totals.values()):
        blocks.append(_figure(groups))
    if blocks:
        yield Section("In short", blocks, in_terminal=True)
