"""Prove the least makespan by asking "is there a route that ends by T?" backward from T.

When T is too small, the last few stops already clash, and the backward labelling dies out within
a few layers. When it is not, a narrow beam usually finds a route.
"""

from itertools import count

from baselines.dp.labelling.search import BEAM, Search
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.resources import WORK_A_LABEL
from baselines.dp.strategy import tuning
from baselines.dp.strategy.incumbent import Incumbent
from baselines.dp.strategy.limits import Limits, Stalls
from baselines.dp.strategy.portfolio import Portfolio


def _close_in(proof: Proof, forward: Search, backward: Search, width: int) -> bool:
    """Move the bound up and the cost down, as far as beams of this width can.

    Return whether the last beam was short of memory.
    """
    outcome = forward.run(proof.cost - 1, width, BEAM)
    ceiling = proof.cost - 1
    step = proof.bound // tuning.FIRST_STEP_DIVISOR
    undecided = 0
    from_above = proof.has_rival
    to_beat = outcome.reached if forward.grounds().uses else 0
    while proof.bound <= ceiling and undecided < tuning.UNDECIDED_PROBES:
        # A new route is often the best, so try just below it. Otherwise gallop up, then bisect.
        end_by = ceiling if from_above else min(proof.bound + step, (proof.bound + ceiling) // 2)
        outcome = backward.run(end_by, width, BEAM)
        from_above = outcome.found and not from_above
        if outcome.found:
            ceiling = proof.cost - 1
        elif outcome.exact:
            step = 4 * step + 1
        elif outcome.reached < to_beat:  # under bounds on the travel, forward may be the easier way
            return forward.run(proof.cost - 1, tuning.FORWARD_WIDTHS * width, BEAM).short_of_memory
        else:
            ceiling = end_by - 1
            undecided += 1
    return outcome.short_of_memory


def _travel_bounds_may_pay(proof: Proof) -> bool:
    """Whether bounds on the travel may help, which needs a vehicle that seldom waits.

    With no route to beat, they are taken to help if a deadline limits the cost.
    """
    if not proof.has_rival:
        return proof.has_cutoff
    return proof.costs.travel + proof.service > tuning.BUSY_MAKESPAN * proof.cost


def prove_makespan(proof: Proof, net: ProofNetwork, limits: Limits) -> None:
    """Probe deadlines with ever wider beams until the proof is complete or a limit is reached."""
    width = max(1, int(tuning.FIRST_BEAM_WIDTH * proof.switches.effort_scale))
    searches = [Search(proof, net, backward, by_time=True) for backward in (False, True)]
    incumbent = Incumbent(proof)
    portfolio = Portfolio(proof, net, limits)
    stalls = Stalls(proof)
    for iteration in count():
        if iteration >= tuning.NARROW_ITERATIONS * proof.switches.effort_scale:
            work = width * len(net.earliest) * WORK_A_LABEL
            with incumbent.improving(work // 2, limits):
                portfolio.improve(2 * work if _travel_bounds_may_pay(proof) else 0, 2 * work)
            searches = portfolio.searches()
        short = bool(searches) and _close_in(proof, searches[0], searches[1], width)
        if proof.complete:
            return
        stalls.after_iteration(short)
        width *= 4 if iteration < tuning.NARROW_ITERATIONS else 2
