"""Run the labelling once, within a width, an effort and the limits."""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.completion import (
    TICKS,
    Completion,
    from_entries,
    scale_for,
    scaled,
    unscaled,
)
from baselines.dp.labelling import layers, loop
from baselines.dp.labelling.goal import WHOLE, Goal
from baselines.dp.labelling.guide import Guide
from baselines.dp.labelling.outlook import outlook_of
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import Network
from baselines.dp.proof import Proof
from pdptw_bench.solving.kernels.jit import batch

WORK_A_LABEL = 400
"""Work is counted by the kernels, in units of about a nanosecond."""

_BATCH = 10_000_000
# Shares of the time left, by how many searches are to follow: from when a sinking beam narrows,
# and how often its width halves from then on.
_HURRY, _HALVING = (0.88, 0.55), (0.025, 0.06)
_URGENT = 8
_MEMORY_SHARE = 0.95
_WIDEST = 2**26
_LONGEST_TRAIL = 2**31 - 1


class Outcome(NamedTuple):
    exact: bool  # nothing of interest was left out
    found: bool
    dropped: int  # the best rank that a beam left out, or FAR
    work: int = 0
    reached: int = FAR  # in ticks: the labels of all lower ranks were followed to the end
    begun: Ints | None = (
        None  # of a guided beam that died out: its best stops, in the route's order
    )


class Search:
    """The labelling over one direction of a network. Make a new one once the network changes."""

    def __init__(
        self,
        proof: Proof,
        net: Network,
        timed: bool,
        completion: Completion | None = None,
        guide: Guide | None = None,
    ) -> None:
        self._proof, self._net = proof, net
        self._timed, self._outlook = timed, outlook_of(net)
        entry = self._outlook.entry if proof.rules.bounds else 0 * self._outlook.entry
        self._completion = completion or from_entries(
            entry, scale_for(proof.cost) if guide else TICKS
        )
        self.guide = guide
        self._penalty = self._completion.penalty
        if timed:
            self._penalty = self._penalty + scaled(self._completion.scale, net.service)

    @property
    def backward(self) -> bool:
        return self._net.source != 0

    @property
    def least(self) -> int:
        """In ticks: the guide's bound, from which the shares of a gap count."""
        return unscaled(self.guide.scale, self.guide.least) if self.guide else 0

    def _allocate(self, width: int, labels: int) -> tuple[layers.Layers, bool]:
        """Short of memory, the layers and the trail shrink alike."""
        words = self._net.before.shape[1]
        width_bytes, step_bytes = layers.bytes_per_label(words), layers.STEP.itemsize
        wanted = width * width_bytes + labels * step_bytes
        room = self._proof.affordable(wanted, _MEMORY_SHARE)
        given_width = max(1, min(_WIDEST, width * room // wanted))
        given_labels = min(_LONGEST_TRAIL, labels * room // wanted)
        urgent = _URGENT if self._proof.rules.lookahead else 0
        store = layers.allocate(given_width, max(1, given_labels), words, urgent)
        return store, given_width < width or given_labels < labels

    def run(
        self,
        most: int,
        width: int,
        *,
        beam: bool,
        sinking: bool = False,
        share: int = WHOLE,
        others: int = 0,
        effort: int = FAR,
    ) -> Outcome:
        """Look for the cheapest route that costs at most `most`, and offer it to the proof.

        A beam keeps the best `width` labels of a layer; an exact search gives up at a wider one.
        A sinking beam proves nothing unless it ends, so it narrows before the time limit, in time
        for as many `others` to follow.
        """
        proof, net, scale = self._proof, self._net, self._completion.scale
        if proof.complete:
            return Outcome(exact=True, found=False, dropped=FAR)
        size, timed, backward = len(net.earliest), self._timed, self.backward
        start = int(net.earliest[net.source])
        if timed and backward:
            start = max(start, -most)
        cutoff = int(scaled(scale, -start if timed and backward else most))
        dominance = proof.rules.dominance
        goal = Goal(
            start, timed, cutoff, beam, sinking, dominance, self._penalty, self._outlook, share
        )
        store, short = self._allocate(width, min(width * size, effort // 100 + size) + 1)
        route: Ints = np.empty(size - 2, dtype=np.int64)
        now, phase = store.progress[0], loop.STARTING
        now["width"], seconds = store.width, proof.budget.remaining()
        try:
            while phase < loop.FINISHED and now["work"] < effort:
                proof.check_clock()
                if sinking and (late := proof.share_spent(seconds) - _HURRY[others]) > 0:
                    now["width"] = 1 + int(store.width * 0.5 ** (1 + late / _HALVING[others]))
                until = min(effort, int(now["work"]) + batch(_BATCH))
                phase = loop.advance(net, goal, self.guide, self._completion, store, route, until)
            if phase == loop.FINISHED:
                proof.offer(net.original[route[::-1] if backward else route])
        finally:
            proof.stats["labels"] += int(now["trail_end"])
            ended = phase in (loop.FINISHED, loop.DIED_OUT)
            rank = min(most + 1, unscaled(scale, int(now["dropped"] if ended else now["floor"])))
            comparable = timed == proof.timed and not (timed and backward) and share == WHOLE
            if comparable and phase != loop.STARTING:
                # Every better route runs through a label that was dropped, or that is still alive.
                proof.raise_bound(rank)
        exact = ended and now["dropped"] == FAR
        proof.cramped = short and (phase == loop.OUT_OF_ROOM or now["dropped"] < FAR)
        found = phase == loop.FINISHED
        begun = None
        if beam and not sinking and phase == loop.DIED_OUT and self.guide:
            begun = net.original[layers.best_start(store)][:: -1 if backward else 1]
        return Outcome(
            bool(exact), found, int(now["dropped"]), int(now["work"]), rank if ended else 0, begun
        )
