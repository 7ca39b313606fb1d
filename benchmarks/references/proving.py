"""Compute the references that the tables lack, and retry the open ones that had less time.

It saves as it goes, so the same command resumes.
"""

import argparse
import math
import time
from collections.abc import Iterator
from functools import cache
from multiprocessing import get_context
from typing import NamedTuple

import pdptw_bench as pb
from benchmarks.references.second_proof import confirm
from pdptw_bench.harness import machine
from pdptw_bench.sets import tables
from pdptw_bench.sets.catalogue import SETS, find_set
from pdptw_bench.sets.fingerprint import fingerprint, sorted_nodes
from pdptw_bench.sets.tables import Entry

_SAVE_EVERY = 20  # seconds
_PATIENCE = 4  # of a second proof, in time limits of the first
_load = cache(pb.load)


class _Task(NamedTuple):
    set_name: str
    position: int
    objective: str
    seconds: float
    memory: int
    earlier: Entry | None


def wants_second_proof(set_name: str, position: int) -> bool:
    return not set_name.startswith("pip-") or position % 10 == 0


def _prove(instance: pb.Instance, task: _Task) -> Entry:
    """Where `dp` leaves it open, `memetic` and an earlier entry may have the better route."""
    results = [pb.solve(instance, f"dp:memory={task.memory}", time_limit=task.seconds)]
    if results[0].status in ("feasible", "unknown"):
        results.append(pb.solve(instance, "memetic:generations=0", time_limit=task.seconds / 5))
    number = {instance.names[node]: str(k) for k, node in enumerate(sorted_nodes(instance))}
    routes = [(r.cost, " ".join(map(number.__getitem__, r.route))) for r in results if r.route]
    bound = math.inf if results[0].status == "infeasible" else results[0].bound or 0
    if earlier := task.earlier:
        routes.append((earlier.cost, earlier.route))
        bound = max(bound, earlier.bound)
    cost, route = min(routes, default=(math.inf, ""))
    if cost is None or cost < bound:
        raise RuntimeError(f"{instance}: a route of cost {cost} beats the bound {bound}")
    known = fingerprint(instance), task.objective, task.position, instance.name
    return Entry(*known, cost, bound, task.seconds, "", route)


def _do(task: _Task) -> Entry:
    instance = _load(task.set_name)[task.position].with_objective(task.objective)
    entry = task.earlier if task.earlier and task.earlier.proved else _prove(instance, task)
    if entry.proved and wants_second_proof(task.set_name, task.position):
        second = confirm(instance, entry.cost, _PATIENCE * task.seconds)
        entry = entry._replace(second_proof=second, seconds=task.seconds)
    return entry


def _is_done(name: str, entry: Entry, seconds: float, retry: bool) -> bool:
    settled = entry.proved and (entry.second_proof or not wants_second_proof(name, entry.position))
    return bool(settled) or (entry.seconds >= seconds and not retry)


def _tasks(
    name: str, entries: dict[tuple[int, str], Entry], asked: argparse.Namespace
) -> Iterator[_Task]:
    memory = machine.memory_share(asked.jobs) * 2**20 // 10**6
    for position in range(len(_load(name)))[: asked.first]:
        for objective in find_set(name).objectives:
            earlier = entries.get((position, objective))
            if not earlier or not _is_done(name, earlier, asked.time_limit, asked.retry):
                yield _Task(name, position, objective, asked.time_limit, memory, earlier)


def _extend(name: str, asked: argparse.Namespace) -> None:
    kept = [] if asked.afresh else tables.read_table(name)
    entries = {(entry.position, entry.objective): entry for entry in kept}

    def save() -> float:
        tables.write_table(name, entries.values())
        proved = sum(entry.proved for entry in entries.values())
        print(f"{name}: {proved} of {len(entries)} proved", flush=True)
        return time.monotonic()

    saved = time.monotonic()
    with get_context("spawn").Pool(asked.jobs) as pool:
        try:
            for entry in pool.imap_unordered(_do, list(_tasks(name, entries, asked))):
                entries[entry.position, entry.objective] = entry
                if time.monotonic() > saved + _SAVE_EVERY:
                    saved = save()
        finally:
            save()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS), metavar="SET", help="default: all")
    parser.add_argument("--first", type=int, help="instances of each set; default: all")
    parser.add_argument("--time-limit", type=float, default=10, help="dp's seconds an instance")
    parser.add_argument("--jobs", type=int, default=machine.cores())
    parser.add_argument("--retry", action="store_true", help="every open one, as for a new dp")
    parser.add_argument("--afresh", action="store_true", help="discard each set's table first")
    asked = parser.parse_args()
    for name in asked.sets:
        _extend(find_set(name).name, asked)
