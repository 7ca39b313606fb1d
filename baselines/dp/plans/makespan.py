"""The least makespan, by asking "is there a route that ends by T?" backward from T.

When T is too small, the last few stops already clash, and the backward labelling dies out within
a few layers. When it is not, a narrow beam usually finds a route.
"""

from itertools import count

from baselines.dp.incumbent import Incumbent
from baselines.dp.labelling.search import WORK_A_LABEL, Search
from baselines.dp.network.network import Network, mirror
from baselines.dp.proof import Proof
from baselines.dp.pruning import Pruning

_FIRST_WIDTH = 4
_NARROW_ROUNDS = 3
_UNDECIDED_PROBES = 3


def _close_in(proof: Proof, forward: Search, backward: Search, width: int) -> None:
    """Move the bound up and the cost down, as far as beams of this width can."""
    if forward.run(proof.cost - 1, width, beam=True).exact:
        proof.raise_bound(proof.cost)
    ceiling, step, undecided = proof.cost - 1, proof.bound // 4096, 0
    from_above = proof.capped
    while proof.bound <= ceiling and undecided < _UNDECIDED_PROBES:
        # A new route is often the best, so try just below it. Otherwise gallop up, then bisect.
        end_by = ceiling if from_above else min(proof.bound + step, (proof.bound + ceiling) // 2)
        outcome = backward.run(end_by, width, beam=True)
        from_above = outcome.found and not from_above
        if outcome.found:
            ceiling = proof.cost - 1
        elif outcome.exact:
            proof.raise_bound(end_by + 1)
            step = 4 * step + 1
        else:
            ceiling, undecided = end_by - 1, undecided + 1


def _hardly_waits(proof: Proof) -> bool:
    """Only then can a bound on the travel say anything about the makespan."""
    return proof.capped and proof.trip.travel + proof.ticks.service.sum() > 0.85 * proof.cost


def prove_makespan(proof: Proof, net: Network) -> None:
    proof.raise_bound(net.earliest[net.sink])
    width = max(1, int(_FIRST_WIDTH * proof.rules.patience))
    searches = [Search(proof, net, True), Search(proof, mirror(net), True)]
    incumbent, pruning = Incumbent(proof), Pruning(proof, net)
    for round_number in count():
        if round_number >= _NARROW_ROUNDS * proof.rules.patience:
            effort = width * len(net.earliest) * WORK_A_LABEL
            incumbent.improve(effort // 2)
            searches = pruning.searches(2 * effort if _hardly_waits(proof) else 0, 2 * effort)
        if searches and not proof.complete:
            _close_in(proof, searches[0], searches[1], width)
        if proof.complete:
            return
        proof.check_room()
        width *= 4 if round_number < _NARROW_ROUNDS else 2
