"""The least travel: a good route, penalties and labelling, with twice the effort each round."""

from baselines.dp.incumbent import Incumbent
from baselines.dp.lagrangian import P
from baselines.dp.network import Network, mirror
from baselines.dp.proof import Proof
from baselines.dp.pruning import Pruning
from baselines.dp.search import WORK_A_LABEL, Search


def _label_without_bounds(proof: Proof, net: Network) -> None:
    """Narrow windows leave so few labels that any bound would cost more than it saves."""
    search, patience = Search(proof, net, False), proof.rules.patience
    effort = int(P["plain"] * len(net.earliest) * patience)
    for width in (512, 16384):
        if not proof.complete:
            search.run(proof.cost - 1, max(1, int(width * patience)), beam=False, effort=effort)


def _find_any_route(proof: Proof, net: Network, width: int) -> None:
    """Whether there is a route at all is a question of time alone, which needs far fewer labels."""
    for direction in (mirror(net), net):
        if proof.route is None and not proof.complete:
            outcome = Search(proof, direction, True).run(proof.ticks.horizon, width, beam=True)
            if outcome.exact and not outcome.found:
                proof.raise_bound(proof.cost)


def prove_travel(proof: Proof, net: Network) -> None:
    _label_without_bounds(proof, net)
    size, effort = len(net.earliest), max(1, int(P["e0"] * proof.rules.patience))
    incumbent, pruning = Incumbent(proof), Pruning(proof, net)
    stalled = False
    def log(*a):
        if P["v"]: print("   ", *a, f"t {proof.budget._cpu_seconds():.2f}")
    while not proof.complete:
        width = 1 + int(effort * P["beam"]) // (2 * size * WORK_A_LABEL)
        incumbent.improve(int(effort * P["mem"]))
        log("memetic", proof.cost)
        _find_any_route(proof, net, 8 * width)
        gap = proof.cost - proof.bound
        searches = pruning.searches((effort // 8 if stalled else effort) if proof.route is not None else 0)
        stalled = proof.cost - proof.bound > (1 - P["stall"]) * gap
        works = []
        for search in searches:
            outcome = search.run(proof.cost - 1, width, beam=True)
            works.append(outcome.work)
            log("beam", width, outcome, proof.cost, proof.bound)
        share = int(effort * P["exact"]) * (3 if stalled else 1)
        for _, search in sorted(zip(works, searches), key=lambda x: x[0])[:1]:
            outcome = search.run(proof.cost - 1, 1 + share // int(P["wd"]), beam=False, effort=share)
            log("exact", outcome, proof.bound)
        proof.check_room()
        effort = int(effort * P["fac"]) + 1
