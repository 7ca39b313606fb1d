"""From an instance to a proof."""

from baselines.dp.makespan import prove_makespan
from baselines.dp.network.network import build
from baselines.dp.network.shortcuts import shortcuts
from baselines.dp.network.tighten import tighten
from baselines.dp.proof import LimitReached, Proof
from baselines.dp.travel import prove_travel


def prove(proof: Proof) -> str | None:
    """Work until the proof is complete. Returns the limit that came first, if one did."""
    if proof.ticks.load.max() > proof.ticks.capacity:
        proof.raise_bound(proof.cost)
        return None
    try:
        net = build(proof.ticks, shortcuts(proof.ticks, proof.check_clock), proof.rules.tighten)
        if proof.rules.tighten and not tighten(net, False, proof.check_clock):
            proof.raise_bound(proof.cost)
        elif proof.timed:
            prove_makespan(proof, net)
        else:
            prove_travel(proof, net)
    except LimitReached as limit:
        return str(limit)
    except MemoryError:
        return "memory limit"
    return None
