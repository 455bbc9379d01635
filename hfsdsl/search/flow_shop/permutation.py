"""The fast path for the makespan of one line, or of several side by side."""

from itertools import count
from random import Random

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.flow_shop.line_plans import BestPlan
from hfsdsl.search.flow_shop.line_shop import LineShop
from hfsdsl.search.kernels.flow_shop.iterated_greedy import (
    IteratedGreedy,
    fit_profile,
    go_to_best,
    iterate,
)
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import NEVER
from hfsdsl.search.native.memory import call

HOT, COLD, SOFTNESS = 0.12, 0.02, 0.5  # in mean step lengths
EFFORT = 1500  # places tried in a full run, for each triple of jobs
PROFILES = 6  # first jobs that are tried for a start


def search_line(shop: LineShop, elite: Elite, budget: Budget, random: Random) -> None:
    """Runs of iterated greedy that each start afresh, until the budget is over."""
    jobs, scale, best = shop.size, shop.mean_time, BestPlan(shop, elite)
    search = IteratedGreedy(
        rng=RandomStream.seeded(random.getrandbits(32)),
        lines=shop.lines,
        line_of=[shop.lines[0]] * jobs,
        removed=[0] * jobs,
        current=list(best.plan),
        best=list(best.plan),
        scratch=[0] * len(shop.routes[0]),
        softness=SOFTNESS * scale,
    )
    search = elite.ready_to_run(search)
    for run in count():
        search.best_length = NEVER
        if len(shop.lines) == 1:
            for first in _short_jobs(shop) if run == 0 else [random.randrange(jobs)]:
                if not budget.is_over:
                    call(fit_profile, search, first)
                    while search.removed_count:
                        call(iterate, search, 1)
        call(go_to_best, search, 0)
        for done, effort in budget.slices(EFFORT * jobs**3):
            search.temperature = cooled(HOT, COLD, done) * scale
            call(iterate, search, effort)
            if elite.is_offer_due:
                best.keep(search.best_length, search.best)
        best.keep(search.best_length, search.best)
        if budget.is_over:
            return


def _short_jobs(shop: LineShop) -> list[int]:
    """A line fills fastest behind a job that is short, above all at the front."""
    stages = len(shop.routes[0])
    jobs = sorted(shop.jobs, key=lambda job: sum((stages - n) * t for n, t in enumerate(job.times)))
    return [job.index for job in jobs[:PROFILES]]
