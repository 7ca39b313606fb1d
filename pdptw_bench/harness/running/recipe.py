"""A solver and an instance, packed for another process or another machine."""

import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.certificates.referee import REFEREE, REFEREES
from pdptw_bench.harness.versions import file_version, needs_of, solver_version
from pdptw_bench.problem.errors import InputError
from pdptw_bench.solving.finding import own_file, registry
from pdptw_bench.solving.finding.spec import Spec


class Parcel(NamedTuple):
    """A pickled instance."""

    key: str
    content: bytes


class Recipe(NamedTuple):
    """A solver's budget, and all that a worker needs to rebuild it and check its version."""

    name: str
    options: dict[str, Any]
    version: str
    bare_version: str  # the version without the user's functions among its options
    needs: list[str]  # the versions of its packages, programs and data files
    binaries: dict[Path, str]  # the version of each compiled file that it loads
    sources: own_file.Snapshot
    pickled: bytes
    time_limit: float
    evaluations: int | None
    shares_memory: bool  # whether we set its option `memory` to the worker's share
    declared: tuple[str, ...] = ()  # further rules that the user has declared it to support


def pack(spec: Spec, time_limit: float, evaluations: int | None) -> Recipe:
    """Return the recipe of a solver under a budget. Refuses one that cannot be sent to a worker."""
    pickled = b""
    if not spec.built_in and not spec.sources:
        from pdptw_bench.solving.finding import pickling

        try:
            pickled = b"" if spec.package else pickling.pickled(spec.function)
            pickle.dumps(spec.options)
        except Exception as error:
            cause = f"cannot be sent to a worker process: {error}"
            raise InputError(cause, f"solver {spec.name}") from error
    shares = spec.built_in and spec.name in ("dp", REFEREE.name) and not spec.options.get("memory")
    version = solver_version(spec)
    bare = solver_version(replace(spec, options={})) if spec.own_functions else version
    return Recipe(
        name=spec.name,
        options=spec.options,
        version=version.text,
        bare_version=bare.text,
        needs=needs_of(spec),
        binaries=version.binaries,
        sources=spec.sources,
        pickled=pickled,
        time_limit=time_limit,
        evaluations=evaluations,
        shares_memory=shares,
        declared=spec.declared,
    )


def _refuse_other(theirs: str, ours: str, spec: Spec) -> None:
    """Raise an InputError if the worker's version, `theirs`, is not the run's version, `ours`."""
    if theirs != ours:
        raise InputError(
            f"a worker has ({theirs}) where the run has ({ours}); "
            "if it was just edited, rebuilt or upgraded, start again",
            f"solver {spec.name}",
        )


def check_needs(spec: Spec, recipe: Recipe) -> None:
    """Refuse a solver whose packages, programs or files here differ from those in its recipe."""
    try:
        needs = needs_of(spec)
    except InputError as error:
        raise InputError(f"on a worker: {error.cause}", error.where) from None
    for theirs, ours in zip(needs, recipe.needs, strict=False):
        _refuse_other(theirs, ours, spec)
    for path, ours in recipe.binaries.items():
        if path.is_file():  # on a cluster it may be elsewhere
            _refuse_other(file_version(path, spec), ours, spec)


def _load(recipe: Recipe) -> Spec:
    """Load a recipe's solver from its sources, from its pickle, or by its name."""
    name = recipe.name
    options = recipe.options
    if recipe.sources:
        return Spec(name, own_file.load(recipe.sources, name), options, sources=recipe.sources)
    if recipe.pickled:
        try:
            return Spec(name, pickle.loads(recipe.pickled), options)
        except Exception as error:
            raise InputError(f"a worker cannot load it: {error}", f"solver {name}") from error
    if name in REFEREES:
        spec = replace(REFEREES[name], options=options)
    else:
        spec = Spec(name, registry.load(name), options, registry.package_of(name))
    for key, own in spec.own_functions.items():
        try:
            own.load()
        except Exception as error:
            raise InputError(
                f"a worker cannot load its {key}: {error}", f"solver {name}"
            ) from error
    # A user's functions have travelled with the recipe. The solver itself must be the same here.
    theirs = solver_version(replace(spec.supporting(recipe.declared), options={})).text
    _refuse_other(theirs, recipe.bare_version, spec)
    return spec


def unpack(recipe: Recipe) -> Spec:
    """Rebuild a recipe's solver in a worker, and check that it is the same as the run's."""
    spec = _load(recipe)
    check_needs(spec, recipe)
    return spec.supporting(recipe.declared)
