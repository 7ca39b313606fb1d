"""Run the labelling once, within a width and an effort, and raise the bound by what it shows."""

from functools import partial
from typing import NamedTuple

import numpy as np

from baselines.dp.labelling import layers, loop
from baselines.dp.labelling.completion import Completion, from_entries
from baselines.dp.labelling.goal import WHOLE, Goal
from baselines.dp.labelling.node_table import node_table_of
from baselines.dp.labelling.potential_table import POSITION, PotentialTable
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import ProofNetwork, mirror
from baselines.dp.network.scale import TICKS, scale_for, scaled, unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import WORK_A_BATCH, Effort
from pdptw_bench.solving.kernels.jit import batch

EXACT, BEAM, FALLING_CUTOFF = range(3)
"""What a search does at a layer that is too wide: give up; go on with its best labels; or do that
and from then on want only ranks below those dropped, which is quicker and still proves a bound."""

# The lookahead checks this many unvisited nodes of earliest deadline. More slow down each set;
# fewer keep labels that cannot be completed.
_URGENT = 8
# Labels are indexed in 32 bits, which limits a layer and the trail.
_WIDEST = 2**26
_LONGEST_TRAIL = 2**31 - 1
# Each shard needs this much width and work in a layer. With less, a thread does not pay; with more,
# threads that would help stay idle.
_WIDTH_A_SHARD = 2000
_WORK_A_SHARD = 1_000_000
# With several shards, a beam fills this share of each one's room. Higher runs out of room when the
# hash is uneven; lower wastes width.
_SHARD_FILL = 0.9
# While every shard has fewer labels than this, the calling thread does them all. Higher leaves
# threads idle; lower wakes them for labels that are done sooner than a thread wakes.
_FEW_LABELS = 200


class Ranking(NamedTuple):
    """The completion bounds of one direction. A label's rank is the higher of the two."""

    completion: Completion | None = None
    table: PotentialTable | None = None
    grounds: tuple[Grounds, ...] = ()


class LabellingDetails(NamedTuple):
    """The details of a search's grounds."""

    backward: bool
    by_time: bool
    share: int


class SearchOutcome(NamedTuple):
    """What one run of a search has found and shown, and the work that it took."""

    exact: bool = True  # nothing of interest was left out
    found: bool = False
    dropped: int = FAR  # the best rank that a beam left out
    work: int = 0
    reached: int = FAR  # in ticks: the labels of all lower ranks were followed to the end
    short_of_memory: bool = False
    # If a beam under potentials died out, these are its best label's stops, in the route's order.
    partial: Ints | None = None


class Search:
    """The labelling in one direction. Make a new one once the network changes.

    If `by_time`, a label's cost is its time. That finds the least makespan, and needs far fewer
    labels to show whether there is a route at all.
    """

    def __init__(
        self,
        proof: Proof,
        net: ProofNetwork,
        backward: bool,
        by_time: bool,
        ranking: Ranking = Ranking(),
    ) -> None:
        self._proof = proof
        self._net = mirror(net) if backward else net
        self.backward = backward
        self._by_time = by_time
        self._nodes = node_table_of(self._net)
        completion, self.table, self._uses = ranking
        entry = self._nodes.entry if proof.switches.bounds else 0 * self._nodes.entry
        scale = scale_for(proof.cost) if self.table else TICKS
        self._completion = completion or from_entries(entry, scale)
        self._multiplier = self._completion.multiplier
        if by_time:
            self._multiplier = self._multiplier + scaled(self._completion.scale, net.service)

    def grounds(self, share: int = WHOLE) -> Grounds:
        """Return the grounds for a bound that this search shows with this share of the gap."""
        return Grounds(
            "labelling", LabellingDetails(self.backward, self._by_time, share), self._uses
        )

    def _allocate(self, width: int, work: int) -> tuple[list[layers.Layers], bool]:
        """Return the shards for this width and work, and whether they are smaller than was wanted.

        Short of memory, the layers and the trail shrink alike.
        """
        proof = self._proof
        size, words = self._net.before.shape
        labels = min(width * size, work // 100 + size) + 1
        shards = proof.resources.threads
        if shards > 1:
            worthwhile = min(width / _WIDTH_A_SHARD, work / size / _WORK_A_SHARD)
            worthwhile /= max(1e-9, proof.switches.effort_scale)
            shards = max(1, int(min(shards, width // 4, worthwhile)))
        wanted = width * layers.bytes_per_label(words) + labels * layers.STEP.itemsize
        room = proof.resources.affordable(wanted, "labels")
        given_width = min(_WIDEST, width * room // wanted)
        given_labels = min(_LONGEST_TRAIL, labels * room // wanted)
        has_deadlines = not self.table or self.table.clock != POSITION
        urgent = _URGENT if proof.switches.lookahead and has_deadlines else 0
        shard_width = max(1, given_width // shards)
        shard_trail = max(1, given_labels // shards)
        short = given_width < width or given_labels < labels
        return layers.allocate(shards, shard_width, shard_trail, words, urgent), short

    def _advance(self, goal: Goal, shards: list[layers.Layers], route: Ints, work: int) -> int:
        """Advance each shard by this much work, or to the next meeting, and return the phase."""
        jobs = [partial(loop.advance, goal, self.table, shard, route, work) for shard in shards]
        if len(jobs) == 1:
            return jobs[0]()
        progress = shards[0].all_progress
        few = progress["labels"].max() < _FEW_LABELS * self._proof.switches.effort_scale
        phases = [job() for job in jobs] if few else self._proof.resources.together(jobs)
        if phases[0] in loop.MEETINGS and len(set(phases)) == 1:
            progress["phase"] += 1
        return loop.OUT_OF_ROOM if loop.OUT_OF_ROOM in phases else min(phases)

    def _goal(self, most: int, mode: int, share: int) -> Goal:
        """Return the goal of a run that looks for routes that cost at most `most`."""
        start = int(self._net.earliest[self._net.source])
        if self._by_time and self.backward:  # the mirrored clock starts at the deadline
            start = max(start, -most)
            most = -start
        return Goal(
            net=self._net,
            completion=self._completion,
            start=start,
            by_time=self._by_time,
            cutoff=int(scaled(self._completion.scale, most)),
            beam=mode != EXACT,
            falling_cutoff=mode == FALLING_CUTOFF,
            dominance=self._proof.switches.dominance,
            multiplier=self._multiplier,
            nodes=self._nodes,
            share=share,
        )

    def _conclude(self, most: int, rank: int, refuted: bool) -> None:
        """Raise the proof's bound by what a run has shown.

        All labels below `rank` were followed. `refuted` says that no route costs at most `most`.
        """
        proof = self._proof
        if self._by_time == proof.by_time and not (self._by_time and self.backward):
            # Every better route runs through a label that was dropped, or that is still alive.
            proof.raise_bound(rank, self.grounds())
        elif refuted and self._by_time and (proof.by_time or most >= proof.ticks.horizon):
            # No route ends by `most`. If that is the horizon, there is none at all.
            proof.raise_bound(most + 1, self.grounds())

    def run(
        self,
        most: int,
        width: int,
        mode: int,
        effort: Effort = Effort(),
        share: int = WHOLE,
    ) -> SearchOutcome:
        """Look for the cheapest route that costs at most `most`, and offer it to the proof.

        With less than the WHOLE `share` it is half of a bidirectional search, and proves nothing by
        itself. A beam narrows as its effort is withdrawn.
        """
        proof = self._proof
        net = self._net
        size = len(self._net.earliest)
        if proof.complete:
            return SearchOutcome()
        goal = self._goal(most, mode, share)
        route = np.empty(size - 2, dtype=np.int64)
        shards, short = self._allocate(width, effort.work)
        progress = shards[0].all_progress
        count = len(shards)
        phase = loop.STARTING
        booked = 0
        work = 0
        # A shard gets a few more or fewer labels than it has made.
        width = shards[0].width if count == 1 else int(_SHARD_FILL * shards[0].width)
        try:
            while phase < loop.FINISHED and work < effort.work:
                proof.resources.checkpoint(work - booked)
                withdrawn = min(1, max(0, effort.withdrawn()))
                progress["width"] = max(1, int(width * (1 - withdrawn)))
                each = min(effort.work - work, batch(min(count, 3) * WORK_A_BATCH))
                phase = self._advance(goal, shards, route, each)
                booked = work
                work = sum(progress["work"].tolist())
            if phase == loop.FINISHED:
                proof.offer(net.original[route[::-1] if self.backward else route])
        finally:
            proof.stats["labels"] += sum(progress["made"].tolist())
            ended = phase in (loop.FINISHED, loop.DIED_OUT)
            dropped = min(progress["dropped"].tolist())
            floor = dropped if ended else min(progress["floor"].tolist())
            rank = min(most + 1, unscaled(self._completion.scale, floor))
            if share == WHOLE and phase != loop.STARTING:
                self._conclude(most, rank, phase == loop.DIED_OUT and dropped == FAR)
        if not proof.complete:
            proof.resources.checkpoint(work - booked)
        beginning = None
        if mode == BEAM and phase == loop.DIED_OUT and self.table:
            stops = net.original[layers.best_start(shards)]
            beginning = stops[::-1] if self.backward else stops
        return SearchOutcome(
            exact=ended and dropped == FAR,
            found=phase == loop.FINISHED,
            dropped=dropped,
            work=work,
            reached=rank if ended else 0,
            short_of_memory=short and (phase == loop.OUT_OF_ROOM or dropped < FAR),
            partial=beginning,
        )
