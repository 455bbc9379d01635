"""Rules on each person: that they are there, have attention to spare, and leave no duty early."""

from collections import defaultdict
from collections.abc import Iterator

from hfsdsl.plant.ir import Operator
from hfsdsl.plant.schedule import Duty
from hfsdsl.plant.source import Span
from hfsdsl.verify.hours import Periods, part_of, within, without
from hfsdsl.verify.review import CrewedWork, Review, Violation

Absence = tuple[str, str, Span | None]  # the rule, words for the fault, and the statement


def presence(review: Review) -> Iterator[Violation]:
    plant, calendar = review.plant, review.plant.calendar
    is_rostered = any(shift.staffed for shift in calendar.all_shifts)
    has_own_hours = is_rostered or not review.openings.has_one_calendar
    limited = {
        name: person
        for name, person in plant.operators.items()
        if has_own_hours or person.off or person.available_from or person.available_until
    }
    for job in review.jobs if limited else ():
        for duty in job.work.duties:
            person = limited.get(duty.operator)
            if person and not review.is_over(duty.start, duty.end):
                for rule, fault, span in _absences_on_duty(review, person, job, duty):
                    yield Violation(rule, f"{review.works(duty, job)}, but {fault}", span)


def attention(review: Review) -> Iterator[Violation]:
    """People are free while their work stands still."""
    stretches: dict[str, list[tuple[int, int, Duty, CrewedWork]]] = defaultdict(list)
    for job in review.jobs:
        for duty in (duty for duty in job.work.duties if duty.operator):
            periods = within(job.work.advancing, duty.start, duty.end)
            for start, end in periods if duty.start < duty.end else [(duty.start, duty.end)]:
                stretches[duty.operator].append((start, end, duty, job))
    for own in stretches.values():
        running: list[tuple[int, Duty, CrewedWork]] = []
        for start, end, duty, job in sorted(own, key=lambda stretch: stretch[:2]):
            running = [each for each in running if each[0] > start]
            others = [(other, its) for _, other, its in running if its is not job]
            is_new = others and max(duty.start, *(d.start for d, _ in others)) >= review.now
            if is_new and duty.share + sum(other.share for _, other, _ in running) > 1:
                message = f"{review.works(*others[-1])}, and on {job} from {review.start(start)}"
                yield Violation("operator-overlap", message)
                running = [max(running, key=lambda each: each[0])]
            running.append((end, duty, job))


def handovers(review: Review) -> Iterator[Violation]:
    for job in (job for job in review.jobs if job.listed.duties and not review.is_given(job)):
        for duty in job.work.duties:
            crew, person = job.work.crew_of(duty), review.plant.operators.get(duty.operator)
            if crew is None or person is None:
                continue
            rest = within(part_of(crew, job.work.advancing), duty.end, job.work.end)
            goes_on = [(start, start + 1) for start, _ in rest[:1]]
            others = (
                d for d in job.work.duties if (d.operator, d.line) == (person.name, duty.line)
            )
            if not rest or any(other.start <= rest[0][0] < other.end for other in others):
                continue
            pool = review.plant.pools[crew.pool]
            if not pool.handover:
                why = f"{pool.name} has no `handover`"
            elif not any(_absences(review, person, pool.name, goes_on)):
                why = "is still there"
            else:
                continue
            message = f"{review.works(duty, job)} and is then relieved, but {why}"
            yield Violation("handover", message, pool.span)


def _absences_on_duty(
    review: Review, person: Operator, job: CrewedWork, duty: Duty
) -> list[Absence]:
    crew, time = job.work.crew_of(duty), duty.start
    pool = crew.pool if crew else ""
    if time < duty.end:
        periods = within(job.work.advancing, max(time, review.now), duty.end)
        found = _absences(review, person, pool, periods)
        return [each for each in found if time >= review.now or each[0] != "operator-from"]
    # Work of no length can be done on leaving, unless that is at a pause, which it follows.
    after = list(_absences(review, person, pool, [(time, time + 1)]))
    if not after or review.plant.calendar.pauses_at(time) or time == 0:
        goes = person.available_until
        return [
            a
            for a in after
            if not (a[0] == "operator-until" and goes and time <= goes.latest_start)
        ]
    return after if any(_absences(review, person, pool, [(time - 1, time)])) else []


def _absences(review: Review, person: Operator, pool: str, periods: Periods) -> Iterator[Absence]:
    """Why someone is not present in all of these periods."""
    if not periods:
        return
    start, end = periods[0][0], periods[-1][1]
    comes, goes, openings = person.available_from, person.available_until, review.openings
    if comes and start < comes.seconds:
        yield "operator-from", f"comes at {review.start(comes.seconds)}", comes.span
    if goes and end > goes.seconds:
        yield "operator-until", f"leaves at {review.at(review.closing_clock(goes))}", goes.span
    for off in (off for off in person.off if within(periods, off.start, off.end)):
        yield "operator-off", f"is off {review.period(off.start, off.end)}", off.span
    if missed := without(periods, openings.worked(person.works, start, end)):
        yield "operator-hours", f"does not work {review.period(*missed[0])}", None
    shifts = review.plant.calendar.shifts_of(person.works)
    lacking = [shift for shift in shifts if not shift.has(pool, person.name)]
    if lacking and not missed and not review.plant.calendar.never_stops(person.works):
        having = (shift for shift in shifts if shift.has(pool, person.name))
        missed = without(periods, openings.in_shifts(having, start, end))
        for shift, hours in openings.occurrences(lacking, start, end):
            if any(within(missed, *period) for period in hours):
                when = review.period(hours[0][0], hours[-1][1])
                yield (
                    "shift-staff",
                    f"is not among the {pool} of shift {shift.name}, {when}",
                    shift.span,
                )
                return


RULES = (presence, attention, handovers)
