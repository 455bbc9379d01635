"""Model II while it is built: its jobs, and what one rule leaves for the next."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Interval, Model, Origin
from hfsdsl.models.compact.variables import Duty, Holding, Job, Post, Visit
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.source import Span


@dataclass
class ModelContext:
    """What every rule of Model II works on. Times in the model are ticks of the grid."""

    problem: Problem
    groups: Sequence[BatchGroup]
    grid: Grid
    horizon: int  # in ticks
    calendar_until: int  # in seconds; calendar rules and stops after this are left out
    whole_times: bool
    pulse: Callable[[], None]
    model: Model
    counts_setups: bool = False  # to break ties
    jobs: list[Job] = field(default_factory=list)
    # For each unit with a direct sequence: a condition for each pair that may follow directly.
    arcs: dict[str, Mapping[tuple[Visit | None, Visit], Linear]] = field(default_factory=dict)
    duties: list[Duty] = field(default_factory=list)
    # Where operators are named: the posts of each step and setup.
    posts: dict[Interval, list[Post]] = field(default_factory=lambda: defaultdict(list))
    # For each name that a pin gives to a new batch: a condition for each job that may have it.
    batch_names: dict[str, Mapping[Job, Linear]] = field(default_factory=dict)
    holdings: dict[Job, Holding] = field(default_factory=dict)  # under `hold until drawn`
    # By name: the release of each batch that is done, but still there for new steps to draw from.
    emptied: dict[str, Linear] = field(default_factory=dict)

    @property
    def plant(self) -> Plant:
        return self.problem.plant

    @property
    def calendar_end(self) -> int:
        """The first second past the model's calendar, on the grid."""
        return (min(self.grid.down(self.calendar_until), self.horizon) + 1) * self.grid.tick

    def serving(self, order: str) -> list[tuple[Job, Linear]]:
        """The jobs that may serve an order, each with the condition that it does."""
        if self.plant.is_for_stock(order):
            made = (job for job in self.jobs if job.group.is_for_stock)
            return [
                (j, j.present) for j in made if self.plant.stock_orders[j.group.product] == order
            ]
        return [(job, job.shares[order].serves) for job in self.jobs if order in job.shares]

    def visits(self) -> Iterator[Visit]:
        for job in self.jobs:
            self.pulse()
            yield from job.visits

    @cached_property
    def holders(self) -> Mapping[str, Sequence[Visit]]:
        """The visits that may take up each unit. A kept step that has let go takes up none."""
        holders = defaultdict(list)
        for visit in self.visits():
            if not visit.kept or visit.link.holds_unit:
                for unit in visit.on:
                    holders[unit].append(visit)
        return holders

    @cached_property
    def jobs_of(self) -> Mapping[BatchGroup, Sequence[Job]]:
        jobs = defaultdict(list)
        for job in self.jobs:
            jobs[job.group].append(job)
        return jobs

    def time(self, name: str, earliest: int = 0) -> Linear:
        return self.model.integer(
            name, min(earliest, self.horizon), self.horizon, integral=self.whole_times
        )


def because(rule: str, subject: str, span: Span | None = None) -> Origin:
    """The origin of a row: its rule, what it is about, and the statement behind it."""
    return Origin(rule, subject, str(span) if span else "")
