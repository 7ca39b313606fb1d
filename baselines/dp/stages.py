"""From an instance to a proof."""

from baselines.dp.makespan import prove_makespan
from baselines.dp.network import build
from baselines.dp.proof import LimitReached, Proof
from baselines.dp.shortcuts import shortcuts
from baselines.dp.tighten import tighten
from baselines.dp.travel import prove_travel
from pdptw_bench.problem.generator import generate
from pdptw_bench.solving.budget import Budget


def prove(proof: Proof) -> str | None:
    """Work until the proof is complete. Returns the limit that came first, if one did."""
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
    from baselines.dp.proof import Rules

    instance = generate(14, 50, 0)
    prove(
        Proof(
            instance._exact.ticks._replace(metric=False),
            False,
            Budget(instance, 1e9, None),
            0,
            Rules(),
        )
    )
