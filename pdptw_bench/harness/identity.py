"""What makes two instances, or two solvers, the same; and the seeds that follow from that."""

import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving import registry
from pdptw_bench.solving.options import options_of
from pdptw_bench.solving.solver import traits_of
from pdptw_bench.solving.spec import Spec


def digest(*parts: object) -> str:
    """Of plain values, whose `repr` is the same everywhere."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def instance_digest(instance: Instance) -> str:
    nodes, capacity, time_scale, load_scale, ticks = instance._exact
    stops = [(n.name, n.earliest, n.latest, n.service, n.load, n.pickup) for n in nodes]
    roads = hashlib.sha256(np.ascontiguousarray(ticks.travel, dtype="<i8").data).hexdigest()
    return digest(stops, roads, capacity, time_scale, load_scale, bool(instance.return_to_depot))


def _code_digest(codes: Iterable[bytes]) -> str:
    return digest(*(code.replace(b"\r\n", b"\n") for code in codes))[:12]


@cache
def _module_digest(name: str) -> str:
    """Of the whole package that holds a module: a checkout changes without a new version."""
    module = sys.modules.get(name)
    file = Path(getattr(module, "__file__", None) or "")
    if name == "__main__" or not module or not file.is_file():
        return ""
    if not module.__package__:
        return _code_digest([file.read_bytes()])
    top, *below = module.__package__.split(".")
    if top == "pdptw_bench":  # an edit to our harness or reports makes no other solver
        below = below[1:]
    files = file.parents[len(below)].rglob("*.py")
    return _code_digest(path.read_bytes() for path in sorted(files, key=Path.as_posix))


def solver_version(spec: Spec, pickled: bytes = b"") -> str:
    """`pickled` is a function given in Python, with all that travels with it."""
    traits = traits_of(spec.function)
    packages = filter(None, [spec.package, *traits.requires])
    if spec.sources:
        code = _code_digest(source.code for source in spec.sources)
    else:
        function = getattr(spec.function, "func", spec.function)  # inside a functools.partial
        code = digest(pickled, _module_digest(getattr(function, "__module__", "")))[:12]
    parts = [str(traits.version), *(f"{name} {registry.version_of(name)}" for name in packages)]
    return ", ".join(filter(None, [*parts, f"code {code}"]))


def changed_options(spec: Spec) -> list[tuple[str, Any]]:
    """Spelling out a default, or giving options in another order, makes no other solver."""
    known = options_of(spec.function)
    return sorted(
        (key, value) for key, value in spec.options.items() if value != known[key].default
    )


def first_seed(run_seed: int, instance: str, objective: str, spec: Spec) -> int:
    """Free of the solver's version and budget, so that old and new runs pair trial by trial."""
    return int(digest(run_seed, instance, objective, spec.name, changed_options(spec)), 16)


def trial_seed(first: int, number: int) -> int:
    """31 bits, which every library accepts. The odd step keeps the trials' seeds distinct."""
    return (first + number * 0x4F1BBCDD) % 2**31
