"""Recognising the textbook shops, for which there are much faster methods than the general one."""

from dataclasses import dataclass
from statistics import fmean

from hfsdsl.plant.expressions import MAKESPAN
from hfsdsl.search.kernels.dispatch import JOB_MASK
from hfsdsl.search.kernels.lanes import UNABLE
from hfsdsl.search.kernels.shop import FREES, NEVER, NOTHING, Job, Stop, Unit
from hfsdsl.search.kernels.timing import setup_length
from hfsdsl.search.layout import Layout

MOST_SETUPS = 6_000_000  # in the dense tables that these methods use


@dataclass(frozen=True)
class Textbook:
    """A shop with nothing but times, setups, holds and earliest starts, under makespan."""

    layout: Layout
    stages: list[list[Unit]]
    times: list[list[int | None]]  # by unit, then by job

    @property
    def jobs(self) -> list[Job]:
        return self.layout.shop.jobs

    @property
    def mean_time(self) -> float:
        return max(fmean(time for row in self.times for time in row if time is not None), 1.0)

    @property
    def has_buffers(self) -> bool:
        return all(units[0].hold == FREES for units in self.stages[:-1])

    @property
    def is_line(self) -> bool:
        """One unit in each stage, which every job visits."""
        opens = self.stages[0][0].opens
        return (
            all(len(units) == 1 for units in self.stages)
            and not any(None in row for row in self.times)
            and all(job.earliest <= opens for job in self.jobs)
        )

    @property
    def is_classic(self) -> bool:
        """Identical machines in each stage, with buffers and without setups."""
        return (
            self.has_buffers
            and len(self.jobs) <= JOB_MASK
            and not any(None in row for row in self.times)
            and not any(unit.setups.cells for unit in self.layout.shop.units)
            and all(
                self.times[unit.index] == self.times[units[0].index]
                for units in self.stages
                for unit in units
            )
            and len({job.earliest for job in self.jobs}) == 1
        )

    def setups(self, unit: Unit) -> list[list[int]]:
        """By earlier and later product. One more product stands for the start and the end."""
        products = range(len(self.layout.products))
        rows = [[*(setup_length(unit.setups, a, b) for b in products), 0] for a in products]
        first = [unit.opens + setup_length(unit.setups, unit.product, b) for b in products]
        return [*rows, [*first, 0]]


def textbook(layout: Layout) -> Textbook | None:
    problem, shop = layout.problem, layout.shop
    plant = problem.plant
    terms = plant.objective[0].terms
    tables = sum(bool(unit.setups.cells or unit.opens) for unit in shop.units)
    is_plain = (
        [(weight > 0, term) for weight, term in terms] == [(True, MAKESPAN)]
        and not (plant.requirements or problem.under_way)
        and not any(stage.optional for stage in plant.stages)
        and tables * len(layout.products) ** 2 <= MOST_SETUPS
        and all(map(_is_plain_unit, shop.units))
        and all(map(_is_plain_job, shop.jobs))
        and all(_is_plain_way(way.stops) for way in {job.way for job in shop.jobs})
    )
    if not is_plain or len(shop.jobs) < 2:
        return None
    times: list[list[int | None]] = [[None] * len(shop.jobs) for _ in shop.units]
    for job in shop.jobs:
        for stop in job.way.stops:
            times[stop.unit.index][job.index] = stop.usual
    stages = [[shop.units[layout.units[name]] for name in stage.units] for stage in plant.stages]
    return Textbook(layout, stages, times) if all(stages) and _is_short(layout) else None


def _is_short(layout: Layout) -> bool:
    """Whether every path is shorter than the time that marks a job as unable to use a machine."""
    shop = layout.shop
    setup = max(max([0, *unit.setups.cells, *unit.setups.repeat]) for unit in shop.units)
    work = sum(stop.usual + setup for job in shop.jobs for stop in job.way.stops)
    begin = max(*(job.earliest for job in shop.jobs), *(unit.opens for unit in shop.units))
    return begin + work < UNABLE


def _is_plain_unit(unit: Unit) -> bool:
    has_crews = unit.most or unit.setup_heads
    has_hours = unit.within_shift or unit.down_starts or unit.closes < NEVER
    return not (has_crews or has_hours) and unit.prepared == NOTHING


def _is_plain_job(job: Job) -> bool:
    has_one_size = len(job.order.ways) == 1 and job.way.low == job.way.high
    return has_one_size and job.is_used and job.order.deadline == NEVER


def _is_plain_way(stops: list[Stop]) -> bool:
    """No waits, and every unit leads to all of the next stage."""
    for stop in stops:
        following = stop.onward[0].unit.stage if stop.onward else NOTHING
        if len(stop.onward) < sum(other.unit.stage == following for other in stops):
            return False
    return all(stop.least_wait == 0 and stop.most_wait == NEVER for stop in stops)
