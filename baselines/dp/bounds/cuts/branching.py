"""Strong branching: try both halves of a few candidates. A poor choice only costs time."""

import numpy as np

from baselines.dp.bounds.cuts.branch import CutBranch
from baselines.dp.bounds.cuts.cut import Inequality, branch_cut
from baselines.dp.bounds.cuts.program import TOLERANCE, Solution
from baselines.dp.bounds.cuts.relaxation import Relaxation

_LEAST_DOUBT = 0.05  # of an edge; below it, arcs are tried


class CutBranching:
    def __init__(self, relaxation: Relaxation, candidates: int) -> None:
        self._relaxation, self._count = relaxation, candidates
        self._gains: dict[tuple[object, ...], list[float]] = {}  # the pseudo-costs of both halves

    def _candidates(self, solution: Solution) -> list[tuple[Inequality, float]]:
        """With their flows. Edges come first, since a route may be nearly as good reversed."""
        program, size = self._relaxation.program, self._relaxation.size
        used, flow = solution.flow > TOLERANCE, np.zeros((size, size))
        tails, heads = program.tails[used], program.heads[used]
        flow[tails, heads] = forward = solution.flow[used]
        backward, weight = flow[heads, tails], program.costs[used] + self._relaxation.cutoff / size
        edges = np.where((backward == 0) | (tails < heads), forward + backward, 0)
        for both_ways, total, least in ((True, edges, _LEAST_DOUBT), (False, forward, TOLERANCE)):
            if (doubt := np.minimum(total, 1 - total)).max(initial=0) > least:
                best = np.argsort(-doubt * weight, kind="stable")[: self._count]
                return [
                    (branch_cut(size, int(tails[arc]), int(heads[arc]), both_ways), total[arc])
                    for arc in best[doubt[best] > TOLERANCE]
                ]
        return []

    def _score(self, branch: CutBranch, value: float, cut: Inequality, flow: float) -> float:
        """The product of what both halves gain."""
        relaxation, moved, key = self._relaxation, (flow, 1 - flow), (cut.kind, cut.nodes)
        if key not in self._gains:
            gains = (max(0, relaxation.estimate(half) - value) for half in branch.halves(cut))
            self._gains[key] = [gain / by for gain, by in zip(gains, moved, strict=True)]
        least, (down, up) = 1e-5 * relaxation.cutoff / relaxation.size, self._gains[key]
        return max(least, down * moved[0]) * max(least, up * moved[1])

    def children(self, branch: CutBranch, solution: Solution) -> list[CutBranch]:
        """There are none if the solution is whole."""
        if len(candidates := self._candidates(solution)) > 1:
            candidates = [
                max(candidates, key=lambda one: self._score(branch, solution.value, *one))
            ]
        return branch.halves(candidates[0][0]) if candidates else []
