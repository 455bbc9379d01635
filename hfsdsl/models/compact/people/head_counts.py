"""Enough hands at every moment, whoever they are. Names are added where that is not enough."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import floor

from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.people.assignment import assign_people
from hfsdsl.models.compact.people.capacity import Capacities
from hfsdsl.models.compact.people.presence import booked_attention, missing_heads
from hfsdsl.models.compact.time.stretches import Stretch, between, keep_within
from hfsdsl.models.compact.variables import Duty
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.ir import Crew, Plant
from hfsdsl.plant.problem import Problem


def needs_names(problem: Problem, name: str) -> bool:
    """Whether enough hands at every moment might still leave no way to name the crews."""
    plant = problem.plant
    pool, calendar, availability = plant.pools[name], plant.calendar, plant.availability
    people = [plant.operators[member] for member in pool.members]
    shared = (set(pool.members) & set(each.members) for n, each in plant.pools.items() if n != name)
    some_leave = (
        any(person.available_until or person.off for person in people)
        or len({person.works for person in people}) > 1
        or any(name in shift.staffed for shift in calendar.all_shifts)
    )
    work = [
        (crew.share, availability.common(hours, availability.hours_of(pool.members)))
        for unit in plant.units.values()
        for crews, hours in (
            (unit.crews, availability.on(unit.name).runs),
            ((unit.setup_crew,), availability.on(unit.name).setup),
        )
        for crew in crews
        if crew and crew.pool == name
    ]
    return bool(
        pool.balanced
        or (some_leave and not pool.handover)
        or any(shared)
        or any(duty.operator in pool.members for duty in problem.booked)
        or any(share < 1 for share, _ in work)
        or len({hours for _, hours in work}) > 1
    )


def crews(context: ModelContext, by_name: bool) -> None:
    """Staffs the duties by head count and, where that is asked for and needed, by name.

    Equations 47 to 55.
    """
    duties, capacities = defaultdict(list), Capacities(context)
    for duty in context.duties:
        duties[duty.crew.pool].append(duty)
        _keep_to_pools_hours(context, duty)
    named = [pool for pool in duties if by_name and needs_names(context.problem, pool)]
    for pools in _groups(context.plant, list(duties)):
        work = [duty for pool in pools for duty in duties[pool]]
        _head_count(capacities, pools, work, implied=pools[0] in named)
    assign_people(capacities, [duty for pool in named for duty in duties[pool]])


def _keep_to_pools_hours(context: ModelContext, duty: Duty) -> None:
    """A part of a step does not wait for its crew, so it must not advance in their absence."""
    pool = context.plant.pools[duty.crew.pool]
    unstaffed = duty.runs.without(context.plant.availability.hours_of(pool.members))
    if stops := list(unstaffed.periods(0, context.calendar_end)):
        origin = because("pool's hours", pool.name, duty.crew.span)
        stretches = between(context, 0, None, stops)
        keep_within(context, duty.interval, stretches, duty.has_people(context.model), origin)


def _groups(plant: Plant, pools: Sequence[str]) -> list[tuple[str, ...]]:
    """Each pool alone, and with those that share people with it."""
    pool_sets: list[tuple[str, ...]] = [(pool,) for pool in pools]
    for pool in pools:
        members = set(plant.pools[pool].members)
        sharing = tuple(p for p in pools if members.intersection(plant.pools[p].members))
        if len(sharing) > 1 and sharing not in pool_sets:
            pool_sets.append(sharing)
    return pool_sets


def _head_count(
    capacities: Capacities, pools: Sequence[str], duties: Sequence[Duty], implied: bool
) -> None:
    context = capacities.context
    model, plant, availability = context.model, context.plant, context.plant.availability
    members = sorted({name for pool in pools for name in plant.pools[pool].members})
    origin = because("operators", " and ".join(pools), plant.pools[pools[0]].span)
    first = max(min(model.bounds(duty.interval.start)[0] for duty in duties), 0)
    # Attention is counted in the largest step of which every share is a multiple.
    booked = (duty.share for duty in context.problem.booked if duty.operator in members)
    step = common_step([*booked, *(duty.crew.share for duty in duties)])
    each, staffed = floor(1 / step), availability.hours_of(members)

    def missing(hours: Hours) -> Counter[Stretch]:
        absent = missing_heads(context, pools, members, hours, first)
        busy = (booked_attention(context, pools, name, hours, step) for name in members)
        return sum(busy, Counter({stretch: each * heads for stretch, heads in absent.items()}))

    for duty in duties:
        model.add(duty.heads <= len(members), origin)
    wanted = min(_most_at_once(plant, pools), sum(d.sizes[-1] * d.crew.share for d in duties))
    if wanted / step + missing(staffed).total() > each * len(members):
        claims = [capacities.claim(d, d.interval, staffed, d.heads) for d in duties]
        capacities.limit(claims, step, each * len(members), origin, missing, implied)


def _most_at_once(plant: Plant, pools: Sequence[str]) -> Fraction:
    """Units work one batch at a time, so a large pool can never run short."""

    def attention(*crews: Crew | None) -> Fraction:
        return sum((c.most * c.share for c in crews if c and c.pool in pools), Fraction(0))

    on_units = (max(attention(*u.crews), attention(u.setup_crew)) for u in plant.units.values())
    return sum(on_units, Fraction(0))
