"""Points to search from: a shop's own first choices, or those that lead to a given plan."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from hfsdsl.plant.concepts.duties import crew_size
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.measure import setup_seconds
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.search.encoding.demand.bridges import with_bridges
from hfsdsl.search.encoding.demand.first_sequence import with_suppliers
from hfsdsl.search.encoding.encoded_problem import EncodedProblem, paired
from hfsdsl.search.kernels.records.shop import (
    ANY,
    BY_STEP,
    FREES,
    NEVER,
    NOTHING,
    WHOLE,
    Job,
    Order,
    RouteGraph,
    RouteNode,
)
from hfsdsl.search.kernels.search_state import (
    JOB_CHOICES,
    STEP_CHOICES,
    choice_count,
    place_of,
    save_job,
)
from hfsdsl.search.kernels.timetabling.changeovers import setup_length


@dataclass(frozen=True)
class Start:
    """A solution as plain lists, from which a run can start."""

    choices: list[int]  # as `save_job` lays them out
    sequence: list[int]  # of steps, by index


def first_start(encoded: EncodedProblem) -> Start:
    """For a shop that no search has changed yet."""
    shop = encoded.shop
    choices = [0] * (JOB_CHOICES * len(shop.jobs) + STEP_CHOICES * len(shop.steps))
    for job in shop.jobs:
        save_job(job, choices)
    return Start(choices + shop.ranking, [step.index for step in shop.sequence[: len(shop.jobs)]])


def with_sizes(start: Start, is_used: Mapping[Job, bool]) -> Start:
    """Each of these jobs at its largest, or left out."""
    choices = list(start.choices)
    for job, used in is_used.items():
        largest = job.graphs[-1]
        choices[place_of(job) : place_of(job) + 3] = largest.index, largest.high, used
    return Start(choices, start.sequence)


def unpinned(encoded: EncodedProblem, start: Start) -> Start:
    """With all units and crews left to the greedy rules."""
    return _freed(encoded, with_free_crews(encoded, start), 0)


def with_free_crews(encoded: EncodedProblem, start: Start) -> Start:
    return _freed(encoded, start, 1)


def _freed(encoded: EncodedProblem, start: Start, choice: int) -> Start:
    choices, jobs = list(start.choices), encoded.shop.jobs
    stride = choice_count(jobs[0])
    for at in range(JOB_CHOICES + choice, stride, STEP_CHOICES):
        choices[at : stride * len(jobs) : stride] = [ANY] * len(jobs)
    return Start(choices, start.sequence)


def by_product(encoded: EncodedProblem, start: Start) -> Start:
    """Of batches that may start at the same time, those of one product go in a row."""
    steps, ranks = encoded.shop.steps, _campaign_ranks(encoded)

    def campaign(entry: int) -> tuple[int, ...]:
        job = steps[entry].job
        is_free = job.origin is encoded.shop.blank and not job.may_be_called
        return (job.earliest, job.order.deadline, ranks[job.product]) if is_free else (-1,)

    jobs = (steps[entry].job for entry in sorted(start.sequence, key=campaign))
    return Start(start.choices, [job.steps[-1].index for job in with_suppliers(encoded.shop, jobs)])


def bridged(encoded: EncodedProblem, start: Start) -> Start:
    """With a batch of a third product between two that may not follow each other."""
    shop = encoded.shop
    jobs = with_bridges(shop, [shop.steps[entry].job for entry in start.sequence])
    return Start(start.choices, [job.steps[-1].index for job in with_suppliers(shop, jobs)])


def by_order(encoded: EncodedProblem, start: Start) -> Start:
    """Of batches with the same dates, those of one order go in a row, and the orders are mixed."""
    steps = encoded.shop.steps

    def turn(entry: int) -> tuple[int, ...]:
        job = steps[entry].job
        if job.origin is not encoded.shop.blank or job.may_be_called:
            return (-1,)
        return job.earliest, min(job.order.deadline, job.order.due), job.order.jobs[0].salt

    return Start(start.choices, sorted(start.sequence, key=turn))


def _campaign_ranks(encoded: EncodedProblem) -> dict[int, int]:
    """An order of the products that shuns forbidden setups: the hardest to get to goes first."""
    units = [unit for unit in encoded.shop.units if unit.forbidden_setups.cells]
    tables = {id(unit.forbidden_setups): unit.forbidden_setups for unit in units}.values()
    left = sorted({job.product for job in encoded.shop.jobs})
    barred_from = {
        later: {a for a in left if a != later and any(setup_length(t, a, later) for t in tables)}
        for later in (left if units else ())
    }
    order: list[int] = []
    while barred_from and left:
        order.append(
            min(
                left,
                key=lambda p: (not barred_from[p].isdisjoint(order[-1:]), -len(barred_from[p])),
            )
        )
        left.remove(order[-1])
    return {product: rank for rank, product in enumerate(order + left)}


def pinned_last(encoded: EncodedProblem, start: Start) -> Start:
    """Batches that are pinned in time wait until other work comes up to their appointments."""
    steps, blank = encoded.shop.steps, encoded.shop.blank

    def waits(entry: int) -> bool:
        return steps[entry].job.may_be_called and steps[entry].job.origin is blank

    return Start(start.choices, sorted(start.sequence, key=waits))


def on_units(encoded: EncodedProblem, first: Start, sequences: list[list[int]]) -> Start:
    """Step by step, given the jobs of each unit, in a shop where no unit is held."""
    shop, choices = encoded.shop, list(first.choices)
    entries: dict[int, None] = {}
    for unit, jobs in zip(shop.units, sequences, strict=True):
        for job in (shop.jobs[index] for index in jobs):
            choices[place_of(job) + JOB_CHOICES + STEP_CHOICES * unit.stage] = unit.index
            entries[job.steps[unit.stage].index] = None
    return Start(choices, [*entries, *(s.index for s in shop.steps if s.index not in entries)])


def expanded(encoded: EncodedProblem, start: Start) -> Start:
    """From a sequence of whole batches to the sequence of their steps."""
    stages = len(encoded.problem.plant.stages)
    steps = (last - back for last in start.sequence for back in reversed(range(stages)))
    return Start(start.choices, list(steps))


def start_at(encoded: EncodedProblem, first: Start, plan: Plan, reading: int) -> Start:
    """As near to a plan as the reading allows. What the plan lacks is taken from `first`."""
    choices, batch_of = list(first.choices), {}
    for jobs, batches in paired(encoded, plan):
        _take_sizes(encoded, jobs, batches, choices)
        _take_ranking(encoded, jobs[0].order, batches, choices)
        for job, batch in zip(jobs, batches, strict=False):
            _take_steps(encoded, job, batch, choices, reading)
            batch_of[job.index] = batch
    stages = len(encoded.problem.plant.stages)
    if reading == BY_STEP:
        return Start(choices, _step_order(encoded, batch_of))
    jobs_in_order = _batch_order(batch_of) if reading == WHOLE else _by_start(batch_of)
    sequence = [job * stages + stages - 1 for job in jobs_in_order]
    missing = [entry for entry in first.sequence if entry // stages not in batch_of]
    # Spread out, so that every window has room for more batches.
    for number, entry in enumerate(missing):
        sequence.insert((number + 1) * len(first.sequence) // len(missing) - 1, entry)
    return Start(choices, sequence)


def _take_sizes(
    encoded: EncodedProblem, jobs: list[Job], batches: list[Batch], choices: list[int]
) -> None:
    """Only if they are a valid way to meet the order."""
    order, kilogram = jobs[0].order, encoded.kilogram
    if jobs[0].origin is not encoded.shop.blank or not order.fewest <= len(batches) <= len(jobs):
        return
    masses = [int((batch.amount or 0) * kilogram) for batch in batches]
    found = map(partial(_graph_of, encoded), (job.graphs for job in jobs), batches, masses)
    graphs = [graph for graph in found if graph]
    over = sum(masses) - order.mass
    if len(graphs) < len(batches):
        return
    is_least = all(mass == graph.low for mass, graph in zip(masses, graphs, strict=True))
    is_lean = is_least or (order.mass != NOTHING and over < kilogram)
    if not (jobs[0].makes or order.may_split) and not (
        is_lean and (order.mass == NOTHING or 0 <= over < min(masses))
    ):
        return
    if any(job.is_needed for job in jobs[len(batches) :]):
        return
    for job in jobs:
        choices[place_of(job) + 2] = False
    for job, graph, mass in zip(jobs, graphs, masses, strict=False):
        choices[place_of(job) : place_of(job) + JOB_CHOICES] = graph.index, mass, True, 0


def _take_ranking(
    encoded: EncodedProblem, lot: Order, batches: list[Batch], choices: list[int]
) -> None:
    """The orders that share go by the last batch that serves them."""
    shop = encoded.shop
    served = (name for batch in batches for name in batch.orders)
    last = {encoded.records.get(name): place for place, name in enumerate(served)}
    at = len(choices) - len(shop.ranking) + lot.first_rank
    choices[at : at + len(lot.shares)] = sorted(
        range(len(lot.shares)), key=lambda number: last.get(lot.shares[number], NEVER)
    )


def _graph_of(
    encoded: EncodedProblem, graphs: list[RouteGraph], batch: Batch, mass: int
) -> RouteGraph | None:
    units = [encoded.units.get(step.unit) for step in batch.steps]

    def has(nodes: list[RouteNode], wanted: list[int | None]) -> bool:
        return {node.unit.index for node in nodes}.issuperset(wanted)

    fitting = [graph for graph in graphs if graph.low <= mass <= graph.high]
    exact = (graph for graph in fitting if has(graph.firsts, units[:1]) and has(graph.nodes, units))
    return next(exact, fitting[0] if fitting else None)


def _take_steps(
    encoded: EncodedProblem, job: Job, batch: Batch, choices: list[int], reading: int
) -> None:
    """Step by step, a start is kept where placing the step at its earliest might spoil the plan."""
    plant = encoded.problem.plant
    is_timed = bool(plant.requirements) or not all(level.is_regular for level in plant.objective)
    for step in batch.steps:
        if step.unit not in encoded.units:
            continue
        unit = encoded.shop.units[encoded.units[step.unit]]
        is_tied = (
            job.order.has_waits
            or link(plant, batch.product, step.unit).most
            or (unit.hold != FREES and unit.is_reserved)
        )
        at = place_of(job) + JOB_CHOICES + STEP_CHOICES * unit.stage
        not_before = step.start if is_timed or (is_tied and reading == BY_STEP) else 0
        setup = setup_seconds(plant, step) if unit.cleaning else 0
        cleans = next((n for n, rule in enumerate(unit.cleaning) if rule.seconds == setup), NOTHING)
        choices[at : at + STEP_CHOICES] = unit.index, crew_size(step), 0, not_before, cleans


def _by_start(batch_of: dict[int, Batch]) -> list[int]:
    return sorted(batch_of, key=lambda job: batch_of[job].steps[0].start)


def _batch_order(batch_of: dict[int, Batch]) -> list[int]:
    """One in which each unit gets its batches as it does in the plan, if there is any."""
    on_unit = defaultdict(list)
    for job, batch in batch_of.items():
        for step in batch.steps:
            on_unit[step.unit].append((step.start, step.release, job))
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(batch_of, ()))
    for stays in on_unit.values():
        for (*_, before), (*_, after) in pairwise(sorted(stays)):
            sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError:
        return _by_start(batch_of)
    ready: list[tuple[int, int]] = []
    order = []
    while sorter.is_active():
        for job in sorter.get_ready():
            heappush(ready, (batch_of[job].steps[0].start, job))
        order.append(heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _step_order(encoded: EncodedProblem, batch_of: dict[int, Batch]) -> list[int]:
    """By start. A stage that is left out goes with the next that is not."""
    index, times = encoded.problem.plant.stage_index, {}
    for job in encoded.shop.jobs:
        steps = batch_of[job.index].steps if job.index in batch_of else ()
        made = {index.get(step.stage): (step.start, step.end) for step in steps}
        time = (steps[-1].start, steps[-1].end) if steps else (NEVER, NEVER)
        for step in reversed(job.steps):
            time = made.get(step.stage, time)
            times[step.index] = (*time, step.stage)
    return sorted(times, key=times.__getitem__)
