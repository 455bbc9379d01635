"""Rules on the times along one batch's route."""

from collections.abc import Iterator

from hfsdsl.plant.ir import Hold
from hfsdsl.verify.review import Review, Violation, release_by_rule
from hfsdsl.verify.wording import duration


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


def durations(review: Review) -> Iterator[Violation]:
    for stay, unit in review.planned:
        step, formula = stay.step, unit.time.get(stay.batch.product)
        if (
            formula is None
            or step.end < step.start
            or (formula.per_amount and stay.batch.amount is None)
        ):
            continue
        needed = formula.seconds(stay.batch.amount, len(step.crew))
        if step.end - step.start != needed:
            message = (
                f"{stay} lasts {duration(step.end - step.start)}, "
                f"{review.period(step.start, step.end)}, but must take {duration(needed)}"
            )
            yield Violation("duration", message, unit.span)


def one_step_at_a_time(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        step, following = stay.step, stay.following
        if following is None or following.start >= max(step.start, step.end):
            continue
        if not (review.is_over(step.start, step.end) and following.start < review.now):
            message = (
                f"{stay.batch.name} starts on {following.unit} at {review.start(following.start)}, "
                f"before it ends on {step.unit} at {review.end(step.end, step.start)}"
            )
            yield Violation("step-order", message)


def releases(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        step, following, stage = stay.step, stay.following, stay.stage
        if stage is None:
            continue
        is_held = following is not None and stage.hold is not Hold.NONE
        if stay.is_given and not (is_held and following and following.start >= review.now):
            continue
        expected = release_by_rule(stage, step, following)
        if step.release != expected:
            reason = f"{stage.name} holds {stage.hold}" if is_held else "the step ends then"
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
        if stage is None or following is None or following.start < review.now:
            continue
        least = stage.wait_at_least.get(stay.batch.product)
        most = stage.wait_at_most.get(stay.batch.product)
        if not (least or most):
            continue
        ended = calendar.end_clock(stay.step.end, stay.step.start)
        wait = calendar.start_clock(following.start) - ended
        if least and wait < least.seconds:
            rule, limit, demand = "wait-at-least", least, "must wait at least"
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
    for stay, _ in review.planned:
        if stay.stage is None or stay.stage.within_shift is None:
            continue
        step = stay.step
        for worked in review.plant.calendar.worked_shifts(step.start, step.start):
            if step.end > worked.end:
                message = (
                    f"{stay} runs {review.period(step.start, step.end)}, but its shift, "
                    f"{worked.shift.name}, ends at {review.end(worked.end)}"
                )
                yield Violation("within-shift", message, stay.stage.within_shift)


RULES = (forward_in_time, durations, one_step_at_a_time, releases, waits, within_shift)
