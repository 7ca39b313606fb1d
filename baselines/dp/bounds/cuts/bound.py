"""Branch and cut, the lowest bound first."""

from heapq import heappop, heappush
from itertools import count

from baselines.dp.bounds.bound import Bound
from baselines.dp.bounds.cuts.branch import BranchTree, CutBranch
from baselines.dp.bounds.cuts.branching import CutBranching
from baselines.dp.bounds.cuts.program import ProgramFailed
from baselines.dp.bounds.cuts.relaxation import CutSettings, Relaxation
from baselines.dp.network.bits import FAR
from baselines.dp.network.network import ProofNetwork, keep_arcs
from baselines.dp.network.scale import unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import Effort

_BYTES_PER_BRANCH_AND_NODE = 100  # its duals, and its share of the cuts that they keep alive


class CutBound(Bound):
    """The bound of branch and cut.

    It is settled when it is short of memory, when HiGHS fails, or when the best solution of a
    branch is whole and yet no route: it knows no cut for the capacity.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, settings: CutSettings) -> None:
        super().__init__(proof, net)
        self._relaxation = Relaxation(proof, net, settings)
        self._branching = CutBranching(self._relaxation, settings.candidates)
        self._root, self._numbers = CutBranch(0), count(1)
        self._open = [(0, 0, self._root)]  # a heap, by the bound in ticks and then the newest first
        self._eliminated_at = FAR  # the cutoff
        self.branches = 0

    def _grounds_for(self, bound: int) -> Grounds:
        return Grounds(
            "cuts", BranchTree(self._net.original, self._relaxation.scale, self._root, bound)
        )

    def grounds(self) -> Grounds:
        return self._grounds_for(self.value)

    @property
    def root_value(self) -> int:
        return unscaled(self._relaxation.scale, self._root.value)

    def _expand(self, branch: CutBranch, until: int) -> bool:
        """Returns whether it is now closed, or has children."""
        relaxation, root = self._relaxation, self._root
        if root.children and root.duals and relaxation.cutoff < self._eliminated_at:
            relaxation.eliminate(root.duals)
            self._eliminated_at = relaxation.cutoff
        try:
            solution = relaxation.tighten(branch, until)
        finally:
            self.value = max(self.value, self.root_value)
        if solution is None:
            return False
        self.branches += 1
        self._proof.stats["branches"] += 1
        if branch.value <= relaxation.cutoff:
            branch.children = self._branching.children(branch, solution)
            self.settled = not branch.children
        return not self.settled

    def improve(self, effort: Effort) -> None:
        proof, relaxation = self._proof, self._relaxation
        until = relaxation.work + effort.work
        while self.value <= proof.most_travel and relaxation.work < until and not self.settled:
            branch = self._open[0][2]
            try:
                if not self._expand(branch, until):
                    return
            except ProgramFailed:
                proof.stats["failed_programs"] += 1
                self.settled = True
                return
            heappop(self._open)  # only now: the bound must cover it if a limit strikes meanwhile
            for child in branch.children:
                value = unscaled(relaxation.scale, child.value)
                heappush(self._open, (value, -next(self._numbers), child))
            self.value = self._open[0][0] if self._open else proof.most_travel + 1
            held = _BYTES_PER_BRANCH_AND_NODE * self.branches * relaxation.size
            self.settled = proof.resources.affordable(held, "branches") < held

    def eliminate(self) -> None:
        if self._eliminated_at < FAR:
            keep_arcs(self._net, self._relaxation.arc_matrix())
            self._proof.arcs_eliminated_by = self._grounds_for(0)
