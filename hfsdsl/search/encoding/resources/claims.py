"""Room for the jobs' claims on operators, and their loans of tools."""

from collections.abc import Iterator
from functools import cache

from hfsdsl.plant.ir import Plant, ToolNeed
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels.records.formula import seconds
from hfsdsl.search.kernels.records.resources import Booking, Crew, Loan, Tools
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Job, RouteGraph, RouteNode
from hfsdsl.search.kernels.timetabling.bookings import LOOKBACK
from hfsdsl.search.kernels.timetabling.tools import set_end

# Room is left for a handover so often, on average. Work that finds no room counts as a fault.
SECONDS_TO_A_HANDOVER, MOST_HANDOVERS = 2 * 3600, 1000


def add_bookings(encoded: EncodedProblem) -> None:
    shop = encoded.shop
    cleans = [rule.seconds for unit in shop.units for rule in unit.cleaning]
    setups = [unit.setups.longest for unit in encoded.problem.plant.units.values()]
    longest_setup = max([0, *cleans, *setups])

    def for_crew(crew: Crew, node: RouteNode, mass: int) -> int:
        heads = node.unit.most if crew.heads == NOTHING else crew.heads
        if not crew.pool.hands_over:
            return min(heads, len(crew.pool.seats))
        longest = max(seconds(node.time, mass, size) for size in (node.unit.fewest, node.unit.most))
        length = min(longest_setup if crew.is_setup else longest, crew.seconds)
        return heads * (2 + min(length // SECONDS_TO_A_HANDOVER, MOST_HANDOVERS))

    @cache
    def for_graph(graph: RouteGraph) -> int:
        by_stage: dict[int, int] = {}
        for node in graph.nodes:
            unit = node.unit
            count = sum(for_crew(c, node, graph.high) for c in unit.work.crews + unit.setup.crews)
            by_stage[unit.stage] = max(by_stage.get(unit.stage, 0), count)
        return sum(by_stage.values())

    room = sum(max(map(for_graph, [job.graph, *job.graphs])) for job in shop.jobs)
    spare = LOOKBACK + len(encoded.members)
    shop.bookings = [Booking() for _ in range(room + spare)]
    shop.nearby = shop.bookings[:LOOKBACK]


def add_loans(encoded: EncodedProblem) -> None:
    """Those that the jobs may take, and those that work before the plan has taken."""
    problem, shop, plant = encoded.problem, encoded.shop, encoded.problem.plant
    tools = {name: Tools(each.count, []) for name, each in plant.tools.items()}

    def loan(need: ToolNeed, job: int, stage: int) -> Loan:
        new = Loan(
            tools[need.tools], need.count, job, stage, plant.stage_index[need.until], NOTHING
        )
        new.tools.loans.append(new)
        return new

    taken: list[tuple[Loan, int]] = []
    for batch in problem.earlier + problem.done if tools else ():
        for stage, need in _needs(plant, batch.product):
            if (end := _returned(plant, batch, stage, need)) > problem.now:
                taken.append((loan(need, NOTHING, stage), end))
    for job in shop.jobs if tools else ():
        for stage, need in _needs(plant, encoded.products[job.product]):
            job.is_plain = False
            job.loans.append(loan(need, job.index, stage))
            if stage <= job.origin.stage:
                end = _returned(plant, problem.under_way[job.index], stage, need)
                is_open = end != NOTHING and _keeps(job, job.loans[-1])
                taken.append((job.loans[-1], NEVER if is_open else end))
    for each, end in sorted(taken, key=lambda pair: pair[1]):
        set_end(each, end)
    shop.loan_log = 2 * [each for job in shop.jobs for each in job.loans]


def _needs(plant: Plant, product: str) -> Iterator[tuple[int, ToolNeed]]:
    for index, stage in enumerate(plant.stages):
        yield from ((index, need) for need in stage.needs if product in need.products)


def _returned(plant: Plant, batch: Batch, stage: int, need: ToolNeed) -> int:
    """By the steps that a batch has made; NOTHING if it did not take these tools."""
    made = {plant.stage_index.get(step.stage, NOTHING): step for step in batch.steps}
    if stage not in made:
        return NOTHING
    return made[max(index for index in made if index <= plant.stage_index[need.until])].release


def _keeps(job: Job, loan: Loan) -> bool:
    """Whether a loan of a batch under way ends with a release that is yet to be planned."""
    origin = job.origin
    return loan.until > origin.stage or (loan.until == origin.stage and origin.release == NEVER)
