"""The bound of one branch: solve its linear program, add arcs and cuts, and round the duals."""

import math
from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.cuts.branch import CutBranch
from baselines.dp.bounds.cuts.cut import AnyCut, Bools
from baselines.dp.bounds.cuts.duals import CutDuals, PricedArcs, bound_from, duals_from
from baselines.dp.bounds.cuts.program import ALL_ITERATIONS, LinearProgram, Solution
from baselines.dp.bounds.cuts.separation import Separation
from baselines.dp.bounds.cuts.zero_half import violated_zero_halves
from baselines.dp.network.bits import FAR, Ints, unpacked
from baselines.dp.network.network import ProofNetwork
from baselines.dp.network.scale import Scale, scaled
from baselines.dp.proof import Proof

# The cost of a route is scaled to at most `_BITS` bits, of which at most `_FINEST` lie below a
# tick. With fewer, rounding the duals loses more of the bound. With more, large duals get clipped.
_BITS = 44
_FINEST = 14
# An arc joins the program only if its reduced cost is better by more than this, in scaled units.
# A smaller margin adds arcs for the noise of rounding the duals, and a larger one misses good arcs.
_NOISE = 2


class CutSettings(NamedTuple):
    """The settings of branch and cut. `strategy/tuning.py` has the values, and what each does."""

    first_arcs: int
    violation: tuple[float, float]
    least_gain: tuple[float, float]
    gain_within: tuple[int, int]
    zero_half_cuts: tuple[int, int]
    idle_solves: int
    candidates: int
    trial_iterations: int


class Relaxation:
    """The linear relaxation that all branches share, with pricing and separation.

    Its program holds few of the arcs, but every bound is taken over all of them.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, settings: CutSettings) -> None:
        """Build the linear program, and add its first arcs."""
        self._proof = proof
        self._original = net.original
        self._settings = settings
        self.size = len(net.earliest)
        self.work = 0
        cap = proof.most_travel + 1
        spare = min(_FINEST, _BITS - cap.bit_length())
        self.scale = Scale(max(0, spare), max(0, -spare), cap)
        heads, tails = np.nonzero(unpacked(net.arcs_in))
        travel = proof.ticks.travel[net.original[tails], net.original[heads]]
        self._arcs = PricedArcs(tails, heads, scaled(self.scale, travel)).among(travel < cap)
        self.program = LinearProgram(self.size, int(scaled(self.scale, cap)))
        self._separation = Separation(proof, net)
        self._in_program = np.zeros((self.size, self.size), dtype=np.bool_)
        self._usable = ~self._in_program
        self._in_force = np.zeros(0, dtype=np.bool_)
        self._add_first_arcs()

    @property
    def cutoff(self) -> int:
        """The most that a better route may travel, in scaled units."""
        return int(scaled(self.scale, self._proof.most_travel))

    def arc_matrix(self) -> Bools:
        """Return a matrix by tail and head of the arcs that a better route may use."""
        matrix = np.zeros_like(self._in_program)
        matrix[self._arcs.tail, self._arcs.head] = True
        return matrix

    def _add_arcs(self, arcs: PricedArcs, reduced: Ints) -> None:
        """Add to the program the cheapest missing arc out of each node, and into each node.

        Only `arcs` are considered, and they are compared by their `reduced` costs.
        """
        new = np.flatnonzero(~self._in_program[arcs.tail, arcs.head])
        scatter = (arcs.tail[new] * 40503 + arcs.head[new] * 30011) % 65521  # spreads out ties
        new = new[np.lexsort((scatter, reduced[new]))]
        firsts = [np.unique(end[new], return_index=True)[1] for end in (arcs.tail, arcs.head)]
        chosen = new[np.union1d(*firsts)]
        self._in_program[arcs.tail[chosen], arcs.head[chosen]] = True
        self.program.add_arcs(arcs.tail[chosen], arcs.head[chosen], arcs.cost[chosen])

    def _add_first_arcs(self) -> None:
        """Start the program with a few cheap arcs at each node, and those of the incumbent."""
        arcs = self._arcs
        zeros = np.zeros(self.size, dtype=np.int64)
        reduced = bound_from(CutDuals(zeros, [], zeros[:0]), arcs)[1]
        for _ in range(self._settings.first_arcs):
            self._add_arcs(arcs, reduced)
        if (route := self._proof.route) is not None:
            successor = np.full(self.size, self.size - 1)
            stops = self._original[:-1].argsort()[route]
            successor[[0, *stops[:-1]]] = stops
            used = successor[arcs.tail] == arcs.head
            self._add_arcs(arcs.among(used), reduced[used])

    def eliminate(self, root: CutDuals) -> None:
        """Leave out each arc whose reduced cost lifts the root's bound above the cutoff."""
        value, reduced = bound_from(root, self._arcs)
        self._arcs = self._arcs.among(reduced <= max(-1, self.cutoff - value))
        self._in_program &= self.arc_matrix()
        self.program.keep_arcs(self._in_program[self.program.tails, self.program.heads])

    def _enter(self, branch: CutBranch) -> None:
        """Set the program to a branch: add its required cuts, and close its forbidden arcs."""
        program = self.program
        required = {id(cut) for cut in branch.required}
        held = {id(cut) for cut in program.cuts}
        program.add_cuts([cut for cut in branch.required if id(cut) not in held])
        in_force = [cut.holds_everywhere or id(cut) in required for cut in program.cuts]
        self._in_force = np.array(in_force, dtype=np.bool_)
        self._usable = np.ones_like(self._in_program)
        for cut in branch.forbidden:
            self._usable[np.ix_(cut.level_out > 0, cut.level_in == 0)] = False
        program.restrict(self._usable[program.tails, program.heads], self._in_force)

    def _solve(self, cutoff: float, most_iterations: int = ALL_ITERATIONS) -> Solution:
        """Solve the program, count its work, and check the limits."""
        solution = self.program.solve(cutoff, most_iterations)
        self.work += solution.work
        self._proof.resources.checkpoint(solution.work)
        return solution

    def estimate(self, branch: CutBranch) -> float:
        """Estimate a branch's value by a few simplex iterations. This proves nothing."""
        self._enter(branch)
        return min(self._solve(self.cutoff, self._settings.trial_iterations).value, self.cutoff + 1)

    def _price(self, branch: CutBranch, solution: Solution) -> bool:
        """Raise the branch's bound to that of the rounded duals, and add arcs to the program.

        An arc is added if its reduced cost is below that of all the program's arcs into the same
        node. None is added once the bound is above the cutoff. Returns whether any arc was added.
        """
        arcs = self._arcs
        cut_dual = solution.cut_dual.copy()
        if branch.forbidden:
            arcs = arcs.among(self._usable[arcs.tail, arcs.head])
        cut_dual[np.flatnonzero(~self._in_force)] = 0  # another branch's cut proves nothing
        duals = duals_from(solution.out_dual, self.program.cuts, cut_dual)
        value, reduced = bound_from(duals, arcs)
        self.work += 200_000 + len(reduced) * (20 + len(duals.cuts))
        if value > branch.value:
            branch.value = value
            branch.duals = duals
        if value > self.cutoff:
            return False
        inside = self._in_program[arcs.tail, arcs.head]
        least = np.full(self.size, FAR)
        np.minimum.at(least, arcs.head[inside], reduced[inside])
        better = reduced < least[arcs.head] - _NOISE
        if not better.any():
            return False
        self._add_arcs(arcs.among(better), (reduced - least[arcs.head])[better])
        return True

    def _offer(self, solution: Solution) -> None:
        """Pass the route of a solution, which must be integral, to `Proof.offer` to be checked."""
        used = solution.flow > 0.5
        successor = np.zeros(self.size, dtype=np.int64)
        path = [0]
        successor[self.program.tails[used]] = self.program.heads[used]
        for _ in range(self.size - 2):
            path.append(successor[path[-1]])
        self._proof.offer(self._original[path[1:]])

    def _stalls(self, values: list[float], deep: bool) -> bool:
        """Whether the last few solves have closed too little of the gap.

        `deep` says that the branch is not the root, and picks the second value of each setting.
        """
        solves = self._settings.gain_within[deep]
        least = self._settings.least_gain[deep]
        gain = values[-1] - values[-1 - solves] if len(values) > solves else math.inf
        return gain < least * (self.cutoff - values[-1])

    def _violated_cuts(self, solution: Solution, deep: bool) -> list[AnyCut]:
        """Return violated cuts. Zero-half cuts are sought only if there are no others."""
        program = self.program
        lack = self._settings.violation[deep]
        flows = program.tails, program.heads, solution.flow
        cuts, work = self._separation.violated(*flows, lack)
        self.work += work
        if cuts or solution.is_whole or not self._proof.switches.zero_half_cuts:
            return [*cuts]
        self.work += 100 * self.size**2
        parts = self._separation.parts(program.cuts, *flows)
        return [*violated_zero_halves(parts, *flows, lack, self._settings.zero_half_cuts[deep])]

    def tighten(self, branch: CutBranch, until: int) -> Solution | None:
        """Add arcs and cuts to a branch's program while that pays, and return the last solution.

        At the root, it pauses and returns None once the total work reaches `until`.
        """
        program = self.program
        deep = bool(branch.required or branch.forbidden)
        program.drop_idle_cuts(self._settings.idle_solves)
        self._enter(branch)
        may_end_early = deep
        values: list[float] = []
        while deep or self.work < until:
            # A value above this is still above the cutoff once the duals are rounded.
            clearly_above = self.cutoff * (1 + 1e-5) + 4 * self.size
            solution = self._solve(clearly_above if may_end_early else math.inf)
            values.append(solution.value)
            ended_early = may_end_early and solution.value > clearly_above
            cuts: list[AnyCut] = []
            if not ended_early and (solution.is_whole or not self._stalls(values, deep)):
                cuts = self._violated_cuts(solution, deep)
                if solution.is_whole and not cuts:
                    self._offer(solution)
            # Below the root, pricing waits until no more cuts are added.
            has_new_arcs = False if cuts and deep else self._price(branch, solution)
            if branch.value > self.cutoff or not (cuts or has_new_arcs or ended_early):
                return solution
            if has_new_arcs:
                values = []
            elif ended_early:  # the rounded duals fell short of the cutoff, so solve to the end
                may_end_early = False
            program.add_cuts(cuts)
        return None
