"""Prove the least travel: first by labelling alone, then in iterations of twice the effort each.

Efforts are counted in work, not seconds, so until its limit is near a solve takes the same course
on any machine.
"""

from baselines.dp.labelling.search import EXACT, Search
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.resources import Effort
from baselines.dp.strategy import tuning
from baselines.dp.strategy.iterations import Iterations
from baselines.dp.strategy.limits import Limits, Stalls


def _label_without_bounds(proof: Proof, net: ProofNetwork) -> None:
    """Try a short exact search with only the simplest completion bound.

    Narrow windows leave so few labels that any stronger bound would cost more than it saves.
    """
    scale = proof.switches.effort_scale
    effort = Effort(int(tuning.UNBOUNDED_WORK_A_STOP * len(net.earliest) * scale))
    width = max(1, int(tuning.UNBOUNDED_WIDTH * scale))
    Search(proof, net, backward=False, by_time=False).run(proof.cost - 1, width, EXACT, effort)


def prove_travel(proof: Proof, net: ProofNetwork, limits: Limits) -> None:
    """Work on the least travel until the proof is complete or a limit is reached."""
    _label_without_bounds(proof, net)
    if proof.complete:
        return
    iterations = Iterations(proof, net, limits)
    stalls = Stalls(proof)
    work = max(1, int(tuning.FIRST_WORK * proof.switches.effort_scale))
    while not proof.complete:
        before = limits.remaining()
        iterations.run(work)
        stalls.after_iteration(iterations.short_of_memory)
        work = 2 * work
        left = limits.remaining()
        if not proof.complete and left < tuning.LAST_ITERATION_WITHIN * (before - left):
            iterations.run_last()
