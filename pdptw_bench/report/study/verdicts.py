"""From evidence to a verdict."""

from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from pdptw_bench.harness.statistics.intervals import Interval
from pdptw_bench.harness.statistics.paired import ALPHA, Test, holm
from pdptw_bench.report import cells
from pdptw_bench.report.study.design import Study


class ClaimStatus(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    CLOSE = "too close to call"
    NONE = "no verdict"


class Check(NamedTuple):
    """One part of a claim: settled already, or by a test in which direction 1 supports it."""

    evidence: str
    outcome: ClaimStatus | Test


class PaperClaim(NamedTuple):
    statement: str
    rule: str
    checks: Callable[[Study], list[Check]]
    at_equal_effort: bool = False  # it is also judged with as many evaluations for GA as for FCGA


class JudgedClaim(NamedTuple):
    statement: str
    verdict: ClaimStatus
    rule: str
    evidence: str
    at_equal_effort: "JudgedClaim | None" = None


def above(low: float, high: float, threshold: float) -> ClaimStatus:
    """Whether something that lies between `low` and `high` is above a threshold."""
    if low > threshold:
        return ClaimStatus.HOLDS
    return ClaimStatus.FAILS if high < threshold else ClaimStatus.CLOSE


def below(interval: Interval, threshold: float) -> ClaimStatus:
    return above(-interval.high, -interval.low, -threshold)


_NOT_RUN = [Check("this run has no GA with as many evaluations as FCGA", ClaimStatus.NONE)]
_WEAKEST_FIRST = (ClaimStatus.FAILS, ClaimStatus.NONE, ClaimStatus.CLOSE, ClaimStatus.HOLDS)


def _finding(claim: PaperClaim, parts: list[Check], corrected: Iterator[float]) -> JudgedClaim:
    """A claim holds if all its parts do, and fails if any does."""
    verdicts, texts = set(), []
    for evidence, outcome in parts:
        if isinstance(outcome, Test):
            p = next(corrected)
            lean = outcome.direction if p < ALPHA else 0
            evidence, outcome = f"{evidence} (p {cells.p_value(p)})", above(lean, lean, 0)
        verdicts.add(outcome)
        texts.append(evidence)
    verdict = next(verdict for verdict in _WEAKEST_FIRST if verdict in verdicts)
    return JudgedClaim(claim.statement, verdict, claim.rule, "; ".join(texts))


def decide(claims: Sequence[PaperClaim], study: Study) -> list[JudgedClaim]:
    """All tests are one family, those at equal effort included."""
    equal = study.at_equal_effort()
    checks = [
        [
            claim.checks(study),
            *([claim.checks(equal) if equal else _NOT_RUN] if claim.at_equal_effort else []),
        ]
        for claim in claims
    ]
    outcomes = (outcome for sides in checks for parts in sides for _, outcome in parts)
    corrected = iter(holm([outcome.p for outcome in outcomes if isinstance(outcome, Test)]))
    findings = []
    for claim, sides in zip(claims, checks, strict=True):
        plain, *beside = (_finding(claim, parts, corrected) for parts in sides)
        findings.append(plain._replace(at_equal_effort=next(iter(beside), None)))
    return findings
