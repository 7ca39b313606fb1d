"""`dp` against CP-SAT on one core, in CPU seconds to a proof of the least travel.

Where no window, pair or load matters, CP-SAT gets its best model: a bare circuit.
"""

import argparse
import math
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

import pdptw_bench as pb


class _ProofAttempt(NamedTuple):
    """What one solver reached on one instance, and its CPU seconds."""

    proved: bool
    bound: float
    cost: float
    seconds: float


def _solve(instance: pb.Instance, solver: str, limit: float) -> _ProofAttempt:
    result = pb.solve(instance, solver, objective="travel", time_limit=limit)
    cost = math.inf if result.cost is None else result.cost
    return _ProofAttempt(result.status == "optimal", result.bound or 0, cost, result.cpu_seconds)


def _is_plain_round(instance: pb.Instance) -> bool:
    """Whether an instance is a plain TSP: whole times, all roads, and no other rule."""
    arrays = instance.arrays
    no_windows = not arrays.earliest.any() and np.isinf(arrays.latest).all()
    whole = np.isfinite(arrays.travel).all() and not (arrays.travel % 1).any()
    other_rules = arrays.load.any() or arrays.pickup.any() or len(instance.before)
    return bool(no_windows and whole and not other_rules)


def _bare_circuit(instance: pb.Instance, limit: float) -> _ProofAttempt:
    """Solve a plain TSP with CP-SAT on one core, with a circuit as its only constraint."""
    started = time.process_time()
    model = cp_model.CpModel()
    travel = instance.arrays.travel
    arcs = [(i, j, model.new_bool_var("")) for i, j in np.ndindex(travel.shape) if i != j]
    model.add_circuit(arcs)
    model.minimize(sum(int(travel[i, j]) * used for i, j, used in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = round(solver.objective_value) if found else math.inf
    seconds = time.process_time() - started
    return _ProofAttempt(
        status == cp_model.OPTIMAL, round(solver.best_objective_bound), cost, seconds
    )


def _compare(name: str, group: Sequence[pb.Instance], limit: float) -> None:
    """Print both solvers' times on a group of instances. Exit if they contradict each other."""
    pairs = []
    for each in group:
        ours = _solve(each, "dp", limit)
        plain = _is_plain_round(each)
        theirs = _bare_circuit(each, limit) if plain else _solve(each, "cpsat", limit)
        if max(ours.bound, theirs.bound) > min(ours.cost, theirs.cost):
            sys.exit(f"the solvers contradict each other on {each.name}: {ours}, {theirs}")
        times = (f"{one.seconds:7.2f}" if one.proved else "   open" for one in (ours, theirs))
        print(f"  {each.name:<22}", *times, "bare circuit" if plain else "", flush=True)
        pairs.append((ours, theirs))
    proved = [sum(one.proved for one in side) for side in zip(*pairs, strict=True)]
    ratios = [cpsat.seconds / dp.seconds for dp, cpsat in pairs if dp.proved and cpsat.proved]
    print(f"{name}: of {len(pairs)}, dp proves {proved[0]} and CP-SAT {proved[1]}")
    if ratios:
        mean = geometric_mean(ratios)
        print(f"  where both do, dp is {mean:.1f} times as fast, and at least {min(ratios):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="+", help="names of sets, or folders")
    parser.add_argument("--time-limit", type=float, default=10)
    asked = parser.parse_args()
    for name in asked.groups:
        files = sorted(Path(name).iterdir()) if Path(name).is_dir() else []
        _compare(name, [pb.read(file) for file in files] or pb.load(name), asked.time_limit)


if __name__ == "__main__":
    main()
