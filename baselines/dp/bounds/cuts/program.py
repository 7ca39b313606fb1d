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
# A flow within this of a whole number counts as whole. A smaller tolerance takes rounding errors
# for fractions, and a larger one overlooks true fractions.
TOLERANCE = 1e-6


_USABLE_ENDS = ("kOptimal", "kObjectiveBound", "kIterationLimit")


class ProgramFailed(Exception):
    """HiGHS has not solved the linear program, so its values mean nothing."""


class Solution(NamedTuple):
    """A solution of the linear program. Its value and its duals are in the units of the costs."""

    value: float
    flow: Reals  # by arc of the program
    out_dual: Reals  # by node
    cut_dual: Reals  # by cut of the program
    work: int  # an estimate of what the solve took

    @property
    def is_whole(self) -> bool:
        """Whether the flow on every arc is integral."""
        return bool(np.abs(self.flow - self.flow.round()).max(initial=0) < TOLERANCE)


def _sparse(matrix: NDArray[Any]) -> tuple[int, Ints, Ints, Reals]:
    """Return a matrix in the compressed row form that HiGHS takes.

    That is the number of entries, where each row starts, and the entries' columns and values.
    """
    rows, columns = np.nonzero(matrix)
    return (
        len(rows),
        rows.searchsorted(np.arange(len(matrix))),
        columns,
        1.0 * matrix[rows, columns],
    )


class LinearProgram:
    """The linear relaxation, over only the arcs and the cuts that have been added.

    One unit of flow leaves each node but the sink, one enters each node but the source, and each
    cut has at least its `least` flow. A costly slack variable in each row keeps the program
    feasible.

    The rows are those for leaving, then those for entering, and then the cuts.
    """

    def __init__(self, size: int, best_cost: int) -> None:
        from highspy import Highs  # imported late, because most solves never need it

        self._highs = Highs()
        self._size = size
        self._degree_rows = 2 * size - 2
        self._unit = max(1, best_cost) / size / 1000  # the cost that counts as 1 in HiGHS
        self._slack_cost = 2 * 1000 * size
        for option in _OPTIONS.items():
            self._highs.setOptionValue(*option)
        self.cuts: list[AnyCut] = []
        self._least = np.zeros(0)  # by cut: the least flow that it must have
        self.tails, self.heads, self.costs = np.zeros((3, 0), dtype=np.int64)
        self._is_arc = np.zeros(0, dtype=np.bool_)  # by column: an arc, or else a slack variable
        self._idle = np.zeros(0, dtype=np.int64)  # by cut: for how long it has been of no use
        no_arcs = np.zeros((self._degree_rows, 0), dtype=np.bool_)
        self._add_rows(no_arcs, np.ones(self._degree_rows), 1)

    def _add_columns(
        self, costs: Reals, entries: tuple[int, Ints, Ints, Reals], arcs: bool
    ) -> None:
        """Add non-negative variables: arcs if `arcs` is true, and otherwise slack variables."""
        count = len(costs)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, _ENDLESS), *entries)
        self._is_arc = np.append(self._is_arc, np.full(count, arcs))

    def _add_rows(self, by_arc: NDArray[Any], lower: Reals, upper: float) -> None:
        """Add rows with these coefficients by arc, and a slack variable for each."""
        count = len(by_arc)
        first = self._highs.getNumRow()
        entries, starts, arcs, values = _sparse(by_arc)
        columns = np.flatnonzero(self._is_arc)[arcs]
        self._highs.addRows(count, lower, np.full(count, upper), entries, starts, columns, values)
        slacks = count, np.arange(count), first + np.arange(count), np.ones(count)
        self._add_columns(np.full(count, self._slack_cost), slacks, arcs=False)

    def add_arcs(self, tails: Ints, heads: Ints, costs: Ints) -> None:
        """Add a column for each of these arcs."""
        by_row = np.zeros((len(tails), self._degree_rows + len(self.cuts)), dtype=np.int8)
        by_row[range(len(tails)), tails] = 1
        by_row[range(len(tails)), self._size - 2 + heads] = 1
        for row, cut in enumerate(self.cuts, self._degree_rows):
            by_row[:, row] = cut.holds(tails, heads)
        self._add_columns(costs / self._unit, _sparse(by_row), arcs=True)
        self.tails = np.append(self.tails, tails)
        self.heads = np.append(self.heads, heads)
        self.costs = np.append(self.costs, costs)

    def add_cuts(self, cuts: Sequence[AnyCut]) -> None:
        """Add a row for each of these cuts."""
        if cuts:
            least = np.array([cut.least for cut in cuts], dtype=np.float64)
            by_arc = np.array([cut.holds(self.tails, self.heads) for cut in cuts], dtype=np.int8)
            self._add_rows(by_arc, least, _ENDLESS)
            self._least = np.append(self._least, least)
            self.cuts += cuts
            self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=np.int64))

    def _keep_columns(self, kept: Bools) -> None:
        """Delete the columns that the mask `kept` does not select."""
        self._highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept))
        self._is_arc = self._is_arc[kept]

    def keep_arcs(self, kept: Bools) -> None:
        """Remove the arcs that the mask `kept` does not select."""
        columns = np.ones_like(self._is_arc)
        columns[self._is_arc] = kept
        self.tails = self.tails[kept]
        self.heads = self.heads[kept]
        self.costs = self.costs[kept]
        self._keep_columns(columns)

    def drop_idle_cuts(self, solves: int) -> None:
        """Remove the cuts that were idle for so many solves, if they are over a fifth of all."""
        idle = self._idle >= solves
        if 5 * idle.sum() > len(idle):
            rows = self._degree_rows + np.flatnonzero(idle)
            columns = np.ones_like(self._is_arc)
            columns[np.flatnonzero(~self._is_arc)[rows]] = False
            self._keep_columns(columns)
            self._highs.deleteRows(len(rows), rows)
            self.cuts = [cut for cut, gone in zip(self.cuts, idle, strict=True) if not gone]
            self._idle = self._idle[~idle]
            self._least = self._least[~idle]

    def restrict(self, usable: Bools, in_force: Bools) -> None:
        """Restrict the program to a branch: the arcs that are `usable`, and the cuts `in_force`."""
        arcs = np.flatnonzero(self._is_arc)
        count = len(in_force)
        self._highs.changeColsBounds(
            len(arcs), arcs, np.zeros(len(usable)), np.where(usable, _ENDLESS, 0)
        )
        rows = self._degree_rows + np.arange(count)
        lower = np.where(in_force, self._least, -_ENDLESS)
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
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff / self._unit)
        highs.setOptionValue("simplex_iteration_limit", most_iterations)
        self._run()
        found = highs.getSolution()
        info = highs.getInfo()
        duals = np.nan_to_num(np.array(found.row_dual)) * self._unit
        out_dual = np.append(duals[: self._size - 1], 0)
        cut_dual = duals[self._degree_rows :]
        # A slack cut has been idle for one more solve, and a tight one with a dual starts anew.
        slack = np.array(found.row_value[self._degree_rows :]) > self._least + 0.001
        self._idle = np.where(slack, self._idle + 1, np.where(cut_dual == 0, self._idle, 0))
        work = (15 + info.simplex_iteration_count) * (25_000 + 4 * highs.getNumNz())
        flow = np.array(found.col_value)[self._is_arc]
        value = info.objective_function_value * self._unit
        return Solution(value, flow, out_dual, cut_dual, work)
