"""How a report writes its numbers."""

import math
from collections.abc import Iterable

from pdptw_bench.harness.statistics.intervals import wilson
from pdptw_bench.harness.statistics.observations import Trials


def percent(share: float) -> str:
    """One decimal. 0 and 100 mean exactly none and all."""
    if share in (0, 1):
        return f"{100 * share:.0f}"
    return f"{min(max(100 * share, 0.1), 99.9):.1f}"


def ratio(outcomes: Iterable[bool]) -> str:
    """A percentage with its Wilson interval, rounded outward."""
    listed = list(outcomes)
    share, low, high = wilson(sum(listed), len(listed))
    return f"{percent(share)} ({math.floor(100 * low)}-{math.ceil(100 * high)})"


def gap(value: float | None) -> str:
    if value is None:
        return "-"
    return "0" if value == 0 else "<0.01" if value < 0.005 else f"{value:.2f}"


def seconds(value: float) -> str:
    """About three significant digits."""
    if not math.isfinite(value):
        return "never" if value == math.inf else "-"
    decimals = 2 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{value:.{min(max(decimals, 0), 4)}f}"


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def integral(value: float | None) -> str:
    if value is None:
        return "-"
    return "<0.001" if value < 0.0005 else f"{value:.3f}"


def marked(label: str, late: int, failed: int = 0) -> str:
    """A row's label, which says so if its figures include an overrun or a fault."""
    marks = ["late"] * bool(late) + ["fault"] * bool(failed)
    return f"{label} [{', '.join(marks)}]" if marks else label


def label(name: str, trials: Trials) -> str:
    late, failed = (one.trial.overran for one in trials), (one.trial.failed for one in trials)
    return marked(name, any(late), any(failed))
