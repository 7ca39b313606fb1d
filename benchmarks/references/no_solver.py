"""Count the shipped proofs that the checker confirms without a solver, in a sample of each set."""

import argparse
from contextlib import closing
from functools import partial

import pdptw_bench as pb
from pdptw_bench.certificates.checking import verdict_on
from pdptw_bench.certificates.shipped import certificate_of
from pdptw_bench.harness import machine
from pdptw_bench.harness.running.backends import in_workers
from pdptw_bench.harness.running.dispatch import dispatch
from pdptw_bench.harness.running.jobs import Call
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.tables import NOT_SHIPPED, Entry, read_table

# The checker's limits, in seconds. Hints are chosen so that the first is ample. A proof without
# hints is nearly always either quick or hopeless, so the second is short.
_SECONDS_WITH_HINTS = 300
_SECONDS_WITHOUT_HINTS = 2


def _is_confirmed(name: str, entry: Entry, instance: pb.Instance) -> bool:
    """Whether the checker verifies a row's proof from what ships."""
    if entry.hints == NOT_SHIPPED:
        return False
    seconds = _SECONDS_WITH_HINTS if entry.has_hints else _SECONDS_WITHOUT_HINTS
    certificate = certificate_of(name, entry, instance)
    return verdict_on(certificate, seconds, instance, entry.objective).is_proof


def _spread(entries: list[Entry], size: int) -> list[Entry]:
    """Pick at most `size` rows, evenly spaced."""
    count = min(size, len(entries))
    return [entries[i * len(entries) // count] for i in range(count)]


def _count_confirmed(name: str, sample: list[Entry]) -> int:
    """Check the sampled rows of a set on every core, and count those that are confirmed."""
    instances = pb.load(name)
    confirmed = []

    def call_for(entry: Entry) -> Call:
        instance = instances[entry.position].with_objective(entry.objective)
        return Call(partial(_is_confirmed, name, entry, instance))

    def take(entry: Entry, answer: bool | pb.SolverError) -> None:
        if isinstance(answer, pb.SolverError):
            raise SystemExit(f"{name}, instance {entry.position}: {answer}")
        confirmed.append(answer)

    with closing(in_workers(machine.cores(), None)) as backend:
        dispatch(backend, ((entry, call_for(entry)) for entry in sample), take)
    return sum(confirmed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS), metavar="SET", help="default: all")
    parser.add_argument("--sample", type=int, default=20, help="proofs of each set")
    asked = parser.parse_args()
    print("| Set | Proofs with hints, % | Confirmed in the sample |")
    print("|---|--:|--:|")
    for name in asked.sets:
        if proved := [entry for entry in read_table(name) if entry.proved]:
            hinted = 100 * sum(entry.has_hints for entry in proved) // len(proved)
            sample = _spread(proved, asked.sample)
            confirmed = _count_confirmed(name, sample)
            print(f"| `{name}` | {hinted} | {confirmed} of {len(sample)} |", flush=True)


if __name__ == "__main__":
    from benchmarks.references import no_solver  # so that a worker can import its functions

    no_solver.main()
