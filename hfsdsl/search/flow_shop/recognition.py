"""Recognising the textbook shops, for which there are much faster methods than the general one."""

from dataclasses import dataclass
from statistics import fmean

from hfsdsl.plant.expressions import MAKESPAN
from hfsdsl.plant.ir import Feature
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels.flow_shop.entry_order import JOB_MASK
from hfsdsl.search.kernels.flow_shop.stage_annealing import UNABLE
from hfsdsl.search.kernels.records.shop import FREES, NOTHING, Job, RouteNode, Unit
from hfsdsl.search.kernels.timetabling.changeovers import setup_length

SUPPORTED = frozenset(
    {
        Feature.SKIPS,
        Feature.CONNECTIONS,
        Feature.FILL,
        Feature.HOLDS,
        Feature.SETUPS,
        Feature.PAUSES,
        Feature.OPENING_TIMES,
        Feature.RELEASE_DATES,
        Feature.DUE_DATES,
    }
)
MOST_SETUPS = 6_000_000  # in the dense tables that these methods use


@dataclass(frozen=True)
class Textbook:
    """A shop with nothing but times, setups, holds and earliest starts, under makespan."""

    encoded: EncodedProblem
    stages: list[list[Unit]]
    times: list[list[int | None]]  # by unit, then by job

    @property
    def jobs(self) -> list[Job]:
        return self.encoded.shop.jobs

    @property
    def mean_time(self) -> float:
        return max(fmean(time for row in self.times for time in row if time is not None), 1.0)

    @property
    def has_buffers(self) -> bool:
        return all(units[0].hold == FREES for units in self.stages[:-1])

    @property
    def is_classic(self) -> bool:
        """Identical machines in each stage, with buffers and without setups."""
        return (
            self.has_buffers
            and len(self.jobs) <= JOB_MASK
            and not any(None in row for row in self.times)
            and not any(unit.setups.cells for unit in self.encoded.shop.units)
            and all(
                self.times[unit.index] == self.times[units[0].index]
                for units in self.stages
                for unit in units
            )
            and len({job.earliest for job in self.jobs}) == 1
        )

    def setups(self, unit: Unit) -> list[list[int]]:
        return setup_table(unit, len(self.encoded.products))


def setup_table(unit: Unit, count: int) -> list[list[int]]:
    """By earlier and later product. One more product stands for the start and the end."""
    products = range(count)
    rows = [[*(setup_length(unit.setups, a, b) for b in products), 0] for a in products]
    first = [unit.opens + setup_length(unit.setups, unit.product, b) for b in products]
    return [*rows, [*first, 0]]


def is_plain(encoded: EncodedProblem, supported: frozenset[Feature]) -> bool:
    """Whether the plant has only these features, and all work is new and in batches of one size."""
    problem, shop = encoded.problem, encoded.shop
    tables = sum(bool(unit.setups.cells or unit.opens) for unit in shop.units)
    return (
        problem.plant.features <= supported
        and len(shop.jobs) > 1
        and not problem.under_way
        and all(unit.prepared == NOTHING for unit in shop.units)
        and all(map(_has_one_size, shop.jobs))
        and tables * len(encoded.products) ** 2 <= MOST_SETUPS
        and _is_short(encoded)
    )


def minimises_makespan(encoded: EncodedProblem) -> bool:
    terms = encoded.problem.plant.objective[0].terms
    return [(weight > 0, term) for weight, term in terms] == [(True, MAKESPAN)]


def textbook(encoded: EncodedProblem) -> Textbook | None:
    """None unless the shop is one."""
    plant, shop = encoded.problem.plant, encoded.shop
    if not (
        is_plain(encoded, SUPPORTED)
        and minimises_makespan(encoded)
        and all(_is_fully_connected(graph.nodes) for graph in {job.graph for job in shop.jobs})
    ):
        return None
    times: list[list[int | None]] = [[None] * len(shop.jobs) for _ in shop.units]
    for job in shop.jobs:
        for node in job.graph.nodes:
            times[node.unit.index][job.index] = node.usual
    stages = [[shop.units[encoded.units[name]] for name in stage.units] for stage in plant.stages]
    return Textbook(encoded, stages, times) if all(stages) else None


def _is_short(encoded: EncodedProblem) -> bool:
    """Whether every path is shorter than the time that marks a job as unable to use a machine."""
    shop = encoded.shop
    setup = max(max([0, *unit.setups.cells, *unit.setups.repeat]) for unit in shop.units)
    work = sum(node.usual + setup for job in shop.jobs for node in job.graph.nodes)
    begin = max(*(job.earliest for job in shop.jobs), *(unit.opens for unit in shop.units))
    return begin + work < UNABLE


def _has_one_size(job: Job) -> bool:
    return job.is_used and len(job.order.graphs) == 1 and job.graph.low == job.graph.high


def _is_fully_connected(nodes: list[RouteNode]) -> bool:
    """Whether every unit leads to all of the next stage."""
    for node in nodes:
        following = node.onward[0].unit.stage if node.onward else NOTHING
        if len(node.onward) < sum(other.unit.stage == following for other in nodes):
            return False
    return True
