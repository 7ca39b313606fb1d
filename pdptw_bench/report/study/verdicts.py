"""This module turns the evidence on each claim into a verdict."""

from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from pdptw_bench.harness.statistics.intervals import Interval
from pdptw_bench.harness.statistics.paired import ALPHA, Test, holm
from pdptw_bench.report import cells
from pdptw_bench.report.study.design import Study


class ClaimStatus(StrEnum):
    """This is the verdict on a claim, or on one of its parts."""

    HOLDS = "holds"
    FAILS = "does not hold"
    CLOSE = "too close to call"
    NONE = "no verdict"


class Check(NamedTuple):
    """A check is one part of a claim, with its evidence.

    Its outcome is a verdict, or else a test that still awaits Holm's correction. A test supports
    the claim if its direction is 1.
    """

    evidence: str
    outcome: ClaimStatus | Test


class PaperClaim(NamedTuple):
    """This is a claim to judge: its statement, its rule in words, and a function to check it."""

    statement: str
    rule: str
    checks: Callable[[Study], list[Check]]
    at_equal_effort: bool = False  # it is also judged with as many evaluations for GA as for FCGA


class JudgedClaim(NamedTuple):
    """This is a claim with its verdict and evidence, and perhaps the same at equal effort."""

    statement: str
    verdict: ClaimStatus
    rule: str
    evidence: str
    at_equal_effort: "JudgedClaim | None" = None


def above(low: float, high: float, threshold: float) -> ClaimStatus:
    """Judge the claim that a value, which lies between `low` and `high`, is above a threshold."""
    if low > threshold:
        return ClaimStatus.HOLDS
    return ClaimStatus.FAILS if high < threshold else ClaimStatus.CLOSE


def below(interval: Interval, threshold: float) -> ClaimStatus:
    """Judge the claim that a value, which lies in this interval, is below a threshold."""
    return above(-interval.high, -interval.low, -threshold)


_NOT_RUN = [Check("this run has no GA with as many evaluations as FCGA", ClaimStatus.NONE)]
_WEAKEST_FIRST = (ClaimStatus.FAILS, ClaimStatus.NONE, ClaimStatus.CLOSE, ClaimStatus.HOLDS)


def _finding(claim: PaperClaim, parts: list[Check], corrected: Iterator[float]) -> JudgedClaim:
    """Judge a claim from its parts. It holds if all of them do, and fails if any does.

    Each part that is a test takes the next p-value from `corrected`.
    """
    verdicts = set()
    texts = []
    for evidence, outcome in parts:
        if isinstance(outcome, Test):
            p = next(corrected)
            evidence = f"{evidence} (p {cells.p_value(p)})"
            if p < ALPHA and outcome.direction != 0:
                outcome = ClaimStatus.HOLDS if outcome.direction > 0 else ClaimStatus.FAILS
            else:
                outcome = ClaimStatus.CLOSE
        verdicts.add(outcome)
        texts.append(evidence)
    verdict = next(verdict for verdict in _WEAKEST_FIRST if verdict in verdicts)
    return JudgedClaim(claim.statement, verdict, claim.rule, "; ".join(texts))


def decide(claims: Sequence[PaperClaim], study: Study) -> list[JudgedClaim]:
    """Judge each claim. Holm's correction counts all their tests, those at equal effort too."""
    equal = study.at_equal_effort()
    checks = []  # for each claim: its parts, and then perhaps its parts at equal effort
    for claim in claims:
        sides = [claim.checks(study)]
        if claim.at_equal_effort:
            sides.append(claim.checks(equal) if equal else _NOT_RUN)
        checks.append(sides)
    outcomes = (outcome for sides in checks for parts in sides for _, outcome in parts)
    corrected = iter(holm([outcome.p for outcome in outcomes if isinstance(outcome, Test)]))
    findings = []
    for claim, sides in zip(claims, checks, strict=True):
        plain, *beside = (_finding(claim, parts, corrected) for parts in sides)
        findings.append(plain._replace(at_equal_effort=beside[0] if beside else None))
    return findings
