"""The fast path for tardiness, flow time and earliness on one line, or on several side by side."""

from random import Random
from statistics import fmean
from time import monotonic

from hfsdsl.budget import Budget, Share
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.flow_shop.line_plans import BestPlan
from hfsdsl.search.flow_shop.line_shop import LineShop
from hfsdsl.search.flow_shop.passing import search_passing
from hfsdsl.search.kernels.flow_shop.beam_search import Beam, Child, Node, grow_beam
from hfsdsl.search.kernels.flow_shop.line_annealing import (
    LineAnnealing,
    Place,
    accept_trial,
    anneal_lines,
)
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import FREES, NEVER
from hfsdsl.search.native.memory import call

HOT, COLD = 4.5, 0.25  # in what it costs to delay one job by a mean step
WARM = 0.6  # for a plan that is good already
EFFORT = 1500  # jobs timed in a full run, for each triple of jobs
IDLE_WEIGHT, WORK_WEIGHT, EARLY_WEIGHT = 1.0, 0.15, 6.0
MOST_BEAM_ENTRIES = 600_000  # its width times the number of jobs and stages
WIDENING = 4
MOST_PENALTY = 64  # against the first; it doubles after each run that ends past a deadline


def search_sums(shop: LineShop, elite: Elite, budget: Budget, random: Random) -> None:
    """Looks for the best order of whole jobs and then, where there are buffers, lets jobs pass."""
    best, line = BestPlan(shop, elite), shop.lines[0]
    has_buffers = set(line.holds) == {FREES} and not line.is_no_wait
    may_pass = has_buffers and len(shop.lines) == 1 and len(line.holds) > 2
    passing = min(Share.PASSING_PER_STAGE * len(line.holds), Share.PASSING) if may_pass else 0
    passing /= 2 if _is_flow_time(shop) else 1  # a beam search makes better use of the time
    _search_orders(shop, elite, budget.share(1 - passing), random, best)
    if may_pass and best.cost > 0 and not budget.is_over:
        search_passing(shop, elite, budget, random, best.plan)


def _search_orders(
    shop: LineShop, elite: Elite, budget: Budget, random: Random, best: BestPlan
) -> None:
    """Anneals until the budget is over or nothing costs anything; flow time from a beam search."""
    search = elite.ready_to_run(_annealing(shop, best.plan, random))
    scale = shop.delay_cost

    def go_to(plan: list[int]) -> None:
        search.trial[:] = plan
        call(accept_trial, search, 0)
        best.keep(search.best_cost, search.best)

    go_to(best.plan)
    hot = HOT
    if _is_flow_time(shop):
        beams, width = budget.share(Share.BEAM_SEARCH), 1
        while width <= min(MOST_BEAM_ENTRIES / (shop.size + len(search.scratch)), shop.size**3):
            began = monotonic()
            if plan := beam_search(shop, elite, beams, width):
                go_to(plan)
                hot = WARM
            if beams.seconds <= WIDENING * (monotonic() - began):
                break
            width *= WIDENING
    while not budget.is_over and best.cost > 0:
        go_to(best.plan)
        for done, effort in budget.slices(EFFORT * shop.size**3):
            search.temperature = cooled(hot, COLD, done) * scale
            call(anneal_lines, search, effort)
            if elite.is_offer_due or search.best_cost == 0:
                best.keep(search.best_cost, search.best)
            if best.cost == 0:
                return
        best.keep(search.best_cost, search.best)
        if search.places[len(best.plan)].is_missed:
            search.penalty = min(2 * search.penalty, MOST_PENALTY * shop.penalty)
        hot = HOT * 2 ** random.uniform(-2, 1)


def _annealing(shop: LineShop, plan: list[int], random: Random) -> LineAnnealing:
    edge, stages = shop.lines[0].jobs[-1], len(shop.routes[0])
    return LineAnnealing(
        rng=RandomStream.seeded(random.getrandbits(32)),
        lines=shop.lines,
        plan=list(plan),
        trial=list(plan),
        best=list(plan),
        places=[Place(edge, [0] * stages) for _ in range(len(plan) + 1)],
        scratch=[0] * stages,
        penalty=shop.penalty,
        has_release_dates=len({job.earliest for job in shop.jobs}) > 1,
    )


def _is_flow_time(shop: LineShop) -> bool:
    dates = {(job.earliest, job.due, job.deadline) for job in shop.jobs}
    return len(shop.lines) == 1 and dates == {(shop.jobs[0].earliest, 0, NEVER)}


def beam_search(shop: LineShop, elite: Elite, budget: Budget, width: int) -> list[int] | None:
    """The best order that a beam of this width finds, or None if the time runs out."""
    jobs, stages = shop.jobs, len(shop.routes[0])
    plan, weight = list(range(shop.size + 1)), sum(job.weight for job in jobs)
    nodes = [Node(list(plan), [0] * stages, weight) for _ in range(2 * width)]
    beam = Beam(
        line=shop.lines[0],
        nodes=nodes[:width],
        spare=nodes[width:],
        children=[Child() for _ in range(width)],
        work=[WORK_WEIGHT * fmean(job.times) for job in jobs],
        idle_weight=IDLE_WEIGHT / sum(2 * stages - stage for stage in range(stages)),
        early_weight=EARLY_WEIGHT,
    )
    beam = elite.ready_to_run(beam)
    for _, effort in budget.slices(width * shop.size**2):
        if (best := call(grow_beam, beam, effort)) >= 0:
            return list(beam.nodes[best].plan)
    return None
