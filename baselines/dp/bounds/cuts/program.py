"""The linear program, in HiGHS. Its floats prove nothing: they only suggest duals."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.cuts.cut import AnyCut, Bools, Reals
from baselines.dp.network.bits import Ints

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which is quicker here than steepest edge
}
_ENDLESS = np.inf
ALL_ITERATIONS = 2**31 - 1
TOLERANCE = 1e-6  # of a flow


_USABLE_ENDS = ("kOptimal", "kObjectiveBound", "kIterationLimit")


class ProgramFailed(Exception):
    """HiGHS has not solved the linear program, so its values mean nothing."""


class Solution(NamedTuple):
    """In the units of the costs."""

    value: float
    flow: Reals  # by arc of the program
    out_dual: Reals  # by node
    cut_dual: Reals
    work: int

    @property
    def is_whole(self) -> bool:
        return bool(np.abs(self.flow - self.flow.round()).max(initial=0) < TOLERANCE)


def _sparse(matrix: NDArray[Any]) -> tuple[int, Ints, Ints, Reals]:
    """Its rows as HiGHS takes them."""
    rows, columns = np.nonzero(matrix)
    return (
        len(rows),
        rows.searchsorted(np.arange(len(matrix))),
        columns,
        1.0 * matrix[rows, columns],
    )


class LinearProgram:
    """One arc leaves each node but the sink, one enters each but the source, and each cut has its
    least flow. A dear slack in each row keeps it feasible. It holds only the arcs and the
    cuts that have been added."""

    def __init__(self, size: int, best_cost: int) -> None:
        from highspy import Highs  # most solves never need it

        self._highs, self._size = Highs(), size
        self._unit = max(1, best_cost) / size / 1000  # of the costs in HiGHS
        self._slack_cost = 2 * 1000 * size
        for option in _OPTIONS.items():
            self._highs.setOptionValue(*option)
        self.cuts: list[AnyCut] = []
        self._least = np.zeros(0)  # flow, by cut
        self.tails, self.heads, self.costs = np.zeros((3, 0), dtype=np.int64)
        self._is_arc, self._idle = np.zeros(0, dtype=np.bool_), np.zeros(0, dtype=np.int64)
        self._add_rows(np.zeros((2 * size - 2, 0), dtype=np.bool_), np.ones(2 * size - 2), 1)

    def _add_columns(
        self, costs: Reals, entries: tuple[int, Ints, Ints, Reals], arcs: bool
    ) -> None:
        count = len(costs)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, _ENDLESS), *entries)
        self._is_arc = np.append(self._is_arc, np.full(count, arcs))

    def _add_rows(self, by_arc: NDArray[Any], lower: Reals, upper: float) -> None:
        count, first = len(by_arc), self._highs.getNumRow()
        entries, starts, arcs, values = _sparse(by_arc)
        columns = np.flatnonzero(self._is_arc)[arcs]
        self._highs.addRows(count, lower, np.full(count, upper), entries, starts, columns, values)
        slacks = count, np.arange(count), first + np.arange(count), np.ones(count)
        self._add_columns(np.full(count, self._slack_cost), slacks, arcs=False)

    def add_arcs(self, tails: Ints, heads: Ints, costs: Ints) -> None:
        by_row = np.zeros((len(tails), 2 * self._size - 2 + len(self.cuts)), dtype=np.int8)
        by_row[range(len(tails)), tails] = by_row[range(len(tails)), self._size - 2 + heads] = True
        for row, cut in enumerate(self.cuts, 2 * self._size - 2):
            by_row[:, row] = cut.holds(tails, heads)
        self._add_columns(costs / self._unit, _sparse(by_row), arcs=True)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self.costs = np.append(self.costs, costs)

    def add_cuts(self, cuts: Sequence[AnyCut]) -> None:
        if cuts:
            least = np.array([cut.least for cut in cuts], dtype=np.float64)
            by_arc = np.array([cut.holds(self.tails, self.heads) for cut in cuts], dtype=np.int8)
            self._add_rows(by_arc, least, _ENDLESS)
            self._least = np.append(self._least, least)
            self.cuts += cuts
            self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=np.int64))

    def _keep_columns(self, kept: Bools) -> None:
        self._highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept))
        self._is_arc = self._is_arc[kept]

    def keep_arcs(self, kept: Bools) -> None:
        columns = np.ones_like(self._is_arc)
        columns[self._is_arc] = kept
        self.tails, self.heads, self.costs = self.tails[kept], self.heads[kept], self.costs[kept]
        self._keep_columns(columns)

    def drop_idle_cuts(self, solves: int) -> None:
        """Those that have been slack for so many solves, once they are a fair share."""
        if 5 * (idle := self._idle >= solves).sum() > len(idle):
            rows, columns = 2 * self._size - 2 + np.flatnonzero(idle), np.ones_like(self._is_arc)
            columns[np.flatnonzero(~self._is_arc)[rows]] = False
            self._keep_columns(columns)
            self._highs.deleteRows(len(rows), rows)
            self.cuts = [cut for cut, gone in zip(self.cuts, idle, strict=True) if not gone]
            self._idle, self._least = self._idle[~idle], self._least[~idle]

    def restrict(self, usable: Bools, in_force: Bools) -> None:
        """To a branch's arcs and cuts."""
        arcs, count = np.flatnonzero(self._is_arc), len(in_force)
        self._highs.changeColsBounds(len(arcs), arcs, 0.0 * usable, np.where(usable, _ENDLESS, 0))
        rows, lower = (
            2 * self._size - 2 + np.arange(count),
            np.where(in_force, self._least, -_ENDLESS),
        )
        self._highs.changeRowsBounds(count, rows, lower, np.full(count, _ENDLESS))
        self._idle[~in_force] += 1

    def _run(self) -> None:
        """Run HiGHS on one thread, and leave no trace for others in this process who use it.

        The first solve in a thread fixes the size of that thread's pool, and HiGHS refuses a later
        solve that asks for another size. So the pool is cleared before our solve and after it.
        """
        highs = self._highs
        highs.resetThreadScheduler(True)
        try:
            status = highs.run()
        finally:
            highs.resetThreadScheduler(True)
        end = highs.getModelStatus().name
        if status.name == "kError" or end not in _USABLE_ENDS:
            raise ProgramFailed(end)

    def solve(self, cutoff: float, most_iterations: int) -> Solution:
        """Solve the program, but stop early above the cutoff or after so many iterations.

        Raises ProgramFailed if HiGHS ends in any other way.
        """
        highs, degrees = self._highs, 2 * self._size - 2
        highs.setOptionValue("objective_bound", cutoff / self._unit)
        highs.setOptionValue("simplex_iteration_limit", most_iterations)
        self._run()
        found, info = highs.getSolution(), highs.getInfo()
        duals = np.nan_to_num(np.array(found.row_dual)) * self._unit
        slack = np.array(found.row_value[degrees:]) > self._least + 0.001
        self._idle = np.where(slack, self._idle + 1, self._idle * (duals[degrees:] == 0))
        work = (15 + info.simplex_iteration_count) * (25_000 + 4 * highs.getNumNz())
        flow, value = np.array(found.col_value)[self._is_arc], info.objective_function_value
        out_dual = np.append(duals[: self._size - 1], 0)
        return Solution(value * self._unit, flow, out_dual, duals[degrees:], work)
