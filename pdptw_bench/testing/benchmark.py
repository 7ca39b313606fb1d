"""Give pytest-benchmark a solver's own time and quality, and compare those with a saved run.

pytest-benchmark has no public way to take a time that was measured elsewhere, or to show what it
compares with. So this uses the fixture's `_make_stats` and `_mode`, and its session.
"""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

import pytest

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.statistics.pairing import Pair, Side
from pdptw_bench.harness.store.records import FAILURES
from pdptw_bench.problem.errors import counted
from pdptw_bench.report import cells
from pdptw_bench.testing.plugin import NOT_TIMED

if TYPE_CHECKING:
    from pdptw_bench.harness.statistics.regression import Change

_FORMAT = "pdptw-bench-benchmark/1"
_FLAGS_THAT_NEED_TIMES = (
    "--benchmark-save",
    "--benchmark-autosave",
    "--benchmark-json",
    "--benchmark-compare-fail",
)
Records = list[dict[str, Any]]


def _key(row: Measures) -> str:
    """Return the key under which the trials of an instance and its objective are saved."""
    return f"{row.instance.digest} {row.instance.objective}"


def _trials(records: Records, rows: list[Measures]) -> dict[str, list[tuple[float | None, bool]]]:
    """Return for each instance its trials' costs, and whether each trial ended in a fault."""
    keys = {(row.instance.name, row.instance.objective): _key(row) for row in rows}
    trials: dict[str, list[tuple[float | None, bool]]] = {}
    for one in records:
        trial = one["cost"], one["status"] in FAILURES
        trials.setdefault(keys[one["instance"], one["objective"]], []).append(trial)
    return trials


def _quality(records: Records, rows: list[Measures]) -> dict[str, Any]:
    """Return the `extra_info` that is saved with one solver's benchmark."""
    total = summarise(rows)
    return {
        "solver": rows[0].solver.label,
        "gap": total.mean_gap.estimate if total.mean_gap else None,
        "hit_ratio": 100 * total.hit_ratio.estimate if total.hit_ratio else None,
        "appearance_count": total.appearances,
        "cpu_seconds": total.cpu_seconds,
        "format": _FORMAT,
        "trials": _trials(records, rows),
    }


def _rounds(records: Records) -> list[float]:
    """Return the seconds of each round. Round k is the mean over the instances of trial k."""
    walls = defaultdict(list)
    for one in records:
        walls[one["trial"]].append(one["wall_seconds"])
    return [max(fmean(times), 1e-9) for times in walls.values()]


def _pairs(old: dict[str, Any], new: dict[str, Any], rows: list[Measures]) -> Iterator[Pair]:
    """Pair each saved trial with the new trial of the same instance and number."""
    for row in rows:
        before = old["trials"].get(_key(row), ())
        after = new["trials"][_key(row)]
        costs = [row.reference.cost, *(cost for cost, _ in before)]
        best = min((cost for cost in costs if cost is not None), default=None)
        reference = replace(row.reference, cost=best)
        for pair in zip(before, after, strict=False):
            first, second = (
                Side(cost is not None, failed, reference.gap(cost), None, False)
                for cost, failed in pair
            )
            yield first, second


def _in_words(change: "Change") -> str:
    """Say how a measure has changed."""
    old, new = cells.gap(change.old), cells.gap(change.new)
    trials = counted(change.pairs, "trial")
    if change.measure == "trials won":
        return f"it lost {old}% of {trials} to the saved ones, and won {new}%"
    return f"its {change.measure} went from {old}% to {new}%, over {trials}"


def _trials_to_decide(change: "Change", trials: int) -> int:
    """Estimate how many trials of each instance would judge a change that `trials` could not."""
    return math.ceil(trials * (change.pairs_needed or 1) / (change.differing or 1))


class QualityFindings(NamedTuple):
    """How a solver's quality compares with a saved run, in phrases."""

    losses: list[str]  # shown by the trials
    doubts: list[str]  # which the trials can neither show nor rule out


def compare_quality(
    old: dict[str, Any], new: dict[str, Any], rows: list[Measures]
) -> QualityFindings:
    """Compare a saved `extra_info` with a new one, as the command `compare` does two runs.

    Only the quality is judged here, since pytest-benchmark compares the times.
    """
    from pdptw_bench.harness.statistics.regression import changes_of, significant  # needs SciPy

    findings = QualityFindings([], [])
    if missing := len(old["trials"].keys() - new["trials"].keys()):
        instances = counted(len(old["trials"]), "instance")
        findings.doubts.append(f"it lacks {missing:,} of the {instances} there")
    pairs = list(_pairs(old, new, rows))
    if not pairs:
        return findings
    trials = math.ceil(len(pairs) / (len(old["trials"]) - missing))
    exact = rows[0].solver.deterministic and not any(row.cores for row in rows)
    changes = significant(changes_of(new["solver"], pairs, exact, math.inf))
    findings.losses.extend(_in_words(change) for change in changes if change.verdict == "worse")
    if suspects := [change for change in changes if change.suspect]:
        nearest = min(suspects, key=lambda change: _trials_to_decide(change, trials))
        needed = _trials_to_decide(nearest, trials)
        more = "trials of each instance"
        if rows[0].solver.deterministic:  # it gets one trial, however many are asked for
            more = "times as many instances"
        remedy = f"about {needed} {more}, in both runs, would decide"
        findings.doubts.append(f"{_in_words(nearest)}, but too few differ to judge; {remedy}")
    return findings


class BenchmarkRecorder:
    """Hands the solvers of one test to pytest-benchmark. Without that plug-in it does nothing."""

    def __init__(self, request: pytest.FixtureRequest) -> None:
        self._request = request
        self._count = 0  # of the test's solvers so far
        self._strict = request.config.getoption("pdptw_strict", False)
        self._session: Any = getattr(request.config, "_benchmarksession", None)
        self.is_timing = self._session is not None and not (
            self._session.disabled or self._session.skip
        )

    def _save(self, suffix: str, quality: dict[str, Any], rounds: list[float]) -> None:
        """Add a benchmark with these times and this quality. `suffix` follows the test's name."""
        fixture = self._request.getfixturevalue("benchmark")
        fixture._mode = fixture._mode or "pdptw"  # or it warns that it was not used
        entry = fixture._make_stats(1)
        entry.name += suffix
        entry.fullname += suffix
        if suffix:
            entry.extra_info = {}
        entry.extra_info.update(quality)
        for seconds in rounds:
            entry.update(seconds)

    def _doubt(self, message: str) -> list[str]:
        """Warn of a doubt and return no failures. Under --pdptw-strict, return it as a failure."""
        if self._strict:
            return [message]
        warnings.warn(pytest.PytestWarning(message), stacklevel=1)
        return []

    def _check_timing_is_on(self) -> list[str]:
        """Report a doubt if times were asked for and none are being taken. Returns the failures."""
        config = self._request.config
        asked = [flag for flag in _FLAGS_THAT_NEED_TIMES if config.getoption(flag)]
        if self.is_timing or not asked:
            return []
        cause = "pytest-xdist is in use (-n, or any --dist, perhaps in addopts)"
        if self._session.skip:
            cause = "--benchmark-skip is given"
        elif config.getoption("benchmark_disable") and not config.getoption("benchmark_enable"):
            cause = "--benchmark-disable is given (--benchmark-enable overrides it)"
        message = f"{' and '.join(asked)} did nothing: timing is off, because {cause}."
        self._request.node.user_properties.append((NOT_TIMED, message))
        return self._doubt(message)

    def _compare(self, suffix: str, quality: dict[str, Any], rows: list[Measures]) -> list[str]:
        """Compare one solver with each saved run. Returns the failures."""
        failures = []
        label = quality["solver"]
        for path, saved in (self._session.compared_mapping or {}).items():
            old = saved.get(self._request.node.nodeid + suffix, {}).get("extra_info", {})
            if old.get("format") != _FORMAT:
                continue
            losses, doubts = compare_quality(old, quality, rows)
            if losses:
                failures.append(f"{label} is worse than in {path}: {'; '.join(losses)}.")
            elif doubts:
                failures += self._doubt(
                    f"{label} may be worse than in {path}: {'; '.join(doubts)}."
                )
        return failures

    def add(self, records: Records, measures: list[Measures]) -> list[str]:
        """Make each solver one benchmark. Returns the reasons for which the test must fail."""
        if self._session is None:
            return []
        failures = self._check_timing_is_on()
        for label in dict.fromkeys(one["solver"] for one in records):
            own = [one for one in records if one["solver"] == label]
            rows = [row for row in measures if row.solver.label == label]
            self._count += 1
            suffix = f" #{self._count}" if self._count > 1 else ""
            quality = _quality(own, rows)
            if self.is_timing:
                self._save(suffix, quality, _rounds(own))
            failures += self._compare(suffix, quality, rows)
        return failures
