"""Raise the bound in rounds, over ever finer states, each from the potentials of the last."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.completion import Scale, scaled, unscaled
from baselines.dp.labelling.guide import OPENING, POSITION, TIME, Guide
from baselines.dp.network.bits import Ints, sizes
from baselines.dp.network.network import Network, keep_arcs
from baselines.dp.potentials.certificate import cheapest_by_arc, guides_from, side_flows
from baselines.dp.potentials.cooling import Cooling
from baselines.dp.potentials.moves import KINDS, moves_of
from baselines.dp.potentials.pricing import Potentials, scales_of
from baselines.dp.potentials.states import Spans, States, jobs_of, spans_of, states_of
from baselines.dp.proof import Proof

MOST_NODES = 256
_ARC_BITS = 15  # a mean arc of the best route costs about 2**15 units
_FIRST_HEAT, _WARM_HEAT, _SPLIT_HEAT = 0.25, 0.15, 0.05  # in mean arcs
_ENOUGH_STEPS = 200
_MOVES_A_STATE = 10  # that a step prices
_FIRST_SPANS, _MOST_STATES = 12, 200  # a node on average, so a span's number fits in 16 bits
_LEAST_GAIN = 0.1  # of the gap
_LEAST_FLOW = 0.008
_BYTES_PER_MOVE, _BYTES_PER_WEIGHT = 50, 50
_MEMORY_SHARE = 0.5


class _Level(NamedTuple):
    states: States
    potentials: Potentials
    side_flows: NDArray[np.float64]
    value: int


def _parents(old: Spans, new: Spans) -> Ints:
    """The old span that holds each new one."""
    first, end = old.first[new.node], old.first[new.node + 1]
    later = (new.opens - old.origin >> old.shift) - (old.opens[first] - old.origin >> old.shift)
    return np.clip(first + later, first, end - 1)


def _inherited(level: _Level, states: States) -> Potentials:
    old, new, (base, slope, weights) = level.states.spans, states.spans, level.potentials
    parents = _parents(old, new)
    parent = level.states.first[parents[states.span]]
    span, before = np.nonzero(states.state > states.first[:-1, None])
    parent[states.state[span, before]] = level.states.state[parents[span], before]
    within = (new.opens - new.origin >> new.shift << new.shift) % 2**old.shift / 2**old.shift
    base = (base[parent] + slope[parent] * within[states.span]).astype(np.int32)
    return Potentials(base, slope[parent] >> min(31, old.shift - new.shift), weights[parent])


def _choose_clock(proof: Proof, net: Network, most: int) -> int:
    if proof.rules.clock is not None:
        return proof.rules.clock
    if proof.is_timeless(most):
        return POSITION
    mostly_waits = proof.ticks.earliest.max() > 1.5 * (most + net.service.sum())
    return OPENING if mostly_waits else TIME


class Refinement:
    def __init__(self, proof: Proof, net: Network, most: int) -> None:
        self._proof, self._net = proof, net
        self._jobs = jobs_of(proof.ticks, net)
        self._width = self._jobs.weights * len(self._jobs.loads)
        spare = _ARC_BITS + len(net.earliest).bit_length() - (most + 1).bit_length()
        self._scale = Scale(max(0, spare), max(0, -spare), most + 1)
        tight = self._jobs.loads.sum() * self._jobs.step > 3 * net.capacity
        self._work_a_move = 130 + self._width // 2 + 150 * bool(tight)
        self._clock = _choose_clock(proof, net, most)
        # Under a tight capacity the loads say more of a route than its position does.
        self._clock_tells = not (tight and self._clock == POSITION)
        self._level: _Level | None = None
        self._caution = 1.0
        self._effort = 0  # of the last round; as little again would add nothing
        self.settled = False  # the last round added little
        self.guides: tuple[Guide | None, Guide | None] = None, None

    @property
    def bound(self) -> int:
        """In ticks: no route of the network travels less."""
        return unscaled(self._scale, self._level.value) if self._level else 0

    @property
    def bytes_held(self) -> int:
        return 5 * self._level.potentials.weights.nbytes if self._level else 0

    def _most_states(self, effort: int) -> int:
        work = _ENOUGH_STEPS * _MOVES_A_STATE * self._work_a_move * self._proof.rules.patience
        size = _BYTES_PER_MOVE * KINDS * sizes(self._net.arcs_out).mean()
        size += _BYTES_PER_WEIGHT * self._width
        most = min(effort / max(work, 1), _MOST_STATES * len(self._net.earliest))
        return int(self._proof.affordable(int(most * size), _MEMORY_SHARE) / size)

    def _finest_states(self, effort: int) -> States | None:
        """First a few spans for each node; then most further states keep busy ways apart."""
        net, level, most = self._net, self._level, self._most_states(effort)
        size = len(net.earliest)
        spans = spans_of(net, self._clock, level.states.spans.shift if level else 62)
        if len(spans.node) > (2 * most if level else most):
            return None
        while level and spans.shift and self._clock_tells:
            finer = spans_of(net, self._clock, spans.shift - 1)
            # Where the clock runs with every move, finer spans pay better than ways kept apart.
            for_spans = most // 3 if self._clock == OPENING else 5 * most // 4
            if len(finer.node) > max(min(most, _FIRST_SPANS * size), for_spans):
                break
            spans = finer
        apart = np.zeros((len(spans.node), size), dtype=np.bool_)
        if level and self._clock != TIME:
            flows = level.side_flows[_parents(level.states.spans, spans)]
            busiest = np.argsort(-flows, axis=None, kind="stable")[: max(0, most - len(spans.node))]
            apart.flat[busiest] = flows.flat[busiest] > _LEAST_FLOW
        return states_of(net, self._jobs, spans, apart)

    def _first_potentials(self, states: States) -> Potentials:
        if self._level:
            return _inherited(self._level, states)
        base, slope = np.zeros((2, len(states.span)), dtype=np.int32)
        return Potentials(base, slope, np.zeros((len(base), self._width), dtype=np.int32))

    def improve(self, most: int, effort: int) -> None:
        """Raise the bound, and drop the arcs that no route of up to `most` ticks of travel uses."""
        net, jobs, level = self._net, self._jobs, self._level
        if effort < 1.3 * self._effort or (states := self._finest_states(effort)) is None:
            return
        self._effort = effort
        moves, scales = moves_of(net, jobs, states, self._scale), scales_of(jobs, states)
        cutoff = int(scaled(self._scale, most))
        arc = (1 + cutoff) / len(net.earliest)
        first = self._first_potentials(states)
        cooling = Cooling(self._proof, states, moves, scales, first, arc, self._caution)
        cooling.cool(_WARM_HEAT if level else _FIRST_HEAT, effort, self._work_a_move)
        potentials, found = cooling.best()
        value = found.least
        if self._proof.rules.arc_elimination:
            keep_arcs(net, cheapest_by_arc(states, moves, found) <= cutoff)
        if level and len(states.span) > _FIRST_SPANS * len(net.earliest) // 2:
            self.settled = value - level.value < _LEAST_GAIN * (cutoff - level.value)
        if found.entry.sum() > 0 and (not level or value > level.value):
            flows = side_flows(states, moves, found, _SPLIT_HEAT * arc)
            self._level = _Level(states, potentials, flows, value)
            self.guides = guides_from(jobs, states, moves, potentials, found, self._scale)
        elif not level or value < 0.99 * level.value:
            self._caution *= 1.5
