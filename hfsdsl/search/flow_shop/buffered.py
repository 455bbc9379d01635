"""The fast paths for shops with buffers between all their stages."""

from heapq import heapreplace
from random import Random

from hfsdsl.budget import Budget, Share
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealing.annealer import Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.encoding.encoded_problem import paired
from hfsdsl.search.encoding.initial_solutions import on_units
from hfsdsl.search.flow_shop.recognition import Textbook
from hfsdsl.search.kernels.flow_shop.entry_order import Dispatch, anneal_order
from hfsdsl.search.kernels.flow_shop.stage_annealing import (
    UNABLE,
    MachineSequence,
    StageSequences,
    sweep_stages,
)
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import BY_STEP, Unit
from hfsdsl.search.native.memory import call

# In mean step lengths; the temperatures of single stages in their squares.
ORDER_HOT, ORDER_COLD = 0.06, 0.01
STAGE_HOT, STAGE_COLD = 0.016, 0.002
WIDE_MARGIN, NARROW_MARGIN = 1.0, 0.3
ORDER_EFFORT, STAGE_EFFORT = 100, 4  # moves, and visits to each stage, for each pair of jobs

Sequences = list[list[int]]  # the jobs of each unit


def search_classic(shop: Textbook, elite: Elite, budget: Budget, random: Random) -> None:
    """Anneals the order of entry, and then stage by stage."""
    while not budget.is_over:
        job_orders = _by_order(shop, elite, budget.share(Share.ENTRY_ORDER), random)
        _keep(shop, elite, job_orders)
        _anneal_stages(shop, elite, budget, random, job_orders)


def search_by_stage(shop: Textbook, elite: Elite, budget: Budget, random: Random) -> None:
    """Anneals each stage of the best plan that anyone has, again and again."""
    while not budget.is_over and (plan := elite.exchange.best()):
        _anneal_stages(shop, elite, budget, random, _sequences_in(shop, plan))


def _sequences_in(shop: Textbook, plan: Plan) -> Sequences:
    stays: list[list[tuple[int, int, int]]] = [[] for _ in shop.times]
    for jobs, batches in paired(shop.encoded, plan):
        for job, batch in zip(jobs, batches, strict=True):
            for step in batch.steps:
                stays[shop.encoded.units[step.unit]].append((step.start, step.end, job.index))
    return [[job for *_, job in sorted(each)] for each in stays]


def _anneal_stages(
    shop: Textbook, elite: Elite, budget: Budget, random: Random, job_orders: Sequences
) -> None:
    if budget.is_over:
        return
    sequences = elite.ready_to_run(_sequences_of(shop, job_orders, random))
    in_unit_order = [machine for stage in sequences.stages for machine in stage]
    scale, kept = shop.mean_time, None

    def keep_if_shorter() -> None:
        nonlocal kept
        if sequences.best_length != kept:
            kept = sequences.best_length
            _keep(
                shop, elite, [list(machine.best)[: machine.best_count] for machine in in_unit_order]
            )

    effort = STAGE_EFFORT * len(shop.jobs) ** 2 * len(shop.stages)
    for done, visits in budget.slices(effort):
        sequences.temperature = cooled(STAGE_HOT, STAGE_COLD, done) * scale**2
        sequences.margin = int(cooled(WIDE_MARGIN, NARROW_MARGIN, done) * scale) + 1
        call(sweep_stages, sequences, visits)
        if elite.is_offer_due:
            keep_if_shorter()
    keep_if_shorter()


def _keep(shop: Textbook, elite: Elite, job_orders: Sequences) -> None:
    start = on_units(shop.encoded, elite.annealer().first, job_orders)
    elite.keep_start(start, Style(reading=BY_STEP))


def _by_order(shop: Textbook, elite: Elite, budget: Budget, random: Random) -> Sequences:
    stages, jobs = shop.stages, len(shop.jobs)
    times = [[time or 0 for time in shop.times[units[0].index]] for units in stages]
    order = _peaked(times)
    dispatch = Dispatch(
        rng=RandomStream.seeded(random.getrandbits(32)),
        times=times,
        machines=[len(units) for units in stages],
        order=order,
        best=list(order),
        arrivals=[0] * jobs,
        free=[0] * (max(map(len, stages)) + 1),
    )
    dispatch, scale = elite.ready_to_run(dispatch), shop.mean_time
    for done, moves in budget.slices(ORDER_EFFORT * jobs**2):
        dispatch.temperature = cooled(ORDER_HOT, ORDER_COLD, done) * scale
        call(anneal_order, dispatch, moves)
    return _served(stages, times, list(dispatch.best))


def _peaked(times: list[list[int]]) -> list[int]:
    """Johnson's rule on the front and the back of the shop, which fills and empties it fast."""

    def place(job: int) -> tuple[bool, int]:
        front = sum((len(times) - 1 - stage) * row[job] for stage, row in enumerate(times))
        back = sum(stage * row[job] for stage, row in enumerate(times))
        return (False, front) if front < back else (True, -back)

    return sorted(range(len(times[0])), key=place)


def _served(stages: list[list[Unit]], times: list[list[int]], order: list[int]) -> Sequences:
    """The sequences that the kernel's rule gives."""
    job_orders: Sequences = [[] for units in stages for _ in units]
    arrivals = [(0, job) for job in order]
    for units, row in zip(stages, times, strict=True):
        free, ends = [(0, unit.index) for unit in units], []
        for arrival, job in arrivals:
            end, unit = max(arrival, free[0][0]) + row[job], free[0][1]
            heapreplace(free, (end, unit))
            job_orders[unit].append(job)
            ends.append((end, job))
        arrivals = sorted(ends)
    return job_orders


def _sequences_of(shop: Textbook, job_orders: Sequences, random: Random) -> StageSequences:
    empty, size = len(shop.jobs), len(shop.jobs) + 2
    width = len(shop.encoded.products) + 1
    products = [*(job.product for job in shop.jobs), width - 1]
    kinds: dict[object, int] = {}

    def machine_of(unit: Unit) -> MachineSequence:
        times = [*(UNABLE if time is None else time for time in shop.times[unit.index]), 0]
        has_table = unit.setups.cells or unit.opens
        setups = [cell for row in shop.setups(unit) for cell in row] if has_table else []
        jobs = job_orders[unit.index]
        return MachineSequence(
            times=times,
            setups=setups,
            kind=kinds.setdefault((tuple(times), tuple(setups)), len(kinds)),
            jobs=[empty, *jobs, *[empty] * (size - len(jobs) - 1)],
            count=len(jobs),
            ends=[0] * size,
            prices=[0.0] * size,
            best=jobs + [0] * (size - len(jobs)),
            best_count=len(jobs),
        )

    return StageSequences(
        rng=RandomStream.seeded(random.getrandbits(32)),
        stages=[[machine_of(unit) for unit in units] for units in shop.stages],
        rows=[product * width for product in products],
        columns=products,
        heads=[*(job.earliest for job in shop.jobs), 0],
        tails=[0] * (empty + 1),
        arrivals=[0] * (empty + 1),
        rests=[[0] * (empty + 1) for _ in shop.stages],
        paths=[0] * (empty + 1),
        piece=[0] * size,
        spliced=[0] * size,
        other_spliced=[0] * size,
    )
