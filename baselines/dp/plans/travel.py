"""The least travel: plain labelling, then rounds with twice the effort each.

Efforts are counted in work, not seconds, so until its limit is near a solve takes the same course
on any machine.
"""

from baselines.dp.labelling.search import Search
from baselines.dp.network.network import Network
from baselines.dp.plans.rounds import Rounds
from baselines.dp.proof import Proof

_PLAIN_EFFORT = 500_000  # for each stop
_PLAIN_WIDTH = 32_768
_FIRST_EFFORT = 30_000_000
_LAST_ROUND = 9  # it comes when the time left is less than so many of the one before


def _label_without_bounds(proof: Proof, net: Network) -> None:
    """Narrow windows leave so few labels that any bound would cost more than it saves."""
    patience = proof.rules.patience
    width, effort = _PLAIN_WIDTH * patience, _PLAIN_EFFORT * len(net.earliest) * patience
    Search(proof, net, False).run(
        proof.cost - 1, max(1, int(width)), beam=False, effort=int(effort)
    )


def prove_travel(proof: Proof, net: Network) -> None:
    _label_without_bounds(proof, net)
    if proof.complete:
        return
    rounds, effort = Rounds(proof, net), max(1, int(_FIRST_EFFORT * proof.rules.patience))
    while not proof.complete:
        before = proof.budget.remaining()
        rounds.play(effort)
        proof.check_room()
        effort *= 2
        left = proof.budget.remaining()
        if not proof.complete and left < _LAST_ROUND * (before - left):
            rounds.play_last()
