"""Rules on what happens on one unit."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from hfsdsl.plant.ir import Unit, Window
from hfsdsl.plant.unit_sequence import unit_sequence
from hfsdsl.plant.wording import duration
from hfsdsl.verify.hours import total
from hfsdsl.verify.review import Review, Stay, Violation


def one_batch_at_a_time(review: Review) -> Iterator[Violation]:
    for name, stays in review.by_unit.items():
        holder = stays[0]
        for stay in stays[1:]:
            start, end = stay.step.start, min(holder.release, stay.release)
            if start < holder.release and not review.is_over(start, end):
                message = (
                    f"{name} takes {stay.batch.name} at {review.start(start)}, but holds "
                    f"{holder.batch.name} {review.period(holder.step.start, holder.release)}"
                )
                yield Violation("overlap", message, stay.unit.span if stay.unit else None)
            if stay.release > holder.release:
                holder = stay


def setups(review: Review) -> Iterator[Violation]:
    for unit, stays in review.units_in_use():
        previous = None
        for stay in unit_sequence(unit.setups, unit.last, stays):
            if not stay.is_given:
                for fault in _setup_faults(review, unit, previous, stay):
                    yield Violation("setup", fault, unit.span)
            previous = stay


def opening_hours(review: Review) -> Iterator[Violation]:
    for unit, stays in review.units_in_use():
        opens, closes = unit.available_from, unit.available_until
        for what, stay, start, freed in _claims(review, stays) if opens or closes else ():
            if opens and review.now <= start < opens.seconds and not stay.is_given:
                message = (
                    f"{what}{stay} starts at {review.start(start)}, but {unit.name} is "
                    f"available only from {review.start(opens.seconds)}"
                )
                yield Violation("available-from", message, opens.span)
            if closes and freed > (latest := review.closing_clock(closes)):
                message = (
                    f"{what}{stay} keeps the unit until {review.at(freed)}, but {unit.name} is "
                    f"available only until {review.at(latest)}"
                )
                yield Violation("available-until", message, closes.span)


def downtime(review: Review) -> Iterator[Violation]:
    for unit, stays in review.units_in_use():
        first_use = max(min((stay.setup or stay.step).start for stay in stays), review.now)
        weekly = review.openings.weekly(
            unit.weekly_down, first_use - 1, max(s.release for s in stays)
        )
        windows = [*unit.down, *weekly]
        windows.sort(key=lambda window: review.closing_clock(window.closing))
        starts = [review.closing_clock(window.closing) for window in windows]
        ends_last = list(accumulate(windows, _later))
        for what, stay, start, freed in _claims(review, stays) if windows else ():
            begun = bisect_left(starts, freed)
            if begun and (window := ends_last[begun - 1]).end > max(start, review.now):
                down = (
                    f"from {review.at(review.closing_clock(window.closing))} "
                    f"to {review.end(window.end)}"
                    if window.start < window.end
                    else f"in the pause after {review.end(window.start)}"
                )
                first, last = review.start(start), review.at(freed)
                period = f"at {first}" if first == last else f"from {first} to {last}"
                message = f"{what}{stay} takes up the unit {period}"
                yield Violation("down", f"{message}, but {unit.name} is down {down}", window.span)


def _later(one: Window, other: Window) -> Window:
    return other if other.end > one.end else one


def _claims(review: Review, stays: list[Stay]) -> Iterator[tuple[str, Stay, int, int]]:
    """The setups and stays that are not over yet.

    For each: words for which it is, its stay, its start, and the clock time that it frees the unit.
    """
    calendar = review.plant.calendar
    surely_past = calendar.end_clock(review.now, began=review.now - 1)  # `now` may be in a pause
    for stay in stays:
        if (setup := stay.setup) and not review.is_over(setup.start, setup.end):
            yield "the setup for ", stay, setup.start, calendar.end_clock(setup.end, setup.start)
        if (freed := review.release_clock(stay)) > surely_past or not stay.is_given:
            yield "", stay, stay.step.start, freed


def _setup_faults(review: Review, unit: Unit, previous: Stay | None, stay: Stay) -> Iterator[str]:
    held = previous.batch.product if previous else unit.last
    needed, setup = unit.setups.between(held, stay.batch.product), stay.setup
    length = total(review.setup_work(stay).advancing) if setup else 0
    is_clean = any(needed < length == rule.seconds for rule in unit.cleaning)
    if length != needed and not is_clean and not (setup and setup.start < review.now):
        has = f"a setup of {duration(length)}" if setup else "no setup"
        change = f"the change from {held} to {stay.batch.product}" if held else "a first batch"
        takes = f"takes {duration(needed)}" if needed else "needs none"
        yield f"{stay} has {has} before {review.start(stay.step.start)}, but {change} {takes}"
    if setup is None:
        return
    if setup.end > stay.step.start:
        yield (
            f"the setup for {stay} ends at {review.end(setup.end)}, "
            f"after the step starts at {review.start(stay.step.start)}"
        )
    if previous and setup.start < previous.release:
        if previous.is_given and previous.release <= review.now:
            return
        yield (
            f"the setup for {stay} starts at {review.start(setup.start)}, but the unit holds "
            f"{previous.batch.name} until {review.end(previous.release)}"
        )


RULES = (one_batch_at_a_time, setups, opening_hours, downtime)
