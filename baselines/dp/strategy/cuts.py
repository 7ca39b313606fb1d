"""Recognise the instances on which branch and cut is worth a turn."""

import numpy as np

from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.tsp import has_few_pairs, loads_follow_from_arcs


def share_with_windows(proof: Proof) -> float:
    """Return the share of the stops whose window is less than the whole day."""
    earliest, latest = proof.ticks.earliest[1:], proof.ticks.latest[1:]
    whole_day = (earliest == 0) & (latest >= proof.most_travel + proof.service)
    whole_day |= (earliest == earliest.min()) & (latest == latest.max())
    return float(np.mean(~whole_day))


def suits_cuts(proof: Proof, net: ProofNetwork) -> bool:
    """Whether branch and cut is worth trying on this instance.

    Its linear program knows nothing of loads, little of windows, and is weak on pairs.
    """
    size = len(net.earliest)
    small = tuning.SMALL_NODES * proof.switches.effort_scale
    if size > tuning.MOST_CUT_NODES or not loads_follow_from_arcs(proof.ticks, net):
        return False
    if size <= small and not proof.windows_never_bind():  # labelling is quicker
        return False
    few_windows = share_with_windows(proof) <= tuning.MOST_WINDOWS
    return few_windows and has_few_pairs(proof.ticks, net, orders=0)


def needs_only_cuts(proof: Proof, net: ProofNetwork) -> bool:
    """Whether hardly anything but a route's length counts, so that no other bound is needed."""
    return proof.windows_never_bind() and has_few_pairs(proof.ticks, net, len(proof.ticks.before))
