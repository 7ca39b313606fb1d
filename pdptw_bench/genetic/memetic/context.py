"""Everything that the memetic steps work with, sized to one instance."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.annealer import Annealer, new_annealer
from pdptw_bench.genetic.memetic.construction import order_by_window
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.splice import Splicing, new_splicing
from pdptw_bench.genetic.operators.breeding import Breeding
from pdptw_bench.genetic.operators.crossovers.tools import new_tools, precedence_ranks
from pdptw_bench.genetic.operators.fitness import new_scoring
from pdptw_bench.genetic.precedences import SuccessorLists, successor_lists
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import record

# An epoch is the time since the last restart.
_EPOCH = record(
    [
        ("best", np.float64),  # the best fitness in it
        ("stalled", np.int64),  # how many champions there have been since that was found
        ("to_replace", np.int64),  # the members that a restart has yet to replace
    ]
)


class Memetic(NamedTuple):
    """The settings, the state and the scratch space of one memetic search."""

    parts: Parts
    breeding: Breeding
    annealer: Annealer
    splicing: Splicing
    precedences: SuccessorLists
    by_window: Genes  # the order from which members are constructed
    unimproved: Genes  # scratch: a champion as it was before its local search
    epoch: NDArray[Any]  # one record
    work_done: NDArray[np.float64]  # one number: the work of all local searches so far
    patience: int  # champions in a row without a new best, after which it restarts
    leaves_late: bool  # the objective is the duration
    last_departure: int  # a later departure misses a deadline, or saves no waiting


def _new_epoch() -> NDArray[Any]:
    """Return the record of an epoch that has just begun."""
    return np.array([(np.inf, 0, 0)], dtype=_EPOCH)


def starting_from(memetic: Memetic, order: Genes) -> Memetic:
    """Return a new search whose members start from this order. The scratch space is shared."""
    return memetic._replace(by_window=order, epoch=_new_epoch(), work_done=np.zeros(1))


def new_memetic(ticks: Ticks, objective: str, parts: Parts) -> Memetic:
    """Prepare a search on an instance."""
    tools = new_tools(precedence_ranks(ticks))
    by_window = order_by_window(ticks)
    stops = len(by_window)
    annealer = new_annealer(ticks, objective != "travel", by_window, parts)
    return Memetic(
        parts=parts,
        breeding=Breeding(tools, new_scoring(ticks, objective, 1, 1), rate=0.6),
        annealer=annealer,
        splicing=new_splicing(stops),
        precedences=successor_lists(ticks),
        by_window=by_window,
        unimproved=np.zeros(stops, dtype=np.uint16),
        epoch=_new_epoch(),
        work_done=np.zeros(1),
        patience=50 + 12 * stops // annealer.segment_length,
        leaves_late=objective == "duration",
        last_departure=int(min(ticks.latest.min(), ticks.earliest.max())),
    )
