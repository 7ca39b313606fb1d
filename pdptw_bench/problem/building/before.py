"""Check the pairs of `before`, and turn their names into nodes."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building.nodes import Node
from pdptw_bench.problem.errors import InputError, listed, quoted, unknown

MAX_PAIRS = 500_000

_NAMES = "stop names"  # the key under which the dtype of `Instance.before` keeps the nodes' names


def _names_in(nodes: NDArray[Any]) -> tuple[str, ...] | None:
    """Return the names of all nodes, if the array is an `Instance.before` or a part of one."""
    names: tuple[str, ...] | None = dict(nodes.dtype.metadata or {}).get(_NAMES)
    is_of_nodes = names and nodes.size and nodes.min() > 0 and nodes.max() < len(names)
    return names if is_of_nodes else None


def refuse_old_nodes(before: Any, old: Any, old_names: tuple[str, ...]) -> None:
    """Refuse a list that seems to repeat the nodes of the instance that this one is copied from.

    Numbers in a list are ids, so a pair that was taken from that instance's array `old` would now
    mean other stops. `old_names` are the names of its nodes.
    """
    if not (len(old) and isinstance(before, list | tuple)):
        return
    old_pairs = set(map(tuple, old.tolist()))
    for where, pair in given_pairs(before):
        if all(isinstance(stop, Integral) for stop in pair) and tuple(pair) in old_pairs:
            names = [old_names[node] for node in pair]
            if names != list(map(str, pair)):
                cause = f"these numbers may be the nodes of {listed(names)}, or ids"
                raise InputError(f"{cause}; give the names as text", where)


def given_pairs(before: Any) -> Iterator[tuple[str, Sequence[Any]]]:
    """Yield each pair as its place for a message, such as "before[2]", and its two stops."""
    before = before.__array__().tolist() if hasattr(before, "__array__") else before
    if not isinstance(before, Iterable) or isinstance(before, str | dict):
        raise InputError(f"expected a list of pairs of stops, not {quoted(before)}", "before")
    for k, pair in enumerate(before):
        if k == MAX_PAIRS:
            raise InputError(f"more pairs than the limit of {MAX_PAIRS:,}", "before")
        if isinstance(pair, np.ndarray):
            names = _names_in(pair)
            pair = [names[node] for node in pair.tolist()] if names else pair.tolist()
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"expected [earlier, later], not {quoted(pair)}", f"before[{k}]")
        yield f"before[{k}]", pair


def _named(pairs: NDArray[np.integer], names: list[str]) -> Any:
    """Return an array of nodes as the stops' names, or as it is if some number is no stop's node.

    An array of whole numbers holds nodes, as `Instance.before` does. That array also carries the
    names of its nodes, so that `dataclasses.replace` keeps the rule when it changes the stops.
    """
    own_names = _names_in(pairs)
    if not (pairs.min() > 0 and pairs.max() < len(own_names or names)):
        return pairs
    as_nodes, as_ids = np.array(own_names or names, dtype=object)[pairs], pairs.astype(str)
    if not own_names and np.isin(as_ids, names).all() and (as_nodes != as_ids).any():
        raise InputError("these numbers may be nodes or ids; give the names as text", "before")
    return as_nodes


def _node_of(stop: Any, numbers: dict[str, int], where: str) -> int:
    """Return the node of the stop with this name, or raise InputError."""
    if isinstance(stop, bool) or not isinstance(stop, str | Integral):
        raise InputError(f"expected a stop's name, not {quoted(stop)}", where)
    if (name := str(stop)) in numbers:
        return numbers[name]
    for known, node in numbers.items():
        if unicodedata.normalize("NFC", known) == unicodedata.normalize("NFC", name):
            return node
    if f"{name}+" in numbers:
        stops = f"{quoted(name + '+')} for its pickup or {quoted(name + '-')} for its delivery"
        raise InputError(f"{quoted(name)} is a request; write {stops}", where)
    if name == "depot":
        raise InputError("the depot is no stop: every route begins there", where)
    raise InputError(unknown("stop", name, numbers), where)


def checked_before(before: Any, nodes: list[Node]) -> NDArray[np.int64]:
    """Return a read-only array with a row of two nodes for each pair. Repeats count once."""
    names = [node.name for node in nodes]
    if isinstance(before, np.ndarray) and before.dtype.kind in "iu" and before.size:
        before = _named(before, names)
    numbers = {name: node for node, name in enumerate(names) if node}
    pairs: dict[tuple[int, int], None] = {}
    for where, (earlier, later) in given_pairs(() if before is None else before):
        pair = _node_of(earlier, numbers, where), _node_of(later, numbers, where)
        if pair[0] == pair[1]:
            raise InputError(f"{quoted(names[pair[0]])} cannot come before itself", where)
        pairs[pair] = None
    kind = np.dtype(np.int64, metadata={_NAMES: tuple(names)}) if pairs else np.int64
    array = np.array([*pairs], dtype=kind).reshape(-1, 2)
    array.flags.writeable = False
    return array


def with_predecessors(nodes: list[Node], pairs: NDArray[np.int64]) -> list[Node]:
    """Return the nodes with their `predecessors` filled in from the pairs of `before`."""
    earlier = defaultdict(list)
    for first, second in sorted(pairs.tolist()):
        earlier[second].append(first)
    return [
        node._replace(predecessors=tuple(earlier[k])) if k in earlier else node
        for k, node in enumerate(nodes)
    ]
