"""Call the checker from within the package: with its machine code cached, and on our clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from pdptw_bench.certificates.making import problem_of
from pdptw_bench.checker import hinted, labelling, narrowing, ng_routes, potential_bound, pricing
from pdptw_bench.checker.inputs import Malformed, Timer, load
from pdptw_bench.checker.problem import Problem, read_problem
from pdptw_bench.checker.verdict import Claim, judge_claim, read_claim
from pdptw_bench.checker.version import VERSION
from pdptw_bench.problem.errors import InputError, listed
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.rounded import rounded_parts
from pdptw_bench.processes import clocks
from pdptw_bench.solving.kernels.cache import folder_of
from pdptw_bench.solving.kernels.compiler import looked_after


@dataclass(frozen=True)
class Verdict:
    """What the checker has shown, as `verify` returns it. Costs are in the instance's own units.

    Attributes:
        status: "verified", "refuted" or "undecided". It is said of the claim, which may be a mere
            interval.
        cost: That of the certificate's route; None without a feasible one.
        bound: No route costs less. None unless verified, and None if there is no route at all.
        optimal: Whether the claim is verified, and the bound meets the cost.
        reason: The verdict in words.
        problem: Its size, its objective and a hash of its numbers.
        warnings: Sentences on how that problem differs from the instance that was given: its
            numbers were rounded, or the instance has another objective.
        checker: The version of the checker, which rises whenever one of its rules changes.
    """

    status: str
    cost: float | None
    bound: float | None
    optimal: bool
    reason: str
    problem: str
    warnings: tuple[str, ...] = ()
    checker: int = VERSION

    @property
    def is_proof(self) -> bool:
        """Whether it is verified that the route is optimal, or that there is no route."""
        return self.optimal or (self.status == "verified" and self.bound is None)


@cache
def _look_after_kernels() -> None:
    """Give the checker's kernels our cache, and take their compiling off the clock."""
    for module in (narrowing, labelling, ng_routes, pricing, potential_bound):
        for value in vars(module).values():
            if hasattr(value, "py_func") and value.targetoptions.get("inline") != "always":
                looked_after(value, folder_of(value.py_func))


def _difference(given: Problem, instance: Instance) -> str | None:
    """Name the first part of a certificate's problem that is not the instance's."""
    own = read_problem(problem_of(instance))
    if given.travel.shape != own.travel.shape:
        return "number of stops"
    if given.scale != own.scale or (given.travel != own.travel).any():
        return "travel times"
    differing = (key for key in Problem._fields[1:] if getattr(given, key) != getattr(own, key))
    return next((f"`{key}`" for key in differing), None)


def _other_subject(claim: Claim, instance: Instance | None, objective: str | None) -> str | None:
    """Say how a claim's problem or objective differs from the one asked for, or return None."""
    if objective is not None and claim.objective != objective:
        return f"it is about the objective {claim.objective}, and not {objective}"
    if instance is not None and (part := _difference(claim.problem, instance)):
        return f"it is about another problem than {instance.name}: they differ in {part}"
    return None


def _warnings(claim: Claim, instance: Instance, objective: str | None) -> Iterator[str]:
    """Yield a warning for each way in which the claim is not quite about the given instance."""
    if objective is None and claim.objective != instance.objective:
        yield (
            f"the certificate is about {claim.objective}, but the instance's own objective is "
            f"{instance.objective}; name the objective to have any other refuted"
        )
    if parts := rounded_parts(instance):
        yield (
            f"the instance's {listed(parts)} were rounded to six decimals, and the verdict is "
            "about the rounded numbers"
        )


def verdict_on(
    certificate: Any,
    time_limit: float,
    instance: Instance | None = None,
    objective: str | None = None,
) -> Verdict:
    """Check a certificate, or the file at a `Path`, and return the verdict.

    If an instance or an objective is given, a certificate about any other is refuted. A malformed
    certificate raises InputError.
    """
    place = str(certificate) if isinstance(certificate, Path) else "certificate"
    try:
        claim = read_claim(load(certificate) if isinstance(certificate, Path) else certificate)
    except Malformed as error:
        raise InputError(str(error), place) from None
    if reason := _other_subject(claim, instance, objective):
        return Verdict("refuted", None, None, False, reason, claim.subject())
    with clocks.off_the_clock():
        _look_after_kernels()
    finding = judge_claim(claim, Timer(time_limit, clocks.wall), hinted.search)
    warnings = tuple(_warnings(claim, instance, objective)) if instance else ()
    return Verdict(*finding, warnings)


class Unreadable(NamedTuple):
    """The outcome for a file that is not a certificate that can be checked, with the reason."""

    message: str


def verdict_on_file(
    path: Path,
    content: bytes | None,
    time_limit: float,
    instance: Instance | None,
    objective: str | None,
) -> Verdict | Unreadable:
    """Check a certificate's file. On a machine that does not have the file, give its content."""
    try:
        if content is None:
            return verdict_on(path, time_limit, instance, objective)
        with TemporaryDirectory() as folder:
            copy = Path(folder, path.name)
            copy.write_bytes(content)
            return verdict_on(copy, time_limit, instance, objective)
    except InputError as error:
        return Unreadable(f"{path}: {error.cause}")
