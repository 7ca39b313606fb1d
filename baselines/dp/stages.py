"""From an instance to a proof."""

from functools import partial

from baselines.dp.duration import prove_duration
from baselines.dp.makespan import prove_makespan
from baselines.dp.network.bits import Ints
from baselines.dp.network.network import build
from baselines.dp.network.shortcuts import shortcuts
from baselines.dp.network.tighten import tighten
from baselines.dp.proof import LimitReached, Proof
from baselines.dp.travel import prove_travel
from pdptw_bench.problem.ticks import is_overloaded


def _settle(shortcut: Ints, proof: Proof) -> None:
    net = build(proof.ticks, shortcut, proof.rules.tighten)
    if proof.rules.tighten and not tighten(net, False, proof.check_clock):
        proof.raise_bound(proof.cost)
    elif proof.objective == "duration":
        prove_duration(proof, net, partial(_settle, shortcut))
    elif proof.timed:
        prove_makespan(proof, net)
    else:
        prove_travel(proof, net)


def prove(proof: Proof) -> str | None:
    """Work until the proof is complete. Returns the limit that came first, if one did."""
    if is_overloaded(proof.ticks):
        proof.raise_bound(proof.cost)
        return None
    try:
        _settle(shortcuts(proof.ticks, proof.check_clock), proof)
    except LimitReached as limit:
        return str(limit)
    except MemoryError:
        return "memory limit"
    return None
