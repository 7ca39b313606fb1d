"""Take the ascent from warm to cold within an effort, and certify where it ends."""

from bisect import bisect
from copy import deepcopy

import numpy as np

from baselines.dp.network.bits import FAR
from baselines.dp.potentials.ascent import ascend, new_ascent
from baselines.dp.potentials.certificate import Certificate, certify
from baselines.dp.potentials.moves import Moves
from baselines.dp.potentials.pricing import Potentials, Scales
from baselines.dp.potentials.states import States
from baselines.dp.proof import Proof

_LAST_HEAT, _OVERLOOKED = 0.0025, 0.05  # in mean arcs
_FEWEST_STEPS, _MOST_STEPS = 20, 3000
_KEPT_AT = (0.8, 0.92)
_WORK_A_STEP = 30_000
_HURRY = 0.8  # of the time that is left


class Cooling:
    """`arc` is the mean cost of an arc on the best route."""

    def __init__(
        self,
        proof: Proof,
        states: States,
        moves: Moves,
        scales: Scales,
        potentials: Potentials,
        arc: float,
        caution: float,
    ) -> None:
        self._proof, self._states, self._arc, self._caution = proof, states, arc, caution
        self._moves, self._scales, self._potentials = moves, scales, potentials
        self._ascent, self._steps = new_ascent(states.job, potentials, moves), 0
        self._kept: list[Potentials] = []  # from shortly before the end

    def cool(self, first_heat: float, effort: int, work_a_move: int) -> None:
        """Only the last, cold steps give a good bound, so near the time limit it hurries."""
        proof, model = self._proof, (self._scales, self._potentials, self._moves, self._ascent)
        seconds, work, done = proof.budget.remaining(), 0, 0.0
        while done < 1:
            proof.check_clock()
            if bisect(_KEPT_AT, done) > len(self._kept):
                self._kept.append(deepcopy(self._potentials))
            heat = self._arc * first_heat * (_LAST_HEAT / first_heat) ** done
            work += ascend(*model, self._steps, heat, self._caution) * work_a_move + _WORK_A_STEP
            self._steps += 1
            done = max(self._steps / _MOST_STEPS, min(work / effort, self._steps / _FEWEST_STEPS))
            done = max(done, proof.share_spent(seconds) / _HURRY)
        proof.stats["steps"] += self._steps

    def _overlooked(self, found: Certificate) -> int:
        """What the bound has lost to moves that grew cheap while the ascent did not price them."""
        seen = np.where(self._ascent.wakes <= self._steps, found.surcharge, FAR)
        firsts = np.unique(self._moves.first)[:-1]
        least = np.minimum.reduceat(seen, firsts)
        return int(least[least < FAR].sum())

    def _certified(self, potentials: Potentials) -> tuple[Potentials, Certificate]:
        return potentials, certify(self._states, self._moves, self._scales, potentials)

    def best(self) -> tuple[Potentials, Certificate]:
        """Now and then a rarely used state runs away in the last steps. Then earlier ones count."""
        tried = [self._certified(self._potentials)]
        if self._overlooked(tried[0][1]) > _OVERLOOKED * self._arc:
            tried += map(self._certified, self._kept)
        return max(tried, key=lambda pair: pair[1].least)
