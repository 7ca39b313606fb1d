"""Take the ascent from a high temperature to a low one within an effort, and price the result."""

from copy import deepcopy
from functools import partial
from typing import NamedTuple

from baselines.dp.bounds.potentials.ascent import BALANCE, SPREAD, PotentialAscent, ascend
from baselines.dp.bounds.potentials.duals import NodeDuals, StateModel, duals_of
from baselines.dp.bounds.potentials.pricing import StatePotentials, workspace_of
from baselines.dp.proof import Proof
from baselines.dp.resources import Effort

_WORK_A_STEP = 30_000  # the estimated work of a step, beside pricing its moves


class Annealing(NamedTuple):
    """How an ascent cools. `strategy/tuning.py` has the values, and says what each does."""

    first: float
    again: float
    last: float
    split: float
    fewest_steps: int
    most_steps: int
    steps_a_check: int
    divergence: float
    damping: float
    lookahead: int


class Annealed(NamedTuple):
    """The result of an ascent, and what it took."""

    potentials: StatePotentials
    duals: NodeDuals
    steps: int
    work: int


class _Climb:
    """One ascent, with a copy of its best potentials to return to if it diverges."""

    def __init__(
        self, model: StateModel, parts: list[PotentialAscent], plan: Annealing, proof: Proof
    ) -> None:
        self._model = model
        self._plan = plan
        self._proof = proof
        self._parts = [(workspace_of(model.jobs, model.states), part) for part in parts]
        self._shared = parts[0]  # all parts have the same potentials, speeds and prices
        self._pace = 1.0  # multiplies the step size
        self._copy: StatePotentials | None = None  # the best potentials that a check has seen
        self._value_of_copy = 0
        self.steps = 0

    def step(self, temperature: float) -> int:
        """Take one step, and return its work.

        Most steps price only the moves that were cheap of late. So others can grow cheap unseen,
        and the bound can fall while it seems to rise. Now and then a check prices them all.
        """
        ascent = self._shared
        is_check = self.steps % self._plan.steps_a_check == 0
        if is_check:
            checked = deepcopy(ascent.potentials)
            ascent.next_pricing[:] = 0
        work = self._move(temperature)
        value = int(ascent.cheapest.sum())
        allowed_fall = self._plan.divergence * temperature * len(ascent.cheapest)
        if self._copy and value < self._value_of_copy - allowed_fall:
            self._go_back(self._copy)
        elif is_check and (not self._copy or value > self._value_of_copy):
            self._copy = checked
            self._value_of_copy = value
        return work

    def _move(self, temperature: float) -> int:
        """Spread the flow and balance the states, on all threads. Returns the work."""
        model = self._model
        stride = self._pace * temperature
        jobs = [
            partial(ascend, space, model.moves, part, self.steps, temperature, stride)
            for space, part in self._parts
        ]
        priced = len(model.moves.moves) // 256  # for finding the moves that are due
        if len(jobs) == 1:
            priced += jobs[0](SPREAD | BALANCE)
        else:
            for half in (SPREAD, BALANCE):
                priced += sum(self._proof.resources.together([partial(job, half) for job in jobs]))
        self.steps += 1
        return priced * model.work_a_move + _WORK_A_STEP

    def _go_back(self, copy: StatePotentials) -> None:
        """Go on from a copy, with shorter steps, and with moves that are priced more often."""
        ascent = self._shared
        for own, copied in zip(ascent.potentials, copy, strict=True):
            own[:] = copied
        ascent.speeds[:, :-1] = 0
        ascent.next_pricing[:] = 0
        self._pace /= self._plan.damping
        for number, (space, part) in enumerate(self._parts):
            steps = part.steps._replace(longest_skip=part.steps.longest_skip // 2)
            self._parts[number] = space, part._replace(steps=steps)

    def result(self) -> tuple[StatePotentials, NodeDuals]:
        """Return the final potentials, and their duals from pricing every move.

        A move can grow cheap while the ascent does not price it, so the true bound may be lower
        than the ascent has seen. If it is much lower, the saved copy is priced too, and the better
        of the two is returned.
        """
        model = self._model
        ascent = self._shared
        duals = duals_of(model, ascent.potentials, self._plan.lookahead)
        if self._copy and duals.least < int(ascent.cheapest.sum()) - model.mean_arc / 4:
            duals_of_copy = duals_of(model, self._copy, self._plan.lookahead)
            if duals_of_copy.least > duals.least:
                return self._copy, duals_of_copy
        return ascent.potentials, duals


def anneal(
    model: StateModel, parts: list[PotentialAscent], plan: Annealing, effort: Effort, proof: Proof
) -> Annealed:
    """Run an ascent. Only cold steps give a good bound, so less effort cools it faster."""
    climb = _Climb(model, parts, plan, proof)
    total = 0
    done = 0.0
    while done < 1:
        work = climb.step(model.mean_arc * plan.first * (plan.last / plan.first) ** done)
        proof.resources.checkpoint(work)
        total += work
        done = min(total / effort.work, climb.steps / plan.fewest_steps)
        done = max(done, climb.steps / plan.most_steps, effort.withdrawn())
    proof.stats["steps"] += climb.steps
    return Annealed(*climb.result(), climb.steps, total)
