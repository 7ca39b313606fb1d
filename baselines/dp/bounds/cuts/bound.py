"""The main loop of branch and cut, which always expands the branch with the lowest bound."""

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

# The estimated memory of a branch for each node: its duals, and its share of the cuts that they
# keep alive. A larger estimate ends the branching sooner, and a smaller one may overrun the memory.
_BYTES_PER_BRANCH_AND_NODE = 100


class CutBound(Bound):
    """The bound of branch and cut.

    It is settled when it is short of memory, when HiGHS fails, or when the best solution of a
    branch is integral and yet no feasible route. That can happen because no cut covers the
    capacity.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, settings: CutSettings) -> None:
        super().__init__(proof, net)
        self._relaxation = Relaxation(proof, net, settings)
        self._branching = CutBranching(self._relaxation, settings.candidates)
        self._root = CutBranch(0)
        self._numbers = count(1)
        # The open branches are a heap, ordered by the bound in ticks and then newest first.
        self._open = [(0, 0, self._root)]
        self._eliminated_at = FAR  # the cutoff at the last arc elimination
        self.branches = 0  # how many have been solved

    def _grounds_for(self, bound: int) -> Grounds:
        """Return the branch tree as grounds. A certificate splits only branches below `bound`."""
        return Grounds(
            "cuts", BranchTree(self._net.original, self._relaxation.scale, self._root, bound)
        )

    def grounds(self) -> Grounds:
        """Return the branch tree, with its duals, as the grounds for `value`."""
        return self._grounds_for(self.value)

    @property
    def root_value(self) -> int:
        """The bound of the root branch, in ticks."""
        return unscaled(self._relaxation.scale, self._root.value)

    def _expand(self, branch: CutBranch, until: int) -> bool:
        """Solve a branch, and split it unless its bound is above the cutoff.

        Returns whether the branch is now closed or has children. It is neither if the root has
        paused at the work `until`, or if its solution leaves nothing to branch on.
        """
        relaxation = self._relaxation
        root = self._root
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
        """Expand branches, lowest bound first, until the effort is spent or the search ends."""
        proof = self._proof
        relaxation = self._relaxation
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
            # The branch leaves the heap only now, so that the bound still covers it if a limit
            # interrupts its expansion.
            heappop(self._open)
            for child in branch.children:
                value = unscaled(relaxation.scale, child.value)
                heappush(self._open, (value, -next(self._numbers), child))
            self.value = self._open[0][0] if self._open else proof.most_travel + 1
            held = _BYTES_PER_BRANCH_AND_NODE * self.branches * relaxation.size
            self.settled = proof.resources.affordable(held, "branches") < held

    def eliminate(self) -> None:
        """Drop from the network the arcs that the root's reduced costs have ruled out."""
        if self._eliminated_at < FAR:
            keep_arcs(self._net, self._relaxation.arc_matrix())
            self._proof.arcs_eliminated_by = self._grounds_for(0)
