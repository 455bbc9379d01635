"""Model II's main variables: a job for each batch that may be made, a visit for each stage."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Interval, Model, Origin
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.route_flows import Flow, Passage, route_flow
from hfsdsl.plant.expressions import Event, Term
from hfsdsl.plant.ir import Hold, Plant, Stage
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Step
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class Changeover:
    """The setup before a visit, on a unit whose direct sequence is modelled."""

    length: Linear  # zero where the visit is on another unit
    happens: Linear  # a condition
    interval: Interval | None  # where its place matters


@dataclass(eq=False)
class Visit:
    """Where a job leaves a stage out, the visit has no length and lies at the next start."""

    name: str
    product: str
    stage: Stage
    kept: Step | None  # the step, if it began before the replan
    passages: Mapping[str, Sequence[Passage]]  # by unit
    on: Mapping[str, Linear]  # a condition for each unit
    crew: Mapping[str, Linear]  # the head count on each unit; zero where it is not used
    extra_crew: Mapping[str, Linear]  # the part of that above the unit's smallest crew
    present: Linear
    is_last: Linear
    start: Linear
    length: Linear
    end: Linear
    release: Linear
    changeovers: dict[str, Changeover] = field(default_factory=dict)

    @cached_property
    def work(self) -> Interval:
        return Interval(self.name, self.start, self.end)

    @cached_property
    def stay(self) -> Interval:
        if self.release is self.end:
            return self.work
        return Interval(self.name, self.start, self.release)

    def at(self, event: Event) -> Linear:
        return {"start": self.start, "end": self.end, "release": self.release}[event]

    def on_any(self, units: Sequence[str]) -> Linear:
        return self.present if len(units) == len(self.on) else total(self.on[u] for u in units)

    def matching(self, term: Term) -> Linear:
        return self.on_any([unit for unit in self.on if term.matches(unit, self.product)])

    @cached_property
    def may_take_no_time(self) -> bool:
        return any(
            not way.node.shortest for alternatives in self.passages.values() for way in alternatives
        )

    def least_stay(self, unit: str) -> int:
        return min(passage.node.stay for passage in self.passages[unit])


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    group: BatchGroup
    present: Linear
    flow: Flow
    mass: Linear  # in grains
    fill: Linear  # in kilograms, where the size is a range; else zero
    visits: Sequence[Visit]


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
    # Where operators are named: a condition for each piece of work and each person.
    staff: dict[Interval, dict[str, Linear]] = field(default_factory=dict)

    @property
    def plant(self) -> Plant:
        return self.problem.plant

    def visits(self) -> Iterator[Visit]:
        for job in self.jobs:
            self.pulse()
            yield from job.visits

    @cached_property
    def holders(self) -> Mapping[str, Sequence[Visit]]:
        """The visits that may take up each unit. A kept step that has let go takes up none."""
        holders = defaultdict(list)
        for visit in self.visits():
            if not visit.kept or visit.stage.hold is not Hold.NONE:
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
    return Origin(rule, subject, str(span) if span else "")


def add_jobs(context: ModelContext) -> None:
    for group in context.groups:
        for number in range(1, group.most + 1):
            context.pulse()
            name = f"{group.name}/{number}" if group.lot else group.name
            present = ONE if number <= group.fewest else context.model.binary(f"{name} made")
            context.jobs.append(_job(context, group, name, present))


def _job(context: ModelContext, group: BatchGroup, name: str, present: Linear) -> Job:
    flow = route_flow(context.model, name, group.timed_networks, present, 1)
    by_stage: dict[str, dict[str, list[Passage]]] = defaultdict(lambda: defaultdict(list))
    for passage in flow.passages:
        by_stage[passage.node.stage.name][passage.node.unit.name].append(passage)
    visits = [
        _visit(context, group, f"{name} {stage.name}", present, flow, stage, by_stage[stage.name])
        for stage in context.plant.stages
        if stage.name in by_stage
    ]
    sizes = [(r.network.size, flow.of_size(r)) for r in group.timed_networks if r.network.size]
    ranges = [(size, chosen) for size, chosen in sizes if not size.is_fixed]
    fill = context.model.integer(f"{name} kg", 0, max((int(s.high) for s, _ in ranges), default=0))
    origin = Origin("fill", name)
    context.model.add(fill >= total(int(size.low) * chosen for size, chosen in ranges), origin)
    context.model.add(fill <= total(int(size.high) * chosen for size, chosen in ranges), origin)
    fixed = (context.grid.grains(size.low) * chosen for size, chosen in sizes if size.is_fixed)
    mass = total(fixed) + fill * int(1 / context.grid.grain)
    return Job(name, group, present, flow, mass, fill, visits)


def _visit(
    context: ModelContext,
    group: BatchGroup,
    name: str,
    made: Linear,
    flow: Flow,
    stage: Stage,
    passages: Mapping[str, Sequence[Passage]],
) -> Visit:
    model, grid, kept = context.model, context.grid, group.kept_step(stage.name)
    on = {
        unit: total(passage.count for passage in alternatives)
        for unit, alternatives in passages.items()
    }
    if group.must_visit(stage) and len(on) == 1:
        on = dict.fromkeys(on, made)
    on = {unit: model.define(f"{name} on {unit}", count, 0, 1) for unit, count in on.items()}
    present = made
    if not group.must_visit(stage):
        present = model.define(f"{name} visited", total(on.values()), 0, 1)
    nodes = [passage.node for alternatives in passages.values() for passage in alternatives]
    least = grid.down(min(node.shortest for node in nodes)) * (not present.terms)
    most = grid.up(max(node.longest for node in nodes))
    exact = context.whole_times or grid.tick == 1
    length = model.integer(f"{name} length", least, most, integral=exact)
    if kept:
        start = Linear(constant=grid.down(kept.start))
    else:
        heads = min(node.head for node in nodes) if group.must_visit(stage) else 0
        start = context.time(f"{name} start", grid.up(heads))
    end = context.time(f"{name} end") if length.terms else start + length
    model.add(end.equals(start + length), Origin("length", name))
    extra = {} if kept else {unit: _extra_crew(context, name, unit, on[unit]) for unit in on}
    crew = {u: context.plant.units[u].crew_sizes[0] * on[u] + extra[u] for u in extra}
    choices = (passages, on, crew, extra, present, flow.finishing.get(stage.name, ZERO))
    return Visit(name, group.product, stage, kept, *choices, start, length, end, release=end)


def _extra_crew(context: ModelContext, name: str, unit: str, on: Linear) -> Linear:
    sizes = context.plant.units[unit].crew_sizes
    extra = context.model.integer(f"{name} extra crew on {unit}", 0, len(sizes) - 1)
    context.model.add(extra <= (len(sizes) - 1) * on, Origin("crew size", name))
    return extra
