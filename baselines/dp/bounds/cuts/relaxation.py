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

_BITS, _FINEST = 44, 14  # for the cost of a route; below a tick
_NOISE = 2  # in a reduced cost, from rounding the duals


class CutSettings(NamedTuple):
    first_arcs: int
    violation: tuple[float, float]
    least_gain: tuple[float, float]
    gain_within: tuple[int, int]
    zero_half_cuts: tuple[int, int]
    idle_solves: int
    candidates: int
    trial_iterations: int


class Relaxation:
    """The program holds few of the arcs, but every bound is taken over all of them."""

    def __init__(self, proof: Proof, net: ProofNetwork, settings: CutSettings) -> None:
        self._proof, self._original, self._settings = proof, net.original, settings
        self.size, self.work, cap = len(net.earliest), 0, proof.most_travel + 1
        spare = min(_FINEST, _BITS - cap.bit_length())
        self.scale = Scale(max(0, spare), max(0, -spare), cap)
        heads, tails = np.nonzero(unpacked(net.arcs_in))
        travel = proof.ticks.travel[net.original[tails], net.original[heads]]
        self._arcs = PricedArcs(tails, heads, scaled(self.scale, travel)).among(travel < cap)
        self.program = LinearProgram(self.size, int(scaled(self.scale, cap)))
        self._separation = Separation(proof, net)
        self._in_program = np.zeros((self.size, self.size), dtype=np.bool_)
        self._usable, self._in_force = ~self._in_program, np.zeros(0, dtype=np.bool_)
        self._add_first_arcs()

    @property
    def cutoff(self) -> int:
        return int(scaled(self.scale, self._proof.most_travel))

    def arc_matrix(self) -> Bools:
        """By tail and head: the arcs that a better route may use."""
        matrix = np.zeros_like(self._in_program)
        matrix[self._arcs.tail, self._arcs.head] = True
        return matrix

    def _add_arcs(self, arcs: PricedArcs, reduced: Ints) -> None:
        """Of those that the program lacks, the cheapest out of each node and into each."""
        new = np.flatnonzero(~self._in_program[arcs.tail, arcs.head])
        scatter = (arcs.tail[new] * 40503 + arcs.head[new] * 30011) % 65521  # spreads out ties
        new = new[np.lexsort((scatter, reduced[new]))]
        firsts = [np.unique(end[new], return_index=True)[1] for end in (arcs.tail, arcs.head)]
        chosen = new[np.union1d(*firsts)]
        self._in_program[arcs.tail[chosen], arcs.head[chosen]] = True
        self.program.add_arcs(arcs.tail[chosen], arcs.head[chosen], arcs.cost[chosen])

    def _add_first_arcs(self) -> None:
        """A few cheap ones, and those of the best route."""
        arcs, zeros = self._arcs, np.zeros(self.size, dtype=np.int64)
        reduced = bound_from(CutDuals(zeros, [], zeros[:0]), arcs)[1]
        for _ in range(self._settings.first_arcs):
            self._add_arcs(arcs, reduced)
        if (route := self._proof.route) is not None:
            successor, stops = (
                np.full(self.size, self.size - 1),
                self._original[:-1].argsort()[route],
            )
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
        program, required = self.program, {id(cut) for cut in branch.required}
        held = {id(cut) for cut in program.cuts}
        program.add_cuts([cut for cut in branch.required if id(cut) not in held])
        in_force = [cut.holds_everywhere or id(cut) in required for cut in program.cuts]
        self._in_force = np.array(in_force, dtype=np.bool_)
        self._usable = np.ones_like(self._in_program)
        for cut in branch.forbidden:
            self._usable[np.ix_(cut.level_out > 0, cut.level_in == 0)] = False
        program.restrict(self._usable[program.tails, program.heads], self._in_force)

    def _solve(self, cutoff: float, most_iterations: int = ALL_ITERATIONS) -> Solution:
        solution = self.program.solve(cutoff, most_iterations)
        self.work += solution.work
        self._proof.resources.checkpoint(solution.work)
        return solution

    def estimate(self, branch: CutBranch) -> float:
        """Its value after a few iterations. This proves nothing."""
        self._enter(branch)
        return min(self._solve(self.cutoff, self._settings.trial_iterations).value, self.cutoff + 1)

    def _price(self, branch: CutBranch, solution: Solution) -> bool:
        """Take the bound of the rounded duals. Returns whether arcs had to be added."""
        arcs, cut_dual = self._arcs, solution.cut_dual.copy()
        arcs = arcs.among(self._usable[arcs.tail, arcs.head]) if branch.forbidden else arcs
        cut_dual[: len(self._in_force)] *= self._in_force  # another branch's cut proves nothing
        duals = duals_from(solution.out_dual, self.program.cuts, cut_dual)
        value, reduced = bound_from(duals, arcs)
        self.work += 200_000 + len(reduced) * (20 + len(duals.cuts))
        if value > branch.value:
            branch.value, branch.duals = value, duals
        if value > self.cutoff:
            return False
        inside, least = self._in_program[arcs.tail, arcs.head], np.full(self.size, FAR)
        np.minimum.at(least, arcs.head[inside], reduced[inside])
        if not (better := reduced < least[arcs.head] - _NOISE).any():
            return False
        self._add_arcs(arcs.among(better), (reduced - least[arcs.head])[better])
        return True

    def _offer(self, solution: Solution) -> None:
        used, successor, path = solution.flow > 0.5, np.zeros(self.size, dtype=np.int64), [0]
        successor[self.program.tails[used]] = self.program.heads[used]
        for _ in range(self.size - 2):
            path.append(successor[path[-1]])
        self._proof.offer(self._original[path[1:]])

    def _stalls(self, values: list[float], deep: bool) -> bool:
        solves, least = self._settings.gain_within[deep], self._settings.least_gain[deep]
        gain = values[-1] - values[-1 - solves] if len(values) > solves else math.inf
        return gain < least * (self.cutoff - values[-1])

    def _violated_cuts(self, solution: Solution, deep: bool) -> list[AnyCut]:
        """Zero-half cuts only where there are no others."""
        program, lack = self.program, self._settings.violation[deep]
        flows = program.tails, program.heads, solution.flow
        cuts, work = self._separation.violated(*flows, lack)
        self.work += work
        if cuts or solution.is_whole or not self._proof.switches.zero_half_cuts:
            return [*cuts]
        self.work += 100 * self.size**2
        parts = self._separation.parts(program.cuts, *flows)
        return [*violated_zero_halves(parts, *flows, lack, self._settings.zero_half_cuts[deep])]

    def tighten(self, branch: CutBranch, until: int) -> Solution | None:
        """Add arcs and cuts while that pays. The root pauses with None at the work `until`."""
        program, deep = self.program, bool(branch.required or branch.forbidden)
        program.drop_idle_cuts(self._settings.idle_solves)
        self._enter(branch)
        may_end_early, values = deep, []
        while deep or self.work < until:
            clearly_above = self.cutoff * (1 + 1e-5) + 4 * self.size  # even once it is rounded
            solution = self._solve(clearly_above if may_end_early else math.inf)
            values.append(solution.value)
            ended_early, cuts = may_end_early and solution.value > clearly_above, list[AnyCut]()
            if not ended_early and (solution.is_whole or not self._stalls(values, deep)):
                cuts = self._violated_cuts(solution, deep)
                if solution.is_whole and not cuts:
                    self._offer(solution)
            has_new_arcs = not (cuts and deep) and self._price(branch, solution)
            if branch.value > self.cutoff or not (cuts or has_new_arcs or ended_early):
                return solution
            may_end_early &= has_new_arcs or not ended_early
            values = [] if has_new_arcs else values
            program.add_cuts(cuts)
        return None
