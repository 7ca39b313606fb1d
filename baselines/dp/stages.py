"""From an instance to a proof."""

import math

from baselines.dp.bounds.lagrangian import Lagrangian
from baselines.dp.incumbent import Incumbent
from baselines.dp.labelling.search import Search
from baselines.dp.makespan import prove_makespan
from baselines.dp.network.network import build
from baselines.dp.network.shortcuts import shortcuts
from baselines.dp.network.tighten import tighten
from baselines.dp.proof import LimitReached, Proof, Rules
from baselines.dp.travel import prove_travel
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.budget import Budget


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


def compile_all() -> None:
    """Call every kernel once. No solve is sure to: most end before the later stages."""
    instance = generate(4, 50)
    ticks = ticks_of(instance)._replace(metric=False)
    proof = Proof(ticks, False, Budget(instance, math.inf, None), 0, Rules())
    net = build(ticks, shortcuts(ticks, proof.check_clock), True)
    tighten(net, True, proof.check_clock)
    Search(proof, net, False).run(ticks.horizon, 1, beam=True)
    Incumbent(proof).improve(1)
    lagrangian = Lagrangian(proof, net, ticks.horizon)
    lagrangian.ascend(ticks.horizon, 1_000_000, 0)
    lagrangian.completions(ticks.horizon)
