"""Rules on the times along one batch's route."""

from collections.abc import Iterator
from math import ceil

from hfsdsl.plant.ir import Hold
from hfsdsl.plant.schedule import Step
from hfsdsl.plant.wording import duration, number
from hfsdsl.verify.hours import total, within
from hfsdsl.verify.review import Review, Stay, Violation, waits_for_next


def forward_in_time(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        for what, work in (("", stay.step), ("the setup for ", stay.setup)):
            if work is None:
                continue
            if work.end < work.start:
                message = f"{what}{stay} ends at {review.end(work.end)}, before it starts"
                yield Violation("duration", f"{message} at {review.start(work.start)}")
            if review.now <= work.start < 0:
                message = f"{what}{stay} starts at {review.start(work.start)}"
                yield Violation("start", f"{message}, before the plan does at {review.start(0)}")


def open_hours(review: Review) -> Iterator[Violation]:
    """Work starts in its hours, and ends as soon as it has advanced for its time."""
    for stay, unit in review.planned:
        if review.openings.has_one_calendar and not (unit.pauses or unit.weekly_pauses):
            continue
        works = [("", review.work(stay))]
        if stay.setup and stay.setup.start >= review.now:
            works.append(("the setup for ", review.setup_work(stay)))
        for what, work in works:
            if not review.openings.open(unit, work.crews, work.start, work.start + 1):
                fault = f"starts at {review.start(work.start)}"
            elif work.advancing and work.advancing[-1][1] < work.end:
                fault = f"ends at {review.end(work.end)}"
            else:
                continue
            message = f"{what}{stay} {fault}, outside the hours of {unit.name} and its crew"
            yield Violation("hours", message, unit.span)


def durations(review: Review) -> Iterator[Violation]:
    pumped = {id(stay.following): review.transfer(stay.batch, stay.stage) for stay in review.stays}
    for stay, unit in review.planned:
        step, formula, amount = stay.step, unit.time.get(stay.product), stay.batch.amount
        if formula is None or step.end < step.start or (formula.needs_amount and amount is None):
            continue
        work = review.work(stay)
        needed = formula.seconds(amount, work.size) + pumped.get(id(step), 0)
        if (length := total(work.advancing)) != needed:
            message = (
                f"{stay} lasts {duration(length)}, "
                f"{review.period(step.start, step.end)}, but must take {duration(needed)}"
            )
            yield Violation("duration", message, unit.span)


def one_step_at_a_time(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        step, following = stay.step, stay.following
        if following is None or following.start >= max(step.start, step.end):
            continue
        if stay.stage and stay.stage.overlap:
            yield from (
                _overlap(review, stay, following) if not following.has_begun(review.now) else ()
            )
        elif not (step.end <= review.now and following.has_begun(review.now)):
            message = (
                f"{stay.batch.name} starts on {following.unit} at {review.start(following.start)}, "
                f"before it ends on {step.unit} at {review.end(step.end, step.start)}"
            )
            yield Violation("step-order", message)


def _overlap(review: Review, stay: Stay, following: Step) -> Iterator[Violation]:
    step, rule = stay.step, stay.stage and stay.stage.overlap
    assert rule
    own, later = review.work(stay).advancing, review.work_of(following).advancing
    done = total(within(own, step.start, following.start))
    left = total(within(later, step.end, following.end))
    share = f"{number(100 * rule.share)}%"
    if following.start < step.start or done < ceil(rule.share * total(own)):
        fault = f"starts at {review.start(following.start)}, before {share} of it is done on"
    elif following.end < step.end or left < ceil(rule.share * total(later)):
        fault = f"has less than {share} left when it ends at {review.end(step.end)} on"
    else:
        return
    message = f"{stay.batch.name} on {following.unit} {fault} {step.unit}"
    yield Violation("step-overlap", message, rule.span)


def releases(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        step, following, stage = stay.step, stay.following, stay.stage
        if stage is None or review.is_held_until_drawn(stay):
            continue
        is_held = following is not None and waits_for_next(stay.batch, stage)
        if stay.is_given and not (is_held and following and not following.has_begun(review.now)):
            continue
        expected = review.release_by_rule(stay.batch, step, following)
        if step.release != expected:
            reason = f"{stage.name} holds {stage.hold}" if is_held else "the step ends then"
            is_pumped = is_held and review.transfer(stay.batch, stage)
            if is_pumped and stage.hold is not Hold.UNTIL_NEXT_ENDS:
                reason = "its transfer ends then"
            began = following.start if following and is_held else step.start
            message = (
                f"{stay.batch.name} releases {step.unit} at {review.end(step.release, began)}, "
                f"but must do so at {review.end(expected, began)}: {reason}"
            )
            yield Violation("hold" if is_held else "release", message, stage.span)


def waits(review: Review) -> Iterator[Violation]:
    calendar = review.plant.calendar
    for stay in review.stays:
        stage, following = stay.stage, stay.following
        if stage is None or following is None or following.has_begun(review.now):
            continue
        least = stage.wait_at_least.get(stay.batch.product)
        most = stage.wait_at_most.get(stay.batch.product)
        takes = stay.unit and stay.unit.takes.get(following.unit)
        if not (least or most or takes):
            continue
        ended = stay.step.end_clock(calendar)
        wait = calendar.start_clock(following.start) - ended
        if least and wait < least.seconds:
            rule, limit, demand = "wait-at-least", least, "must wait at least"
        elif takes and wait < takes.seconds:
            rule, limit, demand = "takes", takes, f"the way to {following.unit} takes"
        elif most and wait > most.seconds:
            rule, limit, demand = "wait-at-most", most, "may wait at most"
        else:
            continue
        message = (
            f"{stay.batch.name} waits {duration(wait)} after {stage.name}, from "
            f"{review.at(ended)} to {review.start(following.start)}, "
            f"but {demand} {duration(limit.seconds)}"
        )
        yield Violation(rule, message, limit.span)


def within_shift(review: Review) -> Iterator[Violation]:
    calendar = review.plant.calendar
    for stay, unit in review.planned:
        if not (stay.stage and stay.stage.within_shift and calendar.has_shifts(unit.works)):
            continue
        step, shifts = stay.step, calendar.shifts_of(unit.works)
        around = review.openings.occurrences(shifts, step.start, step.start)
        ends = {hours[-1][1]: shift for shift, hours in around if hours[0][0] <= step.start}
        if ends and step.start < (end := max(ends)) < step.end:
            message = (
                f"{stay} runs {review.period(step.start, step.end)}, but its shift, "
                f"{ends[end].name}, ends at {review.end(end)}"
            )
            yield Violation("within-shift", message, stay.stage.within_shift)


RULES = (forward_in_time, open_hours, durations, one_step_at_a_time, releases, waits, within_shift)
