"""Rules on the crews of steps and setups: their sizes, their pools, and their balance."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from hfsdsl.plant.ir import Crew, Part
from hfsdsl.plant.wording import counted, duration, listed, number
from hfsdsl.verify.review import CrewedWork, Review, Violation


def crew_sizes(review: Review) -> Iterator[Violation]:
    for job in review.jobs:
        unit, work = job.stay.unit, job.work
        if unit is None or review.is_given(job):
            continue
        rule = "setup-crew" if job.is_setup else "crew"
        if spare := [duty.operator for duty in work.duties if work.crew_of(duty) is None]:
            yield Violation(rule, f"{job} names {listed(spare)}, but takes no crew", unit.span)
        elif fault := next(_crew_faults(review, job), None):
            yield Violation(rule, f"{job} {fault}", unit.span)


def membership(review: Review) -> Iterator[Violation]:
    plant = review.plant
    members = {name: frozenset(pool.members) for name, pool in plant.pools.items()}
    for job in review.jobs:
        for duty in (d for d in job.work.duties if not review.is_over(d.start, d.end)):
            crew, name = job.work.crew_of(duty), duty.operator
            pool = plant.pools[crew.pool] if crew else None
            if name not in plant.operators:
                rule, fault = "unknown-operator", "the plant has no such operator"
            elif pool and name not in members[pool.name] and not review.is_given(job):
                rule, fault = "pool", f"is not one of {pool.name}"
            else:
                continue
            message = f"{review.works(duty, job)}, but {fault}"
            yield Violation(rule, message, pool.span if pool else None)


def balance(review: Review) -> Iterator[Violation]:
    """With `now`, only someone who is given a further step can be too far ahead."""
    plant = review.plant
    steps: dict[tuple[str, date | None], Counter[str]] = defaultdict(Counter)
    given_more: dict[tuple[str, date | None], set[str]] = defaultdict(set)
    for stay in review.stays if any(pool.balanced for pool in plant.pools.values()) else ():
        order, work = plant.order_named.get(stay.batch.order), review.work(stay)
        served = {(crew.pool, d.operator) for d in work.duties if (crew := work.crew_of(d))}
        for pool, name in sorted(served):
            if order and plant.pools[pool].balanced:
                steps[pool, order.block][name] += 1
                given_more[pool, order.block].update(() if stay.is_given else [name])
    for (pool, block), names in given_more.items():
        members, made = plant.balanced_members(pool, block), steps[pool, block]
        busiest = max(filter(names.__contains__, members), key=made.__getitem__, default=None)
        if busiest is None:
            continue
        idlest = min(members, key=made.__getitem__)
        if made[busiest] > made[idlest] + 1:
            message = (
                f"{busiest} has {counted(made[busiest], 'step')} and {idlest} has {made[idlest]}"
                f"{f' in the demand of {block}' if block else ''}, but {pool} is balanced"
            )
            yield Violation("balanced", message, plant.pools[pool].balanced)


def _crew_faults(review: Review, job: CrewedWork) -> Iterator[str]:
    work = job.work
    if job.listed.duties and {duty.operator for duty in work.duties} != set(job.listed.crew):
        yield "has other people in its `crew` than in its `duties`"
    for line, crew in enumerate(work.crews):
        size = None
        for time, duties in work.serving(line):
            needs = (crew.fewest, crew.most) if size is None else (size, size)
            if not needs[0] <= len(duties) <= needs[1]:
                when = f" at {review.start(time)}" if job.listed.duties else ""
                has = counted(len(duties), "operator")
                yield f"has {has}{when}, but needs {_described(crew, *needs)}"
            size = len(duties)
    for place, duty in enumerate(work.duties):
        crew = work.crews[duty.line]
        if (job.listed.duties or not crew.is_full) and work.is_misplaced(duty):
            yield (
                f"has {duty.operator} {review.period(duty.start, duty.end)} at "
                f"{number(100 * duty.share)}%, but needs {_described(crew, crew.fewest, crew.most)}"
            )
        for other in (other for other in work.duties[:place] if other.operator == duty.operator):
            is_same = (other.start, other.end, other.line) == (duty.start, duty.end, duty.line)
            if is_same or max(other.start, duty.start) < min(other.end, duty.end):
                yield f"names {duty.operator or 'nobody'} more than once"


def _described(crew: Crew, fewest: int, most: int) -> str:
    words = f"{f'{fewest} to {most}' if fewest < most else most} of {crew.pool}"
    if crew.part is not Part.WHOLE:
        words += f" for its {crew.part} {duration(crew.seconds)}"
    return words if crew.share == 1 else f"{words} at {number(100 * crew.share)}%"


RULES = (crew_sizes, membership, balance)
