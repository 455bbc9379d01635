"""Model II's rules for operators: as head counts, which give a true bound, or by name."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Cumulative, Interval, NoOverlap, Task
from hfsdsl.models.compact.rules.calendars import Stretch, between, keep_within
from hfsdsl.models.compact.variables import Job, ModelContext, because
from hfsdsl.plant.ir import Plant


@dataclass(frozen=True)
class Duty:
    """A step or a setup that may draw on a pool."""

    job: Job
    interval: Interval
    pool: str
    heads: Linear
    most: int
    is_step: bool


def needs_names(plant: Plant, pool: str) -> bool:
    """Whether enough hands at every moment might still leave no way to name the crews."""
    members = plant.pools[pool].members
    shared = (set(members) & set(other.members) for n, other in plant.pools.items() if n != pool)
    return bool(
        plant.pools[pool].balanced
        or any(plant.operators[name].available_until for name in members)
        or any(pool in shift.staffed for shift in plant.calendar.shifts)
        or any(shared)
    )


def crews(context: ModelContext, by_name: bool) -> None:
    """Equations 47 to 55."""
    duties = defaultdict(list)
    for duty in _duties(context):
        duties[duty.pool].append(duty)
    named = [pool for pool in duties if by_name and needs_names(context.plant, pool)]
    for pools in _groups(context.plant, list(duties)):
        work = [duty for pool in pools for duty in duties[pool]]
        _head_count(context, pools, work, implied=pools[0] in named)
    _names(context, [duty for pool in named for duty in duties[pool]])


def _duties(context: ModelContext) -> Iterator[Duty]:
    units = context.plant.units
    for job in context.jobs:
        for visit in job.visits:
            drawn = defaultdict(list)
            for unit in visit.crew:
                if crew := units[unit].crew:
                    drawn[crew.pool].append((visit.crew[unit], crew.most))
            for pool, choices in drawn.items():
                most = max(size for _, size in choices)
                heads = total(count for count, _ in choices)
                heads = context.model.define(f"{visit.name} {pool}", heads, 0, most)
                yield Duty(job, visit.work, pool, heads, most, True)
            for unit, setup in visit.changeovers.items():
                if (crew := units[unit].setup_crew) and setup.interval:
                    heads = crew.most * setup.happens
                    yield Duty(job, setup.interval, crew.pool, heads, crew.most, False)


def _groups(plant: Plant, pools: Sequence[str]) -> list[tuple[str, ...]]:
    """Each pool alone, and with those that share people with it."""
    pool_sets: list[tuple[str, ...]] = [(pool,) for pool in pools]
    for pool in pools:
        members = set(plant.pools[pool].members)
        sharing = tuple(p for p in pools if members.intersection(plant.pools[p].members))
        if len(sharing) > 1 and sharing not in pool_sets:
            pool_sets.append(sharing)
    return pool_sets


def _hours(
    context: ModelContext, pools: Sequence[str], name: str, *, to_start: bool = False
) -> list[Stretch]:
    """When a person can work for any of these pools, or start work of no length."""
    plant, calendar = context.plant, context.plant.calendar
    own = [pool for pool in pools if name in plant.pools[pool].members]
    away = [s for s in calendar.shifts if not any(s.has(pool, name) for pool in own)]
    last = min(context.calendar_until, context.horizon * context.grid.tick)
    worked_shifts = calendar.worked_shifts(0, last) if away else ()
    until = plant.operators[name].available_until
    return between(
        context,
        context.problem.operator_from(name),
        (until.latest_start if to_start else until.seconds) if until else None,
        [
            (worked.start - (to_start and calendar.pauses_at(worked.start)), worked.end)
            for worked in worked_shifts
            if worked.shift in away
        ],
    )


def _head_count(
    context: ModelContext, pools: Sequence[str], duties: Sequence[Duty], implied: bool
) -> None:
    model, plant = context.model, context.plant
    members = {name for pool in pools for name in plant.pools[pool].members}
    origin = because("operators", " and ".join(pools), plant.pools[pools[0]].span)
    first = min(model.bounds(duty.interval.start)[0] for duty in duties)
    absences: Counter[Stretch] = Counter()
    for name in sorted(members):
        gone = first
        for start, end in (*_hours(context, pools, name), (context.horizon, context.horizon)):
            if start > gone:
                absences[gone, start] += 1
            gone = max(gone, end)
    for duty in duties:
        model.add(duty.heads <= len(members), origin)
    # Units work one batch at a time, so a large pool can never run short.
    at_once = sum(
        max(
            (crew.most for crew in (u.crew, u.setup_crew) if crew and crew.pool in pools), default=0
        )
        for u in plant.units.values()
    )
    if min(at_once, sum(duty.most for duty in duties)) + absences.total() <= len(members):
        return
    fixed = [
        Interval(f"absent {start} to {end}", Linear(constant=start), Linear(constant=end))
        for start, end in absences
    ]
    model.constraints.append(
        Cumulative(
            (*(duty.interval for duty in duties), *fixed),
            (*(duty.heads for duty in duties), *(Linear(constant=n) for n in absences.values())),
            len(members),
            origin,
            implied,
        )
    )


def _names(context: ModelContext, duties: Sequence[Duty]) -> None:
    model, plant = context.model, context.plant
    work: dict[str, dict[Interval, Linear]] = defaultdict(lambda: defaultdict(Linear))
    steps: dict[tuple[str, date | None], list[Mapping[str, Linear]]] = defaultdict(list)
    hours: dict[tuple[str, str], list[Stretch]] = {}
    for duty in duties:
        context.pulse()
        pool, interval = plant.pools[duty.pool], duty.interval
        origin = because("crew", interval.name, pool.span)
        chosen = {name: model.binary(f"{interval.name} by {name}") for name in pool.members}
        model.add(total(chosen.values()).equals(duty.heads), origin)
        for name, works in chosen.items():
            if (pool.name, name) not in hours:
                hours[pool.name, name] = _hours(context, [pool.name], name)
            keep_within(context, interval, hours[pool.name, name], works, because("hours", name))
            if plant.calendar.shifts and plant.has_instant_steps and duty.is_step:
                start = Interval(f"{interval.name} start", interval.start, interval.start)
                starts = _hours(context, [pool.name], name, to_start=True)
                keep_within(context, start, starts, works, because("hours", name))
            work[name][interval] += works
        if duty.is_step and duty.job.group.order:
            steps[pool.name, duty.job.group.order.block].append(chosen)
    for name, shares in work.items():
        tasks = tuple(Task(interval, works) for interval, works in shares.items())
        model.constraints.append(NoOverlap(tasks, because("one thing at a time", name)))
        for interval, works in shares.items():
            context.staff.setdefault(interval, {})[name] = works
    for (pool_name, block), staffed in steps.items():
        _balance(context, pool_name, block, staffed)


def _balance(
    context: ModelContext, pool: str, block: date | None, steps: Sequence[Mapping[str, Linear]]
) -> None:
    """Equations 49 and 54, for every pair."""
    members = context.plant.balanced_members(pool, block)
    if len(members) < 2:
        return
    made = {name: context.problem.steps_made[pool, block, name] for name in members}
    least = context.model.integer(f"{pool} fewest steps", 0, max(made.values()) + len(steps))
    for name in members:
        origin = because("balance", name, context.plant.pools[pool].balanced)
        new = total(step[name] for step in steps)
        context.model.add(new + made[name] >= least, origin)
        context.model.add(new + made[name] <= least + 1, origin)
