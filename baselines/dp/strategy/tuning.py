"""Every constant that steers `dp`, with what goes wrong if it is larger or smaller.

No value here can make a proof false. Work is counted in units of about a nanosecond. Each iteration
has a nominal amount of work, and a "share" of it is a factor, which may exceed 1. A bound's "gap"
is the distance from its value up to the most travel that a better route can have.
"""

from baselines.dp.bounds.cuts.relaxation import CutSettings
from baselines.dp.bounds.ng_routes.bound import NgSettings
from baselines.dp.bounds.ng_routes.subgradient import StepSizes
from baselines.dp.bounds.one_trees.bound import TreeSettings
from baselines.dp.bounds.potentials.annealing import Annealing
from baselines.dp.bounds.potentials.ascent import AscentSteps
from baselines.dp.bounds.potentials.bound import PotentialSettings

# --- Memory and time ---

# The share of the free memory that a solve may use if it is given no limit. Larger leaves too
# little for other programs; smaller narrows the searches.
SHARE_OF_FREE_MEMORY = 0.4
# The share that each purpose may take of the solve's memory, after what the bounds already hold.
# Larger crowds out the other purposes; smaller weakens that search or bound, or ends it early.
MEMORY_SHARES = {"labels": 0.95, "potentials": 0.5, "ng-routes": 0.25, "branches": 0.25}
# If no limit is given, a request for fewer bytes is granted without asking the system what is free.
# Larger may grant memory that is not there; smaller slows quick solves by the asking.
NEGLIGIBLE_BYTES = 30_000_000
# A solve ends after this many iterations that were short of memory and improved neither the bound
# nor the route. More waste time; fewer give up a last chance of progress.
MOST_STALLS = 2
# The share of the time left within which one ascent of the potentials must end. Larger leaves no
# time to use the bound; smaller hurries the ascent, which then ends lower.
BOUND_SHARE_OF_TIME = 0.8
# The pace that is assumed when a kernel that cannot pause is fitted into the time left. Higher may
# overrun the time limit; lower makes the kernel give up when it could have finished.
SLOWEST_WORK_A_SECOND = 2e8

# --- Preprocessing ---

# The most work for shortest paths. If they need more, they all count as 0. Larger delays the start
# on large instances; smaller leaves more instances with loose windows.
SHORTEST_PATH_WORK = 1_500_000_000
# The most work for symmetry breaking, which limits how many shared places are checked and whether
# visits are compared under `before`. Larger delays the search; smaller leaves symmetries in.
SYMMETRY_WORK = 300_000_000
# The most arcs on which ng-routes and thorough tightening are used. Larger takes time from the
# routes on large networks; smaller leaves more networks without a strong bound.
MOST_ARCS = 300_000
# A network with more than this share of all arcs is dense: its windows hardly bind, and ng-routes
# are slow. Higher waits for ng-routes where they are slow; lower passes them over where they pay.
DENSE = 0.55

# --- The iterations on travel ---

# The work for each node, and the labels in a layer, at which the first labelling gives up. It has
# only the simplest bound. Larger delays the other bounds; smaller misses quick proofs.
UNBOUNDED_WORK_A_STOP = 500_000
UNBOUNDED_WIDTH = 32_768
# The work of the first iteration. Each later one has twice the work of the one before. Larger
# overshoots easy proofs; smaller adds iterations that achieve little.
FIRST_WORK = 30_000_000
# The share of an iteration for the memetic search: (while a proof is out of reach, while it is in
# reach). Larger delays the proof; smaller leaves the bounds with a worse cutoff.
ROUTE_SHARE = 0.6, 0.33
# The incumbent is stale if it has had the same cost at the start of this many iterations in a row.
# More go on spending on a route that is already the best; fewer give up on routes too soon.
STALE_ITERATIONS = 3
# This multiplies the memetic search's share while the incumbent is stale. Larger wastes work if the
# incumbent is optimal; smaller finds a better route late if there is one.
STALE_SHARE = 0.35
# The share of an iteration for the potentials: (while a proof is out of reach, while it is in
# reach). Larger delays the attempts at the proof; smaller leaves them a lower bound to work with.
POTENTIAL_SHARE = 1.8, 1.5
# A proof is in reach if its estimated work is less than this many times the iteration's. Larger
# turns to labelling while that is hopeless; smaller goes on with routes and bounds for too long.
IN_REACH = 300
# The share of an iteration for each beam search, which sets its width. Larger takes time from the
# proof; smaller misses routes that the local search does not find either.
BEAM_SHARE = 0.1
# The work for completing a beam's partial route, as a share of the memetic search's work. Larger
# takes time from the main search; smaller drops a promising route before it is good.
REPAIR_SHARE = 1 / 6
# Beams and the completion of their routes run on one thread. So while the potentials lead, their
# work is divided by 1 + BEAM_YIELD * (threads - 1). Larger finds fewer routes; smaller leaves the
# other threads idle for longer.
BEAM_YIELD = 3
# While no route is known, beams are this many times as wide as usual. Larger wastes time where a
# first route is easy or there is none; smaller finds the first route later.
FIRST_ROUTE_WIDTHS = 8
# The share of an iteration for the probe: the search under potentials from which the work of a
# proof is estimated. Larger wastes work while no proof is near; smaller gives a poor estimate.
PROBE_SHARE = 0.25
# After the probe, labelling goes on if a proof seems to need at most this share of the iteration.
# Larger wastes searches that a better bound would spare; smaller puts off proofs that are near.
ATTEMPT_SHARE = 1.8
# Labelling gains most from threads, so ATTEMPT_SHARE is multiplied by 1 + ATTEMPT_GAIN * (threads -
# 1). Larger wastes more on searches that fail; smaller makes too little use of the threads.
ATTEMPT_GAIN = 2
# This multiplies the labelling's work once the bound that ranks its labels has settled. Larger
# takes time from the routes; smaller delays a proof that only labelling can still bring.
SETTLED_BOOST = 3
# An exact search under ng-routes gets the width at which its work pays for this many full layers,
# and gives up at a wider one. Larger gives up on searches that would have finished; smaller lets
# hopeless ones use up all their work.
WIDE_LAYERS = 4

# --- Attempts at the proof under potentials ---

# The second search of an attempt has this many times the work of the first. Larger makes the first
# too small to predict from; smaller nearly repeats the same search.
FIRST_GROWTH = 4
# Each later search has at most this many times the work of the one before. Larger overshoots the
# proof; smaller takes more searches to get there.
MOST_GROWTH = 12
# At the end of the time, another search is run only if it can have over this many times the work of
# the last. Larger forgoes a little more bound; smaller repeats nearly the same search.
LEAST_GROWTH = 1.3
# The next search is sized for this many times the estimated work of a proof. Larger takes more
# memory, which is all that unused width costs; with smaller, a search that just misses the proof
# has to start again.
WIDTH_TO_SPARE = 5
# This multiplies the estimated number of searches up to a proof, because later searches gain more
# than earlier ones. Higher puts off proofs that are near; lower tries more proofs that fail.
OPTIMISM = 0.7
# In that estimate, a search is taken to gain at least this share of how far the last one got above
# the potentials' bound. Higher tries more proofs that fail; lower lets one unlucky search put off
# the proof.
LEAST_GAIN = 0.12
# The backward search is left out for the rest of an attempt if it covers less of the gap than this
# many times what the forward one covers. Higher drops a backward search that helps; lower keeps one
# that adds little.
LEAST_BACKWARD_GAIN = 0.25
# How far the two directions' shares of the gap move from a half each (0) towards the split at which
# both would have got equally far (1). Higher overloads the direction with the larger share, whose
# work grows faster; lower leaves their work uneven.
TRUST_IN_BALANCE = 0.75
# When a search narrows so as to end before the time limit. The first pair is for a search that no
# other follows, and the second for one that another follows. Each is (start, halving), in shares of
# the time that is left when the search begins: the width halves at `start`, and again after each
# `halving`. Larger values risk being cut off, which proves nothing; smaller ones give up width, and
# so bound, without need.
NARROWING = (0.88, 0.025), (0.65, 0.05)

# --- The last iteration, which shares out the time that is left ---

# It begins when the time left is less than this many times what the iteration before took. Larger
# stakes all on one long ascent too early; smaller leaves too little time for that ascent.
LAST_ITERATION_WITHIN = 9
# The share of the work left for the potentials, or half of it if they have settled. Larger starves
# the search that uses the bound; smaller leaves the bound lower.
LAST_BOUND_SHARE = 0.33
# The potentials get no more work if a proof seems to need less than this share of the work left.
# Larger relies on an estimate that may be too low; smaller spends time on a bound that suffices.
LAST_PROOF_SHARE = 0.25
# The share of the work left for the probe that estimates the work of a proof. Larger takes time
# from the last searches; smaller gives a poor estimate.
LAST_PROBE_SHARE = 1 / 24
# A proof is hopeful if it seems to need less than LAST_HOPEFUL_WORK times the work left, and the
# incumbent is less than LAST_HOPEFUL_GAP above the bound, as a share of the bound. Larger values
# neglect the route for a proof that does not come; smaller ones give up proofs that would come.
LAST_HOPEFUL_WORK = 30
LAST_HOPEFUL_GAP = 0.04
# If a proof is not hopeful, a new memetic search and the beams get these shares of the last
# iteration's time. Larger values leave a lower bound; smaller ones leave a worse route.
LAST_MEMETIC_SHARE = 0.25
LAST_BEAM_SHARE = 0.04
# The share of the work left for which the last searches are sized: (if a proof is not hopeful, if
# it is). Wide searches run more slowly than the measured pace, but near a proof they leave much of
# their width unused. Larger forces them to narrow at the end; smaller leaves time unused.
LAST_SEARCH_SHARE = 0.75, 1.6
# The part of that work for the first of the two directions: (if a proof is not hopeful, if it is).
# Larger starves the second, and the lower of their bounds counts; smaller lowers the chance that
# the first finishes its half of a proof.
LAST_FIRST_SEARCH = 0.5, 0.65
# The beams are sized as for iterations of these amounts of work, in turn, because each width finds
# other routes. Larger values allow fewer beams; smaller ones make beams too narrow to find much.
LAST_BEAM_WORK = [10**8 * times for times in (2, 6, 3, 9, 4)]
# The work for completing one beam's route, and the unit in which the memetic search works between
# looks at its share of the time. Larger allows fewer beams; smaller drops their routes too soon.
LAST_REPAIR_WORK = 50_000_000

# --- Makespan and duration ---

# The width of the first beams for the makespan. Larger overshoots easy proofs; smaller adds
# iterations that achieve little.
FIRST_BEAM_WIDTH = 4
# This many iterations use beams alone, before the memetic search and the bounds join in. More delay
# those where they are needed; fewer slow down proofs that beams alone would give quickly.
NARROW_ITERATIONS = 3
# The first deadline that is probed from below lies bound / FIRST_STEP_DIVISOR above the bound.
# Larger takes more probes to get near the optimum; smaller begins with probes too hard to decide.
FIRST_STEP_DIVISOR = 4096
# The beams widen after this many probes that neither found a route nor showed that there is none.
# More waste time at a width that is too small; fewer forgo bound that this width could prove.
UNDECIDED_PROBES = 3
# If the forward beam gets further than a backward probe, one forward beam of this many times the
# width replaces the other probes. Larger takes time from the bounds; smaller delays the proof.
FORWARD_WIDTHS = 5
# Bounds on the travel are used for the makespan, or for the duration, if the incumbent spends more
# than this share of it on travel and service. Higher forgoes bounds that would help; lower spends
# time on bounds that the waiting makes useless.
BUSY_MAKESPAN = 0.85
BUSY_DURATION = 0.95
# If the route never waits, an interval of departures is asked for its least travel when trimming it
# would take more than this many proofs of makespan. Larger runs many such proofs that each gain
# little; smaller runs the harder proof of travel where a few of them would do.
STEPS_WORTH_A_TRAVEL_PROOF = 32
# On a dense network of more nodes than this, the proof of a duration begins with a memetic search.
# Larger leaves hard instances without a first cutoff; smaller costs small ones more than it saves.
QUICK_DURATION_NODES = 20
# The work of that memetic search. Larger delays the proof; smaller gives it a worse cutoff.
DURATION_ROUTE_WORK = 60_000_000

# --- Routes ---

# With more nodes than this, and windows that imply no order, a greedy route is built first. Larger
# leaves more instances without an early answer; smaller slows the start of quick solves.
GREEDY_NODES = 200
# The size of the memetic search's population at first, and after its restart in the last iteration.
# Larger ones are slower to reach a good route; smaller ones get stuck short of the best more often.
FIRST_POPULATION = 3
LAST_POPULATION = 6
# A side search from a beam's route goes on if it has come below this many times the incumbent's
# cost. Larger takes time from the main search; smaller drops routes that would have become best.
PROMISING = 1.01
# With at least this much work, the memetic search runs on a thread of its own, beside the bounds.
# Larger makes the bounds wait for it more often; smaller more often leaves them the old cutoff,
# since they get its route only afterwards.
ASIDE_WORK = 30_000_000
# The most stops in each piece of a double-bridge kick. Larger kicks take longer to repair; smaller
# ones fail to leave a local optimum.
KICK_STOPS = 30

# --- Sharing the work between the bounds ---

# A bound leads another if its gap is less than this share of the other's. Higher follows a leader
# that may be the wrong one; lower is slow to follow the right one.
CLEAR_LEAD = 0.8
# The ng-routes are dropped if their gap is over this many times that of the potentials: (on a
# sparse network, on a dense one). Larger wastes time on them; smaller drops them where they would
# have caught up.
DECISIVE_LEAD = 3, 2
# Before they are dropped for that reason, the ng-routes get this many subgradient steps. More waste
# time on them; fewer judge them before they have risen.
FAIR_NG_STEPS = 15
# On a dense network of more nodes than this, those steps are not waited for. Larger waits for steps
# that are very slow; smaller drops the ng-routes untried where a trial would be cheap.
SLOW_NG_NODES = 64
# With windows and hardly any pairs, ng-routes start far behind and yet often end ahead. There they
# keep their full share for this many steps. Anywhere, those that are still behind after so many get
# only SHARE_WHEN_SETTLED. More waste time on them; fewer cut them short before they catch up.
AMPLE_NG_STEPS = 100
# That patience needs at least this share of the stops to have a window. Higher denies it to
# ng-routes that would catch up; lower grants it where the windows are too few to help them.
SOME_WINDOWS = 0.2
# Where branch and cut suits the instance, that patience also waits until the other bounds have
# thinned the network to this many arcs. Larger spends time on slow steps; smaller holds back
# ng-routes that would be quick enough.
QUICK_NG_ARCS = 6000
# On a sparse network, the potentials begin once they are offered this much work for each node.
# Larger starts them late where they are needed; smaller slows proofs that ng-routes give cheaply.
NG_HEAD_START = 1_500_000
# On a dense network of up to SMALL_NODES, they begin once they are offered this much work in all.
# On a larger one they begin at once. Larger starts them late; smaller slows cheap proofs.
DENSE_NG_HEAD_START = 60_000_000
# Up to this many nodes, ng-routes get that head start, and branch and cut is not used if windows
# bind. Larger holds back potentials and cuts where they are needed; smaller slows cheap proofs.
SMALL_NODES = 48
# This multiplies the work of the potentials or the ng-routes while they are behind another bound.
# Larger takes time from the leader; smaller leaves them little chance to catch up.
SHARE_WHEN_BEHIND = 1 / 3
# The ng-routes run on one thread. So while the potentials lead, their work is divided by 1 +
# NG_YIELD * (threads - 1). Larger leaves them little chance to catch up; smaller leaves the other
# threads idle for longer.
NG_YIELD = 3
# This multiplies the work of the ng-routes once they have settled, or are still behind after
# AMPLE_NG_STEPS. Larger wastes time on them; smaller gives up the last of their gain.
SHARE_WHEN_SETTLED = 1 / 16

# --- TSP instances ---

# An instance has hardly any pairs if it has at least this many nodes for each. Larger denies
# 1-trees and cuts to instances that they would prove; with smaller, pairs mislead them too often.
NODES_A_PAIR = 25
# Branching on edges begins only if the 1-tree bound is within this share of the incumbent. Larger
# wastes branching where something other than travel shapes the route; smaller forgoes proofs.
TSP_GAP = 0.1
# That branching ends after this many trees that were paths and yet did not close their branch, as
# when they break a rule. More waste time where the rules matter; fewer give up proofs too soon.
MOST_FALSE_PATHS = 20
# The most nodes for branching on edges. Larger takes time from the route for a proof that is
# unlikely; smaller forgoes proofs.
MOST_BRANCHING_NODES = 500
ONE_TREES = TreeSettings(
    # How many of each node's shortest edges the ascent uses, in successive tries. More make its
    # steps slower; fewer give multipliers that are poor on the whole graph.
    nearest=(6, 15, 40),
    # The next try follows if the bound on those edges exceeds the true bound by this share or more.
    # Higher accepts poor multipliers; lower goes on to slower steps without need.
    most_illusion=0.03,
    # The rough and the fine ascent at the root. Each is (first step size, last step size, number of
    # steps), with sizes in mean edges. Longer steps overshoot, and shorter ones do not get far.
    # More steps take longer, and fewer leave the bound lower.
    root_steps=((0.5, 0.02, 80), (0.1, 0.001, 120)),
    # The ascent in each branch, in the same form. More steps make each branch slower; fewer leave
    # lower bounds, and so more branches.
    branch_steps=(0.1, 0.004, 40),
)

# --- Branch and cut ---

# The most nodes for branch and cut. Larger takes time from the route for programs that are too
# slow; smaller leaves large instances without this bound.
MOST_CUT_NODES = 1000
# The largest share of stops with a window for branch and cut. Higher uses it where its bound is too
# weak to pay; lower forgoes it where it would lead.
MOST_WINDOWS = 0.5
# If more than the route's length matters, branch and cut begins once an iteration has this much
# work. Larger delays it where it is needed; smaller slows proofs that labelling gives cheaply.
CUT_HEAD_START = 100_000_000
# Its share of an iteration if hardly anything but the route's length matters. Larger takes time
# from the routes; smaller delays the proof.
CUT_SHARE_ALONE = 3
# Its share while it has got further than the labelling and the ng-routes. Larger leaves the
# labelling little chance to overtake it; smaller delays the proof.
CUT_SHARE_WHEN_AHEAD = 3
# Its share while another bound leads it, or while it branches without being ahead. Larger takes
# time from the labelling; smaller leaves it little chance to catch up.
CUT_SHARE_WHEN_BEHIND = 0.25
# Once it branches, it gets no work while another bound's gap is less than this share of its own.
# Higher gives up on it too soon; lower wastes time on branches that get nowhere.
CUTS_LOST = 0.7
# Each pair of values here is (at the root, in the branches below it).
CUTS = CutSettings(
    # The first program has about this many of the cheapest arcs into and out of each node. More
    # make each solve slower; fewer take more rounds of pricing to add the missing ones.
    first_arcs=5,
    # A cut is added only if the flow violates it by this much. Higher leaves the bound lower; lower
    # adds many rows that gain little.
    violation=(0.01, 0.1),
    # Cutting gives way to branching when the last `gain_within` solves have gained less than this
    # share of the gap. Higher makes more branches; lower makes each branch slower.
    least_gain=(0.01, 0.02),
    # The number of solves over which that gain is measured. More make each branch slower; fewer
    # branch at the first lull, and so make more branches.
    gain_within=(5, 2),
    # The most zero-half cuts that are added at once. More make each solve slower; fewer take more
    # solves.
    zero_half_cuts=(20, 10),
    # A cut is removed after it has been slack for this many solves. More keep the programs large;
    # fewer remove cuts that must then be found again.
    idle_solves=5,
    # The number of edges or arcs that strong branching tries. More make each branch slower; fewer
    # choose worse, and so make more branches.
    candidates=6,
    # The simplex iterations for each half of such a trial. More make each branch slower; fewer
    # judge the candidates badly, and so make more branches.
    trial_iterations=30,
)

# --- ng-routes ---

NG_ROUTES = NgSettings(
    # The most ng-paths that one pricing may store. More take more memory; with fewer, the pricing
    # gives up on large neighbourhoods and networks.
    most_paths=1_000_000,
    # The most work for one pricing. More loses time in negative cycles; with less, the pricing
    # gives up on large neighbourhoods and networks.
    most_work=150_000_000,
    # The relaxed clock has up to this many distinct times for each node of the network. More make
    # more paths; fewer round the times down further, which lowers the bound.
    times_a_stop=64,
    # The count of stops replaces the time as the clock if the mean window is over `wide_windows` of
    # the day, and the day is over `loose_clock` times a route's travel and service. Higher values
    # keep the time where it cannot stop cycles; lower ones ignore windows that would raise the
    # bound.
    wide_windows=0.8,
    loose_clock=1.5,
    # Each node starts with this many nearest neighbours. More leave less room for those that cycles
    # call for later; fewer give a lower bound at first.
    first_neighbours=4,
    # The neighbourhoods begin to grow after this many subgradient steps. More leave cycles in for
    # longer; fewer spend neighbours on cycles that only poor multipliers cause.
    steps_before_learning=0,
    # The longest cycle that is forbidden grows by one stop in this many steps. More leave long
    # cycles in for longer; fewer spend neighbours on them while the multipliers are still poor.
    steps_a_cycle_stop=4,
    # Filing the suffixes in buckets of time may take one look at a path for this much work of the
    # ascent. Higher gives coarser buckets, which slow the labelling; lower delays its start.
    work_a_look=100,
    # The most stops in a cycle that is ever forbidden. More use up the neighbourhoods; fewer leave
    # cycles that lower the bound.
    longest_cycle=12,
    step_sizes=StepSizes(
        # The first step size of the subgradient ascent. Larger overshoots; smaller rises slowly.
        first=0.4,
        # The bound has settled once the step size is below this. Higher gives up the last of its
        # gain; lower spends time on steps that gain little.
        settled=0.03,
        # After `failures` steps in a row without a better bound, the step size is multiplied by
        # `cut`. Higher values keep long steps after they have ceased to gain; lower ones settle
        # before the bound is high.
        failures=5,
        cut=0.7,
    ),
)
# Up to this many nodes, SMALL_NG_ROUTES is used: (on asymmetric times, on symmetric ones). Larger
# delays the neighbours where they are needed; smaller lets early neighbours slow quick proofs.
SMALL_NG_NODES = 32, 64
# These settings let the neighbourhoods grow later and more slowly. See the two fields above.
SMALL_NG_ROUTES = NG_ROUTES._replace(steps_before_learning=10, steps_a_cycle_stop=15)

# --- Potentials ---

POTENTIALS = PotentialSettings(
    # If the last opening is this many times the busy time, the clock OPENING is tried in place of
    # POSITION. Lower, and busy days lose their positions; higher, and idle days their openings.
    mostly_waits=1.5,
    # If all loads together are this many times the capacity, states are not split by position.
    # Lower loses a clock that would tell; higher spends states that the stop before needs more.
    tight_capacity=3,
    # The steps on one state for each node, before any is split. With fewer, the slow steps on finer
    # states must do the same work; with more, quick proofs wait longer for those states.
    coarse_steps=360,
    # The states are as many as let an effort pay for this many steps. Fewer leave the ascent far
    # from converged; more leave the states too coarse.
    steps_an_ascent=330,
    # Each node gets up to this many spans of the clock before any span is split by the previous
    # stop. More leave fewer states for that split; fewer leave the clock too coarse.
    first_spans=12,
    # Below this relative gap, an ascent starts colder in proportion. Higher makes wide gaps explore
    # too little; lower lets warm steps undo a bound that is nearly a proof.
    warm_gap=0.05,
    # A previous stop gets a state of its own in a span only if more flow than this comes from it.
    # Lower makes states that are seldom used; higher pools routes that differ.
    least_flow=0.008,
    # The bound has settled once an ascent closes less than this share of the gap. Lower takes time
    # from the labelling; higher gives up the last of the bound's gain.
    least_gain=0.1,
    # A new ascent needs this many times the effort of the last. Lower repeats nearly the same
    # ascent; higher skips some that would gain.
    least_growth=1.3,
    # Each thread needs this many states. With fewer, the threads spend their time waiting for
    # each other; with more, threads that would help stay idle.
    states_a_thread=300,
    annealing=Annealing(
        # Temperatures, in mean arcs: the first, the first on inherited potentials, and the last.
        # Warm steps explore but forget what is known. Cold ones give the bound, but move slowly.
        first=0.5,
        again=0.16,
        last=0.001,
        # The temperature of the flows that choose new states. Warmer spends states on moves that
        # good routes do not make; colder leaves too few candidates.
        split=0.05,
        # The fewest and the most steps of one ascent, whatever its effort. With lower values it
        # does not converge; with higher ones it overruns a small effort, or wastes a large one.
        fewest_steps=20,
        most_steps=3000,
        # Every move is priced once in so many steps. Rarer checks let an ascent diverge unseen, and
        # more frequent ones take most of its time.
        steps_a_check=48,
        # An ascent has diverged if its bound falls by this many temperatures a node. Lower mistakes
        # the usual swings for that; higher notices it too late.
        divergence=3.0,
        # It then divides its step size by this. Lower may diverge again; higher crawls.
        damping=1.2,
        # A label's rank includes the least reduced costs of this many further moves. More take
        # longer to prepare; fewer give lower ranks, and so more labels.
        lookahead=12,
    ),
    steps=AscentSteps(
        # A move gets no flow if its price is this many temperatures above the cheapest into its
        # node. Higher makes each step slower; lower makes the gradient less accurate.
        flow_range=5.0,
        # A dearer move goes unpriced for this many steps for each further temperature. Higher lets
        # moves grow cheap unseen; lower spends time on pricing moves that get no flow.
        skip_rate=0.85,
        # The most steps for which a move goes unpriced. With more, moves can grow very cheap
        # unseen; with fewer, time goes to moves that are far too dear.
        longest_skip=80,
        # How sharply a move's flow goes to the cheaper status of each job, and to the cheaper time.
        # Higher makes the gradient jump between steps; lower makes it less true to the real prices.
        sharpness=4.0,
        # The share of its momentum that a step loses: (at first, at last). Higher makes the ascent
        # slow; lower makes it overshoot.
        friction=(0.008, 0.001),
        # Between those two limits, the friction is friction_steps / the step's number. Higher keeps
        # the ascent slow for longer; lower makes it overshoot early on.
        friction_steps=0.6,
        # The step sizes of a state's weights, base and slope, in temperatures. Larger ones
        # overshoot and may diverge; smaller ones converge slowly.
        weight_step=0.3,
        base_step=0.7,
        slope_step=1.0,
        # The weights of jobs whose status is in doubt move together, so their step is divided by 1
        # + doubt / jobs_in_doubt. The doubt is the sum of p * (1 - p) over a state's weights, where
        # p is the share of its flow with that status. Higher overshoots; lower converges slowly.
        jobs_in_doubt=8.0,
        # The most speed that a base carries over from one step to the next. Higher lets a state run
        # away while its moves go unpriced; lower converges slowly.
        top_speed=0.5,
        # A state's imbalance is divided by its usual flow plus this. Higher hardly moves the states
        # that are seldom used; lower lets them diverge.
        least_flow=0.002,
        # With more jobs than this, that `least_flow` is multiplied by (jobs / few_jobs)**2. Higher
        # lets seldom used states diverge on large instances; lower hardly moves them.
        few_jobs=40,
    ),
)
