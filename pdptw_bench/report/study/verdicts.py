"""From evidence to a verdict."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from pdptw_bench.harness.statistics.intervals import Interval
from pdptw_bench.harness.statistics.paired import ALPHA, Test, holm
from pdptw_bench.report import cells
from pdptw_bench.report.study.design import Study


class Verdict(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    CLOSE = "too close to call"


class Check(NamedTuple):
    """One part of a claim: settled already, or by a test in which direction 1 supports it."""

    evidence: str
    outcome: Verdict | Test


class Claim(NamedTuple):
    statement: str
    rule: str
    checks: Callable[[Study], list[Check]]


class Finding(NamedTuple):
    statement: str
    verdict: Verdict
    rule: str
    evidence: str


def above(low: float, high: float, threshold: float) -> Verdict:
    """Whether something that lies between `low` and `high` is above a threshold."""
    if low > threshold:
        return Verdict.HOLDS
    return Verdict.FAILS if high < threshold else Verdict.CLOSE


def below(interval: Interval, threshold: float) -> Verdict:
    return above(-interval.high, -interval.low, -threshold)


def decide(claims: Sequence[Claim], study: Study) -> list[Finding]:
    """A claim holds if all its parts do, and fails if any does. All tests are one family."""
    checks = [claim.checks(study) for claim in claims]
    tests = [outcome for parts in checks for _, outcome in parts if isinstance(outcome, Test)]
    corrected = iter(holm([test.p for test in tests]))
    findings = []
    for claim, parts in zip(claims, checks, strict=True):
        verdicts, texts = set(), []
        for evidence, outcome in parts:
            if isinstance(outcome, Test):
                p = next(corrected)
                lean = outcome.direction if p < ALPHA else 0
                evidence, outcome = f"{evidence} (p {cells.p_value(p)})", above(lean, lean, 0)
            verdicts.add(outcome)
            texts.append(evidence)
        verdict = next(v for v in (Verdict.FAILS, Verdict.CLOSE, Verdict.HOLDS) if v in verdicts)
        findings.append(Finding(claim.statement, verdict, claim.rule, "; ".join(texts)))
    return findings
