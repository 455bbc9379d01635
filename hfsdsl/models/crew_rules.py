"""Model II's rules for operators: as head counts, which give a true bound, or by name."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Cumulative, Interval, NoOverlap, Task
from hfsdsl.models.calendar_rules import Stretch, between, keep_within
from hfsdsl.models.jobs import Frame, Job, because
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


def crews(frame: Frame, by_name: bool) -> None:
    """Equations 47 to 55."""
    duties = defaultdict(list)
    for duty in _duties(frame):
        duties[duty.pool].append(duty)
    named = [pool for pool in duties if by_name and needs_names(frame.plant, pool)]
    for pools in _groups(frame.plant, list(duties)):
        work = [duty for pool in pools for duty in duties[pool]]
        _head_count(frame, pools, work, implied=pools[0] in named)
    _names(frame, [duty for pool in named for duty in duties[pool]])


def _duties(frame: Frame) -> Iterator[Duty]:
    units = frame.plant.units
    for job in frame.jobs:
        for visit in job.visits:
            drawn = defaultdict(list)
            for unit in visit.crew:
                if crew := units[unit].crew:
                    drawn[crew.pool].append((visit.crew[unit], crew.most))
            for pool, choices in drawn.items():
                most = max(size for _, size in choices)
                heads = total(count for count, _ in choices)
                heads = frame.model.define(f"{visit.name} {pool}", heads, 0, most)
                yield Duty(job, visit.work, pool, heads, most, True)
            for unit, setup in visit.changeovers.items():
                if (crew := units[unit].setup_crew) and setup.interval:
                    heads = crew.most * setup.happens
                    yield Duty(job, setup.interval, crew.pool, heads, crew.most, False)


def _groups(plant: Plant, pools: Sequence[str]) -> list[tuple[str, ...]]:
    """Each pool alone, and with those that share people with it."""
    groups: list[tuple[str, ...]] = [(pool,) for pool in pools]
    for pool in pools:
        members = set(plant.pools[pool].members)
        sharing = tuple(p for p in pools if members.intersection(plant.pools[p].members))
        if len(sharing) > 1 and sharing not in groups:
            groups.append(sharing)
    return groups


def _hours(
    frame: Frame, pools: Sequence[str], name: str, *, to_start: bool = False
) -> list[Stretch]:
    """When a person can work for any of these pools, or start work of no length."""
    plant, calendar = frame.plant, frame.plant.calendar
    own = [pool for pool in pools if name in plant.pools[pool].members]
    away = [s for s in calendar.shifts if not any(s.has(pool, name) for pool in own)]
    last = min(frame.calendar_until, frame.horizon * frame.grid.tick)
    turns = calendar.turns(0, last) if away else ()
    until = plant.operators[name].available_until
    return between(
        frame,
        frame.problem.operator_from(name),
        (until.latest_start if to_start else until.seconds) if until else None,
        [
            (turn.start - (to_start and calendar.pauses_at(turn.start)), turn.end)
            for turn in turns
            if turn.shift in away
        ],
    )


def _head_count(frame: Frame, pools: Sequence[str], duties: Sequence[Duty], implied: bool) -> None:
    model, plant = frame.model, frame.plant
    members = {name for pool in pools for name in plant.pools[pool].members}
    origin = because("operators", " and ".join(pools), plant.pools[pools[0]].span)
    first = min(model.bounds(duty.interval.start)[0] for duty in duties)
    absences: Counter[Stretch] = Counter()
    for name in sorted(members):
        gone = first
        for start, end in (*_hours(frame, pools, name), (frame.horizon, frame.horizon)):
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


def _names(frame: Frame, duties: Sequence[Duty]) -> None:
    model, plant = frame.model, frame.plant
    work: dict[str, dict[Interval, Linear]] = defaultdict(lambda: defaultdict(Linear))
    steps: dict[tuple[str, date | None], list[Mapping[str, Linear]]] = defaultdict(list)
    hours: dict[tuple[str, str], list[Stretch]] = {}
    for duty in duties:
        frame.pulse()
        pool, interval = plant.pools[duty.pool], duty.interval
        origin = because("crew", interval.name, pool.span)
        chosen = {name: model.binary(f"{interval.name} by {name}") for name in pool.members}
        model.add(total(chosen.values()).equals(duty.heads), origin)
        for name, works in chosen.items():
            if (pool.name, name) not in hours:
                hours[pool.name, name] = _hours(frame, [pool.name], name)
            keep_within(frame, interval, hours[pool.name, name], works, because("hours", name))
            if plant.calendar.shifts and plant.has_instant_steps and duty.is_step:
                start = Interval(f"{interval.name} start", interval.start, interval.start)
                starts = _hours(frame, [pool.name], name, to_start=True)
                keep_within(frame, start, starts, works, because("hours", name))
            work[name][interval] += works
        if duty.is_step and duty.job.lot.order:
            steps[pool.name, duty.job.lot.order.block].append(chosen)
    for name, shares in work.items():
        tasks = tuple(Task(interval, works) for interval, works in shares.items())
        model.constraints.append(NoOverlap(tasks, because("one thing at a time", name)))
        for interval, works in shares.items():
            frame.staff.setdefault(interval, {})[name] = works
    for (pool_name, block), staffed in steps.items():
        _balance(frame, pool_name, block, staffed)


def _balance(
    frame: Frame, pool: str, block: date | None, steps: Sequence[Mapping[str, Linear]]
) -> None:
    """Equations 49 and 54, for every pair."""
    members = frame.plant.balanced_members(pool, block)
    if len(members) < 2:
        return
    made = {name: frame.problem.steps_made[pool, block, name] for name in members}
    least = frame.model.integer(f"{pool} fewest steps", 0, max(made.values()) + len(steps))
    for name in members:
        origin = because("balance", name, frame.plant.pools[pool].balanced)
        new = total(step[name] for step in steps)
        frame.model.add(new + made[name] >= least, origin)
        frame.model.add(new + made[name] <= least + 1, origin)
