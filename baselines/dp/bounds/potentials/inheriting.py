"""Start an ascent on finer states from the potentials that coarser ones have reached."""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.potentials.pricing import StatePotentials
from baselines.dp.bounds.potentials.states import ClockSpans, JobTable, States
from baselines.dp.network.bits import Ints
from baselines.dp.network.scale import Scale


class PotentialDuals(NamedTuple):
    """The details of the grounds of `PotentialBound`, with nodes numbered as in the network."""

    original: Ints
    scale: Scale
    jobs: JobTable
    states: States
    potentials: StatePotentials


def parent_spans(old: ClockSpans, new: ClockSpans) -> Ints:
    """Return the old span that holds each new one.

    If the clocks differ, each node must have only one old span.
    """
    first, end = old.first[new.node], old.first[new.node + 1]
    later = ((new.opens - old.origin) >> old.shift) - ((old.opens[first] - old.origin) >> old.shift)
    return np.clip(first + later, first, end - 1)


def inherited(source: PotentialDuals, states: States) -> StatePotentials:
    """Give each state the potential of the old state that holds it."""
    old = source.states.spans
    new = states.spans
    base, slope, weights = source.potentials
    parents = parent_spans(old, new)
    parent = source.states.first[parents[states.span]]
    span, before = np.nonzero(states.state > states.first[:-1, None])
    parent[states.state[span, before]] = source.states.state[parents[span], before]
    if old.clock != new.clock:  # a slope means nothing on another clock
        return StatePotentials(base[parent], np.zeros_like(slope[parent]), weights[parent])
    begins = ((new.opens - new.origin) >> new.shift) << new.shift
    within = begins % 2**old.shift / 2**old.shift  # how far into its parent a span begins, 0 to 1
    base = (base[parent] + slope[parent] * within[states.span]).astype(np.int32)
    return StatePotentials(base, slope[parent] >> min(31, old.shift - new.shift), weights[parent])
