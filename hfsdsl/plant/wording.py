"""Times, amounts and lists in the words of messages. Unlike a report, these are exact."""

from collections.abc import Iterable
from fractions import Fraction

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.ir import Plant

MOST_LISTED = 8


def number(value: Fraction) -> str:
    """To six decimals, without trailing zeros."""
    whole, rest = divmod(round(abs(value) * 10**6), 10**6)
    return f"{'-' if value < 0 else ''}{whole}.{rest:06}".rstrip("0").rstrip(".")


def amount(plant: Plant, item: str, value: Fraction) -> str:
    unit, factor = plant.measures_of(item).shown
    return f"{number(value * factor)} {unit}"


def duration(seconds: int) -> str:
    """Such as "2 h 5 min"."""
    minutes, rest = divmod(abs(seconds), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    words = " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 min"
    return f"-{words}" if seconds < 0 else words


def counted(count: int, noun: str) -> str:
    """Such as "1 batch" or "3 batches"."""
    plural = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{plural}"


def listed(names: Iterable[str], last: str = "and") -> str:
    """Such as "A, B and C". A long list ends in the number of the rest."""
    words = list(names)
    if len(words) > MOST_LISTED:
        words[MOST_LISTED - 1 :] = [f"{len(words) - MOST_LISTED + 1:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def start_time(calendar: Calendar, time: int) -> str:
    return clock_time(calendar, calendar.start_clock(time))


def end_time(calendar: Calendar, time: int, began: int = 0) -> str:
    return clock_time(calendar, calendar.end_clock(time, began))


def period(calendar: Calendar, start: int, end: int) -> str:
    if start == end:
        return f"at {start_time(calendar, start)}"
    return f"from {start_time(calendar, start)} to {end_time(calendar, end, start)}"


def clock_time(calendar: Calendar, clock: int) -> str:
    """The local date and time or, where no date is known, the minute."""
    try:
        moment = calendar.moment(clock)
    except OverflowError:
        moment = None
    if moment is None:
        return f"minute {number(round(Fraction(calendar.working(clock), 60), 2))}"
    return moment.replace(tzinfo=None).isoformat(" ", "seconds" if moment.second else "minutes")
