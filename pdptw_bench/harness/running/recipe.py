"""A solver and an instance, packed for another process or another machine."""

import pickle
from typing import Any, NamedTuple

from pdptw_bench.harness.versions import solver_version
from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.finding import own_file, registry
from pdptw_bench.solving.finding.spec import Spec


class Parcel(NamedTuple):
    """A pickled instance."""

    key: str
    content: bytes


class Recipe(NamedTuple):
    """How to make a solver again, and its budget."""

    name: str
    options: dict[str, Any]
    version: str
    sources: own_file.Snapshot
    pickled: bytes
    time_limit: float
    evaluations: int | None
    shares_memory: bool  # its option `memory` is for us to set


def pack(spec: Spec, time_limit: float, evaluations: int | None) -> Recipe:
    pickled = b""
    if not spec.package and not spec.sources:
        import cloudpickle

        try:
            pickled = cloudpickle.dumps(spec.function)
        except Exception as error:
            cause = f"cannot be sent to a worker process: {error}"
            raise InputError(cause, f"solver {spec.name}") from error
    shares = spec.built_in and spec.name == "dp" and not spec.options.get("memory")
    version = solver_version(spec, pickled)
    return Recipe(
        spec.name, spec.options, version, spec.sources, pickled, time_limit, evaluations, shares
    )


def unpack(recipe: Recipe) -> Spec:
    where = f"solver {recipe.name}"
    if recipe.sources:
        function = own_file.load(recipe.sources, recipe.name)
        return Spec(recipe.name, function, recipe.options, sources=recipe.sources)
    if recipe.pickled:
        try:
            return Spec(recipe.name, pickle.loads(recipe.pickled), recipe.options)
        except Exception as error:
            raise InputError(f"a worker cannot load it: {error}", where) from error
    spec = Spec(
        recipe.name, registry.load(recipe.name), recipe.options, registry.package_of(recipe.name)
    )
    if (version := solver_version(spec)) != recipe.version:
        raise InputError(
            f"a worker has ({version}) where the run has ({recipe.version}); "
            "if it was just edited or upgraded, start again",
            where,
        )
    return spec
