"""Search with the bounds that a case's hints describe. This file begins part 2 of README.md.

A bound whose hints are missing, malformed or beyond a limit is left out.
"""

from contextlib import suppress
from functools import partial

from . import ng_routes, potential_bound
from .cuts import usable_arcs
from .inputs import BAD_HINT, Timer
from .labelling import Bound, label
from .narrowing import narrow
from .network import Network, NoRoute, mirror
from .potential_bound import UNLIMITED, Half, Table, halves_of, tables_of
from .questions import Case


def _without_cut_arcs(net: Network, case: Case, timer: Timer) -> Network:
    """Drop the arcs that the case's tree of cuts rules out, and narrow what is left."""
    try:
        arcs = usable_arcs(net, case.bounds["cuts"], timer)
    except BAD_HINT:
        return net
    return narrow(net._replace(arcs=arcs), True, timer)


def _directions(net: Network, case: Case, tables: dict[bool, Table]) -> dict[bool, Half]:
    """Choose the searches, by whether each is backward. Together they miss no wanted route."""
    if len(tables) == 2:
        with suppress(*BAD_HINT):
            return halves_of(net, tables[False], case.bounds["share"])
    return {case.backward: UNLIMITED}


def search(net: Network, case: Case, timer: Timer) -> list[int]:
    """Return a wanted route of a narrowed network. Raises NoRoute if there is none."""
    net = _without_cut_arcs(net, case, timer)
    tables: dict[bool, Table] = {}
    with suppress(*BAD_HINT):
        tables = tables_of(net, case.bounds["potentials"], case.by_time, timer)

    for backward, half in _directions(net, case, tables).items():
        bounds: list[Bound] = []
        if backward in tables:
            bounds.append(partial(potential_bound.prune, tables[backward], half))
        with suppress(*BAD_HINT):
            hints = case.bounds["ng_routes"]
            suffixes = ng_routes.suffixes_of(mirror(net) if backward else net, hints, timer)
            bounds.append(partial(ng_routes.prune, suffixes))
        with suppress(NoRoute):
            return label(net, backward, case.by_time, bounds, timer)
    raise NoRoute
