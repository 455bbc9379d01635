"""A named person for each place in each crew."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial

from hfsdsl.algebra.linear import ONE, Linear, total
from hfsdsl.algebra.model import Interval, NoOverlap, Origin, Task
from hfsdsl.models.compact.arithmetic import all_of, any_of
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.people.capacity import Capacities, Claim
from hfsdsl.models.compact.people.handover import relieved_posts
from hfsdsl.models.compact.people.presence import booked_attention, stays
from hfsdsl.models.compact.time.stretches import Stretch, keep_within
from hfsdsl.models.compact.variables import Duty, Post, Visit
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.calendar import Hours


def assign_people(capacities: Capacities, duties: Sequence[Duty]) -> None:
    """Assigns people to these duties, within their hours, their attention and any `balance`."""
    context = capacities.context
    known: dict[tuple[str, str, Hours], list[Stretch]] = {}
    by_person = defaultdict(list)
    for duty in duties:
        context.pulse()
        relieves = context.plant.pools[duty.crew.pool].handover
        posts = relieved_posts(context, duty) if relieves else _posts(context, duty, known)
        for post in posts:
            context.posts[duty.work].append(post)
            if post.interval:
                by_person[post.operator].append(post)
    for name, own in by_person.items():
        _attention(capacities, name, own)
    _balances(context)


def _posts(
    context: ModelContext, duty: Duty, known: dict[tuple[str, str, Hours], list[Stretch]]
) -> Iterator[Post]:
    """One crew sees the duty through."""
    model, plant, interval = context.model, context.plant, duty.interval
    pool = plant.pools[duty.crew.pool]
    chosen = {name: model.binary(f"{interval.name} by {name}") for name in pool.members}
    model.add(total(chosen.values()).equals(duty.heads), because("crew", interval.name, pool.span))
    for name, works in chosen.items():
        if (key := (pool.name, name, duty.runs)) not in known:
            known[key] = stays(context, [pool.name], name, duty.runs)
        keep_within(context, interval, known[key], works, because("hours", name))
        if plant.calendar.has_pauses and plant.has_instant_steps and duty.is_in_step:
            start = Interval(f"{interval.name} start", interval.start, interval.start)
            starts = stays(context, [pool.name], name, duty.runs, to_start=True)
            keep_within(context, start, starts, works, because("hours", name))
        yield Post(duty, interval, name, works)


def _attention(capacities: Capacities, name: str, posts: Sequence[Post]) -> None:
    """Someone's shares add up to all of their attention at most, and to one place in a step."""
    context, origin = capacities.context, because("one thing at a time", name)
    own_hours = context.plant.availability.hours_of([name])
    claims = [capacities.claim(p.duty, p.interval, own_hours, p.works) for p in posts if p.interval]
    booked = [duty.share for duty in context.problem.booked if duty.operator == name]
    shares = [claim.share for claim in claims]
    if min(shares) > 1 / 2 and not booked and len({claim.hours for claim in claims}) == 1:
        _one_at_a_time(context, claims, origin)
        return
    step = common_step([*shares, *booked])
    missing = partial(booked_attention, context, context.plant.pools, name, step=step)
    capacities.limit(claims, step, int(1 / step), origin, missing)
    by_step: dict[Interval, dict[Claim, int]] = defaultdict(dict)
    for post, claim in zip(posts, claims, strict=True):
        by_step[post.duty.work][claim] = post.duty.line
    for lines in by_step.values():
        if len(set(lines.values())) > 1:
            _one_at_a_time(context, lines, origin)


def _one_at_a_time(context: ModelContext, claims: Iterable[Claim], origin: Origin) -> None:
    works: dict[Interval, Linear] = defaultdict(Linear)
    for claim in claims:
        works[claim.interval] += claim.heads
    for condition in works.values():
        context.model.add(condition <= 1, origin)
    tasks = tuple(Task(interval, condition) for interval, condition in works.items())
    context.model.constraints.append(NoOverlap(tasks, origin))


def _balances(context: ModelContext) -> None:
    served: dict[tuple[str, date | None], dict[tuple[Visit, str], list[Linear]]] = {}
    for post in (post for posts in context.posts.values() for post in posts):
        duty, order = post.duty, post.duty.job.group.order
        blocks = (duty.job.blocks or {order.block: ONE}) if duty.is_in_step and order else {}
        for block, counts in blocks.items():
            name = f"{duty.interval.name} by {post.operator} for {block}"
            steps = served.setdefault((duty.crew.pool, block), defaultdict(list))
            steps[duty.visit, post.operator].append(
                all_of(context.model, name, [post.works, counts])
            )
    for (pool, block), steps in served.items():
        _balance(context, pool, block, steps)


def _balance(
    context: ModelContext,
    pool: str,
    block: date | None,
    served: Mapping[tuple[Visit, str], Sequence[Linear]],
) -> None:
    """Equations 49 and 54, for every pair. A step counts once for each person who serves it."""
    model, members = context.model, context.plant.balanced_members(pool, block)
    if len(members) < 2:
        return
    visits = dict.fromkeys(visit for visit, _ in served)
    made = {name: context.problem.steps_made[pool, block, name] for name in members}
    least = model.integer(f"{pool} fewest steps", 0, max(made.values()) + len(visits))
    for name in members:
        origin = because("balance", name, context.plant.pools[pool].balanced)
        new = total(any_of(model, f"{v.name} by {name}", served.get((v, name), ())) for v in visits)
        model.add(new + made[name] >= least, origin)
        model.add(new + made[name] <= least + 1, origin)
