"""The paper's variables (its section 4.3), and its big M. Times are in ticks of the grid."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations

from hfsdsl.algebra.linear import ZERO, Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.plant.expressions import Event
from hfsdsl.plant.ir import Plant, Stage
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Lot, Problem

BIG_M_SECONDS = 10_000 * MINUTE


@dataclass(frozen=True, eq=False)
class Visit:
    """A batch in a stage. One that uses no tank still has a time there, and a length of zero."""

    stage: Stage
    letter: str  # r, s or p, as in the paper's names
    start: Linear  # tr, ts, tp
    length: Linear  # pr, ps, pp
    on: Mapping[str, Linear]  # xr, xs, xp
    by: Mapping[str, Linear]  # xoi, xoiii

    @property
    def end(self) -> Linear:
        return self.start + self.length

    @property
    def used(self) -> Linear:
        return total(self.on.values())

    @property
    def crew(self) -> Linear:
        return total(self.by.values())


@dataclass(frozen=True, eq=False)
class Job:
    """A batch whose product Model I has settled."""

    name: str
    lot: Lot
    visits: Sequence[Visit]
    reactor_release: Linear  # ttr

    @property
    def product(self) -> str:
        return self.lot.order.product

    @property
    def reactor(self) -> Visit:
        return self.visits[0]

    @property
    def tank(self) -> Visit | None:
        return self.visits[1] if self.visits[1] is not self.packer else None

    @property
    def packer(self) -> Visit:
        return self.visits[-1]

    @property
    def uses_tank(self) -> Linear:
        return self.tank.used if self.tank else ZERO

    def at(self, visit: Visit, event: Event) -> Linear:
        release = self.reactor_release if visit is self.reactor else self.packer.end
        return {"start": visit.start, "end": visit.end, "release": release}[event]


@dataclass(frozen=True)
class PaperContext:
    """The paper's model while it is built: its jobs, and the variables that order them."""

    problem: Problem
    grid: Grid
    horizon: int
    pulse: Callable[[], None]
    model: Model
    jobs: list[Job] = field(default_factory=list)
    # xtr, xts, xtp: 1 where the first visit starts after the second
    follows: dict[tuple[Visit, Visit], Linear] = field(default_factory=dict)

    @property
    def plant(self) -> Plant:
        return self.problem.plant

    def visits(self) -> Iterator[tuple[Job, Visit]]:
        for job in self.jobs:
            self.pulse()
            yield from ((job, visit) for visit in job.visits)

    def pairs(self) -> Iterator[tuple[Job, Visit, Job, Visit]]:
        """Each batch i with each other batch j, in each stage."""
        for i, j in permutations(self.jobs, 2):
            self.pulse()
            for later, earlier in zip(i.visits, j.visits, strict=True):
                yield i, later, j, earlier

    def mass(self, job: Job, reactor: str) -> Fraction | None:
        """MR."""
        return self.plant.units[reactor].capacity.get(job.product)

    def time(self, name: str) -> Linear:
        return self.model.integer(name, 0, self.horizon, integral=False)

    def at_least(self, left: Linear, right: Linear | int, origin: Origin, unless: Linear) -> None:
        """left >= right - M * unless, with the paper's M wherever that is large enough."""
        slack = left - right
        big_m = max(self.grid.up(BIG_M_SECONDS), -self.model.bounds(slack)[0])
        self.model.add(slack + big_m * unless >= 0, origin)


def equation(number: int, *subject: str) -> Origin:
    """The origin of a row that stands for one of the paper's equations."""
    return Origin(f"eq {number}", " ".join(subject))


def pool_of(plant: Plant, stage: Stage) -> str | None:
    """The one pool that a stage's crews come from, if it has any."""
    crews = (plant.units[name].crew for name in stage.units)
    return next((crew.pool for crew in crews if crew), None)


def paper_context(problem: Problem, horizon: int, pulse: Callable[[], None]) -> PaperContext:
    """An empty model with all of the paper's variables."""
    grid = Preprocessed(problem).grid
    remarks = [
        "After Cunha, Rodrigues, Santos and Sato (2020); rows carry their equations' numbers.",
        f"Times are in steps of {grid.tick} s of work.",
    ]
    context = PaperContext(
        problem, grid, grid.up(horizon), pulse, Model("Model II", remarks=remarks)
    )
    stages = problem.plant.stages
    letters = "rsp" if len(stages) == len("rsp") else "rp"
    for lot in problem.lots:
        for number in range(1, lot.fewest + 1):
            pulse()
            name = f"{lot.order.name}/{number}"
            visits = [_visit(context, name, *each) for each in zip(stages, letters, strict=True)]
            context.jobs.append(Job(name, lot, visits, context.time(f"ttr {name}")))
    for i, later, j, earlier in context.pairs():
        context.follows[later, earlier] = context.model.binary(
            f"xt{later.letter} {i.name} {j.name}"
        )
    return context


def _visit(context: PaperContext, job: str, stage: Stage, letter: str) -> Visit:
    model, plant = context.model, context.plant
    pool = pool_of(plant, stage)
    members = plant.pools[pool].members if pool else ()
    formulas = (formula for unit in stage.units for formula in plant.units[unit].time.values())
    is_rounded = any(formula.per_operator % context.grid.tick for formula in formulas)
    return Visit(
        stage,
        letter,
        context.time(f"t{letter} {job}"),
        model.integer(f"p{letter} {job}", 0, context.horizon, integral=is_rounded),
        {unit: model.binary(f"x{letter} {job} {unit}") for unit in stage.units},
        {name: model.binary(f"xo{letter} {job} {name}") for name in members},
    )
