"""The least travel: a good route, penalties and labelling, with twice the effort each round.

Efforts are counted in work, not seconds, so a solve takes the same course on any machine.
"""

from baselines.dp.incumbent import Incumbent
from baselines.dp.labelling.search import WORK_A_LABEL, Search
from baselines.dp.network.network import Network, mirror
from baselines.dp.proof import Proof
from baselines.dp.pruning import Pruning

_PLAIN_EFFORT = 500_000  # for each stop
_PLAIN_WIDTH = 32_768
_FIRST_EFFORT = 30_000_000


def _label_without_bounds(proof: Proof, net: Network) -> None:
    """Narrow windows leave so few labels that any bound would cost more than it saves."""
    patience = proof.rules.patience
    width, effort = _PLAIN_WIDTH * patience, _PLAIN_EFFORT * len(net.earliest) * patience
    Search(proof, net, False).run(
        proof.cost - 1, max(1, int(width)), beam=False, effort=int(effort)
    )


def _find_any_route(proof: Proof, net: Network, width: int) -> None:
    """Whether there is a route at all is a question of time alone, which needs far fewer labels."""
    for direction in (mirror(net), net):
        if not proof.capped and not proof.complete:
            outcome = Search(proof, direction, True).run(proof.ticks.horizon, width, beam=True)
            if outcome.exact and not outcome.found:
                proof.raise_bound(proof.cost)


def _label(proof: Proof, searches: list[Search], width: int, effort: int) -> None:
    """Beams look for a better route. The one that got to the higher rank before it dropped a
    label has less of the gap left to search, so its direction attempts the proof."""
    reached = [search.run(proof.cost - 1, width, beam=True).dropped for search in searches]
    if not proof.complete:
        easier = searches[reached.index(max(reached))]
        easier.run(proof.cost - 1, 1 + effort // (4 * WORK_A_LABEL), beam=False, effort=effort)


def prove_travel(proof: Proof, net: Network) -> None:
    _label_without_bounds(proof, net)
    effort = max(1, int(_FIRST_EFFORT * proof.rules.patience))
    incumbent, pruning = Incumbent(proof), Pruning(proof, net)
    while not proof.complete:
        width = 1 + effort // (10 * len(net.earliest) * WORK_A_LABEL)
        incumbent.improve(1 + effort // 3)
        _find_any_route(proof, net, 8 * width)
        bounding = 1 + effort // 16 if pruning.settled else effort
        searches = pruning.searches(bounding if proof.capped else 0)
        _label(proof, searches, width, 3 * effort if pruning.settled else effort)
        proof.check_room()
        effort *= 2
