"""Look up an instance's shipped reference. No solver may import this."""

from dataclasses import dataclass, field
from functools import cache

from pdptw_bench.problem.instance import Instance, checked_instance
from pdptw_bench.sets import tables
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.fingerprint import fingerprint, sorted_nodes


@dataclass(frozen=True)
class Known:
    """The shipped reference of an instance, as `reference` returns it.

    The optimum lies between `bound` and `cost`.

    Attributes:
        cost: The cost of the best route known, or None if there is none.
        bound: A proven lower bound, or None if it is proved that no route exists.
        proved: Whether `cost` is the optimum or, if it is None, whether no route exists.
        set: The name of the standard set that holds the instance.
        route: The best route known, in the stop names of the instance given; or None.
        verified: Whether it is `proved`, and the checker of certificates has confirmed the proof.
            A proof that is not verified rests on `dp` alone.
    """

    cost: float | None
    bound: float | None
    proved: bool
    set: str
    route: list[str] | None = field(repr=False)
    verified: bool = False


@cache
def _lines() -> dict[tuple[str, ...], tuple[str, str]]:
    """Map each fingerprint and objective to the name of its set, and its line of the table.

    If several sets hold the same instance, the first in the catalogue counts.
    """
    return {
        tuple(line[:40].split("\t")[:2]): (name, line)
        for name in reversed(SETS)
        for line in tables.read_lines(name)
    }


def look_up(instance: Instance) -> tuple[str, tables.Entry] | None:
    """Return the set's name and the row for an instance under its objective, or None."""
    found = _lines().get((fingerprint(instance), instance.objective))
    return found and (found[0], tables.parse_entry(found[1]))


def known_from(instance: Instance, set_name: str, entry: tables.Entry) -> Known:
    """Turn a row of a table into a `Known`, whose route is in the instance's own stop names."""
    nodes = sorted_nodes(instance)
    names = instance.names
    route = [names[nodes[int(number)]] for number in entry.route.split()]
    return Known(
        *entry.interval, entry.proved, set_name, route or None, entry.proved and entry.verified
    )


def reference(instance: Instance, objective: str | None = None) -> Known | None:
    """Look up the optimum, or the best bounds, that pdptw-bench ships for an instance.

    No solver runs. The instance is recognised by its numbers alone, whatever its names and the
    order of its stops, so your own copy of a standard instance is found too.

    Args:
        instance: The `Instance`.
        objective: "makespan", "travel" or "duration". The default is the instance's own.

    Returns:
        A `Known`, or None if nothing ships for this instance under this objective.

    Raises:
        InputError: `instance` is not an `Instance`, or the objective is unknown.
    """
    found = look_up(checked_instance(instance).with_objective(objective))
    return found and known_from(instance, *found)
