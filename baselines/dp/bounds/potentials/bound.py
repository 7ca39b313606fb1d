"""Raise the bound over ever finer states, each time from the potentials of the last.

The first ascents have one state for each node. Once those have converged, the states are split by a
clock. Which clock tells most is found by trial: each gets one ascent, and the highest bound wins.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.bound import Bound
from baselines.dp.bounds.potentials.annealing import Annealing, anneal
from baselines.dp.bounds.potentials.ascent import AscentSteps, new_ascent
from baselines.dp.bounds.potentials.duals import (
    StateModel,
    cheapest_by_arc,
    side_flows,
    tables_from,
)
from baselines.dp.bounds.potentials.inheriting import PotentialDuals, inherited, parent_spans
from baselines.dp.bounds.potentials.moves import KINDS, moves_of
from baselines.dp.bounds.potentials.pricing import StatePotentials, workspace_of
from baselines.dp.bounds.potentials.states import ClockSpans, States, jobs_of, spans_of, states_of
from baselines.dp.labelling.potential_table import OPENING, POSITION, TIME, PotentialTable
from baselines.dp.labelling.search import Ranking
from baselines.dp.network.bits import Ints
from baselines.dp.network.network import ProofNetwork, arc_count, keep_arcs
from baselines.dp.network.scale import Scale, scaled, unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import Effort

# The most nodes on which potentials are used. Every move is priced over the jobs, so larger
# networks make the steps too slow.
MOST_NODES = 256
# The most states for each node. With many more, a span's number would not fit in 16 bits. Fewer
# make the finest states coarser.
_MOST_STATES = 200
# A mean arc of the best route costs about 2**15 scaled units. With fewer bits, rounding loses more
# of the bound. With more, the weights reach their limit, `LARGEST`, sooner.
_ARC_BITS = 15
# Estimates of the memory. Larger ones allow fewer states, and smaller ones may overrun the limit.
_BYTES_PER_MOVE = 50
_BYTES_PER_WEIGHT = 50
_ONE_SPAN = 62  # a shift so large that each node has only one span


class PotentialSettings(NamedTuple):
    """How the states are refined. `strategy/tuning.py` has the values, and says what each does."""

    mostly_waits: float
    tight_capacity: float
    coarse_steps: int
    steps_an_ascent: int
    first_spans: int
    warm_gap: float
    least_flow: float
    least_gain: float
    least_growth: float
    states_a_thread: int
    annealing: Annealing
    steps: AscentSteps


class _Ascended(NamedTuple):
    """The result of an ascent, from which the next one can start."""

    duals: PotentialDuals
    least: int  # the bound, in the units of the scale
    side_flows: NDArray[np.float64]


def _clocks(proof: Proof, mostly_waits: float) -> list[int]:
    """List the clocks that are worth a trial. The first serves until then."""
    if proof.switches.clock is not None:
        return [proof.switches.clock]
    if proof.windows_never_bind():
        return [POSITION]
    busy = proof.most_travel + proof.service
    if proof.ticks.earliest.max() > mostly_waits * busy:
        return [OPENING, TIME]
    return [TIME, POSITION]


class PotentialBound(Bound):
    """The bound from potentials, which knows the pairs and the capacity."""

    def __init__(self, proof: Proof, net: ProofNetwork, settings: PotentialSettings) -> None:
        super().__init__(proof, net)
        self._settings = settings
        self._jobs = jobs_of(proof.ticks, net)
        self._size = len(net.earliest)
        self._width = self._jobs.weights * len(self._jobs.loads)
        cap = proof.most_travel + 1
        spare = _ARC_BITS + self._size.bit_length() - cap.bit_length()
        self._scale = Scale(max(0, spare), max(0, -spare), cap)
        all_loads = self._jobs.loads.sum() * self._jobs.step
        self._is_tight = bool(all_loads > settings.tight_capacity * net.capacity)
        self._work_a_move = 130 + self._width // 2 + (150 if self._is_tight else 0)
        self._work_a_state = 20.0 * self._work_a_move  # in one step; each ascent measures it anew
        self._last_work = 0
        self._clock, *self._challengers = _clocks(proof, settings.mostly_waits)
        self._coarse_steps_due = max(1, int(settings.coarse_steps * proof.switches.effort_scale))
        self._coarse: _Ascended | None = None
        self._best: _Ascended | None = None
        self._by_arc: Ints | None = None  # by arc: a lower bound on any route that uses it
        self.prospect = math.inf  # in ticks: the value that the next ascent may reach
        self.tables: list[PotentialTable] = []  # forward and backward, once there are any

    def grounds(self) -> Grounds:
        """Return the best potentials so far, if there are any, as the grounds for `value`."""
        return Grounds("potentials", self._best and self._best.duals)

    @property
    def _cutoff(self) -> int:
        """The most that a better route may travel, in scaled units."""
        return int(scaled(self._scale, self._proof.most_travel))

    def _most_states(self, work: int) -> int:
        """Return the most states that fit in memory and allow a whole ascent within `work`."""
        proof = self._proof
        steps = self._settings.steps_an_ascent * proof.switches.effort_scale
        most = min(work / max(steps * self._work_a_state, 1), _MOST_STATES * self._size)
        each = _BYTES_PER_MOVE * KINDS * arc_count(self._net) / self._size
        each += (_BYTES_PER_WEIGHT + 8 * (proof.resources.threads - 1)) * self._width
        return int(proof.resources.affordable(int(most * each), "potentials") / each)

    def _position_is_idle(self, clock: int) -> bool:
        """Whether the clock is the position, and splitting the states by it would not pay.

        Under a tight capacity, the loads say more of a route than its position does.
        """
        return self._is_tight and clock == POSITION

    def _finest_spans(self, clock: int, shift: int, most: int) -> ClockSpans:
        """Return the finest spans, of at most 2**shift, that leave room for the other states."""
        spans = spans_of(self._net, clock, shift)
        # Where the clock advances with every move, finer spans pay better than states that are
        # split by the stop before.
        share = most // 3 if clock == OPENING else 5 * most // 4
        most_spans = max(min(most, self._settings.first_spans * self._size), share)
        while spans.shift and not self._position_is_idle(clock):
            finer = spans_of(self._net, clock, spans.shift - 1)
            if len(finer.node) > most_spans:
                break
            spans = finer
        return spans

    def _finer_states(self, start: _Ascended, clock: int, most: int) -> States | None:
        """Return about `most` states on a clock, or None if its spans alone are far more.

        The nodes are split into spans. The states that are left go to the pairs of a span and a
        stop before it that have the most flow.
        """
        old = start.duals.states.spans
        spans = self._finest_spans(clock, old.shift if old.clock == clock else _ONE_SPAN, most)
        if len(spans.node) > 2 * most:
            return None
        apart = np.zeros((len(spans.node), self._size), dtype=np.bool_)
        if clock != TIME:
            flows = start.side_flows[parent_spans(old, spans)]
            busiest = np.argsort(-flows, axis=None, kind="stable")[: max(0, most - len(spans.node))]
            apart.flat[busiest] = flows.flat[busiest] > self._settings.least_flow
        return states_of(self._net, self._jobs, spans, apart)

    def _first_potentials(self, start: _Ascended | None, states: States) -> StatePotentials:
        """Return the potentials that the states inherit from `start`, or zeros without one."""
        if start:
            return inherited(start.duals, states)
        base, slope = np.zeros((2, len(states.span)), dtype=np.int32)
        return StatePotentials(base, slope, np.zeros((len(base), self._width), dtype=np.int32))

    def _ascend(
        self, start: _Ascended | None, states: States, plan: Annealing, effort: Effort
    ) -> tuple[int, int]:
        """Run one ascent, and keep its result if that is the best. Returns its steps and work."""
        proof = self._proof
        net = self._net
        jobs = self._jobs
        moves = moves_of(net, jobs, states, self._scale)
        model = StateModel(
            jobs=jobs,
            states=states,
            moves=moves,
            space=workspace_of(jobs, states),
            scale=self._scale,
            mean_arc=(1 + self._cutoff) / self._size,
            work_a_move=self._work_a_move,
            last_opening=int(proof.ticks.earliest.max()),
        )
        states_a_thread = max(1, self._settings.states_a_thread * proof.switches.effort_scale)
        threads = max(1, min(proof.resources.threads, int(len(states.span) / states_a_thread)))
        first = self._first_potentials(start, states)
        parts = new_ascent(states.job, first, moves, self._settings.steps, threads)
        potentials, duals, taken, work = anneal(model, parts, plan, effort, proof)
        self._work_a_state = work / taken / len(states.span)
        by_arc = cheapest_by_arc(states, moves, duals)
        self._by_arc = by_arc if self._by_arc is None else np.maximum(self._by_arc, by_arc)
        if duals.node_dual.sum() > 0 and (not self._best or duals.least > self._best.least):
            self._best = _Ascended(
                PotentialDuals(net.original, self._scale, jobs, states, potentials),
                duals.least,
                side_flows(states, moves, duals, plan.split * model.mean_arc),
            )
            self.value = unscaled(self._scale, duals.least)
            self.tables = tables_from(model, potentials, duals)
            self.bytes_held = 5 * potentials.weights.nbytes
        return taken, work

    def _converge(self, effort: Effort) -> int:
        """Go on with the ascent on one state for each node. Returns its work."""
        settings = self._settings
        spans = spans_of(self._net, self._clock, _ONE_SPAN)
        apart = np.zeros((self._size, self._size), dtype=np.bool_)
        states = states_of(self._net, self._jobs, spans, apart)
        plan = settings.annealing._replace(most_steps=3 * settings.coarse_steps // 2)
        taken, work = self._ascend(self._best, states, plan, effort)
        self._coarse_steps_due -= taken
        self._coarse = self._best
        self._work_a_state /= 2  # a finer state has fewer moves that are worth pricing
        return work

    def _refine(self, start: _Ascended, clock: int, effort: Effort) -> None:
        """Run an ascent on the finest states of a clock that the effort pays for."""
        if states := self._finer_states(start, clock, self._most_states(effort.work)):
            plan = self._settings.annealing
            # Where little of the gap is left, warm steps would lose more than cold ones regain.
            gap = max(1, self._cutoff - start.least) / (1 + self._cutoff)
            cooler = min(1, gap / self._settings.warm_gap)
            plan = plan._replace(first=cooler * plan.again, last=cooler**0.5 * plan.last)
            self._ascend(start, states, plan, effort)

    def _try_other_clocks(self, coarse: _Ascended, effort: Effort) -> None:
        """Give each other clock an ascent of the same effort, and go on with the best."""
        while self._challengers:
            self._refine(coarse, self._challengers.pop(), effort)
        if self._best and self._best is not coarse:
            self._clock = self._best.duals.states.spans.clock

    def improve(self, effort: Effort) -> None:
        """Run ascents: first with one state for each node, and then on finer states.

        Do nothing if the effort has grown too little since the last ascent, or if the effort or the
        memory does not allow one state for each node.
        """
        settings = self._settings
        if effort.work < settings.least_growth * self._last_work:
            return
        if self._most_states(effort.work) < self._size:
            return
        self._last_work = effort.work
        if self._coarse_steps_due > 0 or not self._best:
            left = effort.work - self._converge(effort)
            if self._coarse_steps_due > 0 or left < effort.work // 2:
                return
            effort = effort._replace(work=left)
        start = self._best
        if not start or not self._coarse:
            return
        is_ample = self._most_states(effort.work) > settings.first_spans * self._size // 2
        self._refine(start, self._clock, effort)
        if is_ample:
            self._try_other_clocks(self._coarse, effort)
            self._judge_gain(start)

    def _judge_gain(self, start: _Ascended) -> None:
        """Set `prospect` and `settled` from the share of the gap closed since `start`.

        `prospect` assumes that the next ascent closes the same share again.
        """
        assert self._best
        spans = self._best.duals.states.spans
        gain = (self._best.least - start.least) / max(1, self._cutoff - start.least)
        self.prospect = self.value + gain * (self._proof.most_travel - self.value)
        # Positions tell most once each has a span of its own.
        if spans.clock != POSITION or self._position_is_idle(spans.clock) or spans.shift == 0:
            self.settled = gain < self._settings.least_gain

    def eliminate(self) -> None:
        """Drop each arc for which the potentials show that no better route uses it."""
        if self._by_arc is not None and self._proof.switches.potential_elimination:
            keep_arcs(self._net, self._by_arc <= self._cutoff)

    def ranking(self, ranking: Ranking, backward: bool) -> Ranking:
        """Return the ranking with this direction's table of potentials, if one is ready.

        A backward search for the makespan gets no table, since it only tests a deadline.
        """
        if not self.tables or (backward and self._proof.by_time):
            return ranking
        grounds = (*ranking.grounds, self.grounds())
        return ranking._replace(table=self.tables[backward], grounds=grounds)
