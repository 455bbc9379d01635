"""Rules on operators."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from hfsdsl.plant.calendar import Calendar, WorkedShift
from hfsdsl.plant.ir import Crew
from hfsdsl.verify.review import Review, Stay, Violation
from hfsdsl.verify.wording import counted, listed


class Job(NamedTuple):
    """A step or a setup."""

    start: int
    end: int
    crew: tuple[str, ...]
    rule: Crew | None
    stay: Stay
    is_setup: bool

    def __str__(self) -> str:
        return f"the setup for {self.stay}" if self.is_setup else str(self.stay)


def staffing(review: Review) -> Iterator[Violation]:
    jobs = [job for job in _jobs(review) if not review.is_over(job.start, job.end)]
    yield from _crew_sizes(review, jobs)
    yield from _membership(review, jobs)
    yield from _working_hours(review, jobs)
    yield from _shift_rosters(review, jobs)
    yield from _one_job_at_a_time(review, jobs)


def balance(review: Review) -> Iterator[Violation]:
    """With `now`, only someone who is given a further step can be too far ahead."""
    plant = review.plant
    steps: dict[tuple[str, date | None], Counter[str]] = defaultdict(Counter)
    given_more: dict[tuple[str, date | None], set[str]] = defaultdict(set)
    for stay in review.stays:
        rule, order = stay.unit and stay.unit.crew, plant.order_named.get(stay.batch.order)
        if rule and order and plant.pools[rule.pool].balanced:
            steps[rule.pool, order.block].update(stay.step.crew)
            if not stay.is_given:
                given_more[rule.pool, order.block].update(stay.step.crew)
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


def _jobs(review: Review) -> Iterator[Job]:
    for stay in review.stays:
        step, unit = stay.step, stay.unit
        rule = unit.crew if unit else None
        if rule or step.crew:
            yield Job(step.start, step.end, step.crew, rule, stay, False)
        rule = unit.setup_crew if unit else None
        if (setup := stay.setup) and (rule or setup.crew):
            yield Job(setup.start, setup.end, setup.crew, rule, stay, True)


def _crew_sizes(review: Review, jobs: list[Job]) -> Iterator[Violation]:
    for job in jobs:
        unit, rule, size = job.stay.unit, job.rule, len(job.crew)
        if unit is None or job.start < review.now:
            continue
        name = "setup-crew" if job.is_setup else "crew"
        if rule is None:
            yield Violation(name, f"{job} names {listed(job.crew)}, but takes no crew", unit.span)
        elif not rule.fewest <= size <= rule.most:
            sizes = f"{rule.fewest} to {rule.most}" if rule.fewest < rule.most else rule.most
            message = f"{job} has {counted(size, 'operator')}, but needs {sizes} of {rule.pool}"
            yield Violation(name, message, unit.span)
        elif len(set(job.crew)) < size:
            twice = Counter(job.crew).most_common(1)[0][0]
            yield Violation(name, f"{job} names {twice or 'nobody'} more than once", unit.span)


def _membership(review: Review, jobs: list[Job]) -> Iterator[Violation]:
    plant = review.plant
    members = {name: frozenset(pool.members) for name, pool in plant.pools.items()}
    for job in jobs:
        pool = plant.pools[job.rule.pool] if job.rule else None
        for name in job.crew:
            if name not in plant.operators:
                rule, fault = "unknown-operator", "the plant has no such operator"
            elif pool and name not in members[pool.name] and job.start >= review.now:
                rule, fault = "pool", f"is not one of {pool.name}"
            else:
                continue
            message = f"{_works(review, name or 'an unnamed operator', job)}, but {fault}"
            yield Violation(rule, message, pool.span if pool else None)


def _working_hours(review: Review, jobs: list[Job]) -> Iterator[Violation]:
    operators = review.plant.operators
    limited = {name: o for name, o in operators.items() if o.available_from or o.available_until}
    for job in jobs if limited else ():
        for name in filter(limited.__contains__, job.crew):
            comes, goes = limited[name].available_from, limited[name].available_until
            if comes and review.now <= job.start < comes.seconds:
                message = f"{_works(review, name, job)}, but comes at {review.start(comes.seconds)}"
                yield Violation("operator-from", message, comes.span)
            ends = review.plant.calendar.end_clock(job.end, job.start)
            if goes and ends > (latest := review.closing_clock(goes)):
                message = f"{_works(review, name, job)}, but leaves at {review.at(latest)}"
                yield Violation("operator-until", message, goes.span)


def _shift_rosters(review: Review, jobs: list[Job]) -> Iterator[Violation]:
    calendar = review.plant.calendar
    limited = {pool for shift in calendar.shifts for pool in shift.staffed}
    for job in jobs:
        if job.rule is None or job.rule.pool not in limited:
            continue
        for worked in _shifts_touched(calendar, max(job.start, review.now), job.end):
            for name in job.crew:
                if name in review.plant.operators and not worked.shift.has(job.rule.pool, name):
                    message = (
                        f"{_works(review, name, job)}, but is not among the {job.rule.pool} of "
                        f"shift {worked.shift.name}, {review.period(worked.start, worked.end)}"
                    )
                    yield Violation("shift-staff", message, worked.shift.span)


def _shifts_touched(calendar: Calendar, start: int, end: int) -> Iterator[WorkedShift]:
    """The first occurrence of each shift that some work runs in."""
    seen = set()
    for worked in calendar.shifts_run_in(start, end):
        if id(worked.shift) not in seen:
            seen.add(id(worked.shift))
            yield worked
        if len(seen) == len(calendar.shifts):
            return


def _one_job_at_a_time(review: Review, jobs: list[Job]) -> Iterator[Violation]:
    ends_last: dict[str, Job] = {}
    for job in sorted(jobs, key=lambda job: job[:2]):
        for name in job.crew:
            other = ends_last.get(name)
            if other and other is not job and review.now <= job.start < other.end:
                message = f"{_works(review, name, other)}, and on {job} from "
                yield Violation("operator-overlap", message + review.start(job.start))
            if name and (other is None or job.end > other.end):
                ends_last[name] = job


def _works(review: Review, name: str, job: Job) -> str:
    return f"{name} works on {job} {review.period(job.start, job.end)}"


RULES = (staffing, balance)
