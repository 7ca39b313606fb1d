"""Strong branching: try both halves of a few candidates. A poor choice only costs time."""

import numpy as np

from baselines.dp.bounds.cuts.branch import CutBranch
from baselines.dp.bounds.cuts.cut import Inequality, branch_cut
from baselines.dp.bounds.cuts.program import TOLERANCE, Solution
from baselines.dp.bounds.cuts.relaxation import Relaxation

# The *doubt* of a flow x is min(x, 1 - x). If no edge has more doubt than this, the candidates are
# single arcs. A smaller value branches on edges that are nearly integral, which gains little. A
# larger one turns sooner to arcs, which a reversed route evades.
_LEAST_DOUBT = 0.05


class CutBranching:
    """Chooses the edge or arc on which a branch is split."""

    def __init__(self, relaxation: Relaxation, candidates: int) -> None:
        self._relaxation = relaxation
        self._count = candidates
        # The pseudo-costs, by candidate: what each half gained for each unit of flow moved.
        self._gains: dict[tuple[object, ...], list[float]] = {}

    def _candidates(self, solution: Solution) -> list[tuple[Inequality, float]]:
        """Return the most promising fractional edges or arcs, each with its flow.

        Edges are preferred, since a route may be nearly as good when it is reversed.
        """
        program = self._relaxation.program
        size = self._relaxation.size
        used = solution.flow > TOLERANCE
        flow = np.zeros((size, size))
        tails, heads = program.tails[used], program.heads[used]
        forward = solution.flow[used]
        flow[tails, heads] = forward
        backward = flow[heads, tails]
        weight = program.costs[used] + self._relaxation.cutoff / size
        # An edge's flow is that of both its arcs, and is listed at only one of them.
        edges = np.where((backward == 0) | (tails < heads), forward + backward, 0)
        for both_ways, total, least in ((True, edges, _LEAST_DOUBT), (False, forward, TOLERANCE)):
            doubt = np.minimum(total, 1 - total)
            if doubt.max(initial=0) > least:
                best = np.argsort(-doubt * weight, kind="stable")[: self._count]
                return [
                    (branch_cut(size, int(tails[arc]), int(heads[arc]), both_ways), total[arc])
                    for arc in best[doubt[best] > TOLERANCE]
                ]
        return []

    def _score(self, branch: CutBranch, value: float, cut: Inequality, flow: float) -> float:
        """Return the product of the estimated gains in bound of a candidate's two halves."""
        relaxation = self._relaxation
        moved = (flow, 1 - flow)
        key = (cut.kind, cut.nodes)
        if key not in self._gains:
            gains = (max(0, relaxation.estimate(half) - value) for half in branch.halves(cut))
            self._gains[key] = [gain / by for gain, by in zip(gains, moved, strict=True)]
        least = 1e-5 * relaxation.cutoff / relaxation.size
        (down, up) = self._gains[key]
        return max(least, down * moved[0]) * max(least, up * moved[1])

    def children(self, branch: CutBranch, solution: Solution) -> list[CutBranch]:
        """Return the halves of the best split, or no branches if the solution is integral."""
        candidates = self._candidates(solution)
        if not candidates:
            return []
        if len(candidates) == 1:
            cut, _ = candidates[0]
        else:
            cut, _ = max(candidates, key=lambda one: self._score(branch, solution.value, *one))
        return branch.halves(cut)
