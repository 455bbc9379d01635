"""The fast path for a line with one unit in each stage."""

from itertools import count
from random import Random

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.annealer import Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.encoding.initial_solutions import Start
from hfsdsl.search.flow_shop.recognition import Textbook
from hfsdsl.search.kernels.flow_shop.iterated_greedy import Line, LineJob, fit_profile, iterate
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.shop import FREES, NEVER
from hfsdsl.search.native.memory import call

HOT, COLD = 0.12, 0.02  # in mean step lengths
EFFORT = 1500  # places tried in a full run, for each triple of jobs
PROFILES = 6  # first jobs that are tried for a start


def search_line(shop: Textbook, elite: Elite, budget: Budget, random: Random) -> None:
    """Runs that each start afresh, until the budget is over."""
    jobs, mean_time = len(shop.jobs), shop.mean_time
    line = elite.ready_to_run(_line_of(shop, random.getrandbits(32)))
    shortest = NEVER

    def keep_if_shorter() -> None:
        nonlocal shortest
        if line.best_length < shortest:
            shortest = line.best_length
            steps = [shop.jobs[job.index].steps[-1].index for job in list(line.best)[1:-1]]
            elite.keep_start(Start(elite.annealer().first.choices, steps), Style())

    for run in count():
        line.best_length = NEVER
        for first in range(PROFILES) if run == 0 else [random.randrange(jobs)]:
            if not budget.is_over:
                line.current_length = NEVER
                call(fit_profile, line, first % jobs)
                while line.removed_count:
                    call(iterate, line, 1)
        for place, job in enumerate(line.best):
            line.order[place] = line.current[place] = job
        line.fresh_heads, line.fresh_tails = 0, jobs + 1
        line.length = line.current_length = line.best_length
        for done, effort in budget.slices(EFFORT * jobs**3):
            line.temperature = cooled(HOT, COLD, done) * mean_time
            call(iterate, line, effort)
            if elite.is_offer_due:
                keep_if_shorter()
        keep_if_shorter()
        if budget.is_over:
            return


def _line_of(shop: Textbook, seed: int) -> Line:
    units, products = [unit for (unit,) in shop.stages], len(shop.encoded.products)
    if any(unit.setups.cells for unit in units):
        tables = zip(*map(shop.setups, units), strict=True)
        setups = [[list(cell) for cell in zip(*rows, strict=True)] for rows in tables]
    else:
        nothing, opens = [0] * len(units), [unit.opens for unit in units]
        setups = [[nothing] * (products + 1)] * products + [[opens] * products + [nothing]]

    def job_of(index: int, product: int) -> LineJob:
        times = [shop.times[unit.index][index] or 0 for unit in units]
        return LineJob(index, product, times, setups[product], [0] * len(units), [0] * len(units))

    # A line fills fastest behind a job that is short, above all at the front.
    jobs = sorted(
        (job_of(job.index, job.product) for job in shop.jobs),
        key=lambda job: sum((len(units) - stage) * time for stage, time in enumerate(job.times)),
    )
    edge = job_of(0, products)
    order = [edge, *jobs, edge]
    return Line(
        rng=RandomStream.seeded(seed),
        holds=[*(unit.hold for unit in units[:-1]), FREES],
        jobs=jobs,
        trial=job_of(0, products),
        order=order,
        removed=list(jobs),
        current=list(order),
        best=list(order),
    )
