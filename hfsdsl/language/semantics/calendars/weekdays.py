"""Weekdays and hours of the day, as shifts and weekly windows write them."""

from collections.abc import Sequence

from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.language.expressions.moments import read_clock
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import DAY, Period

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY = frozenset(range(7))
WEEKDAY_NUMBERS = {
    spelling.lower(): number for number, day in enumerate(WEEKDAYS) for spelling in (day[:3], day)
}


def read_weekdays(ranges: Sequence[Node]) -> frozenset[int]:
    """Monday is 0. No days at all stand for every day."""
    return frozenset[int]().union(*map(_range, ranges)) or EVERY_DAY


def read_hours(node: Node, not_before: int = 0) -> Period:
    """In seconds from midnight; hours after the next midnight count on."""
    start, end = read_clock(node[0]), read_clock(node[1])
    if start == end and node.words.kinds[0] != "SHIFT":
        if node.words.kinds[0] == "BREAK":
            raise FaultError("bad-break", "this break ends when it starts", node.span, "remove it")
        hint = "for a whole day, write 00:00..24:00"
        raise FaultError("backwards", "this window ends when it starts", node.span, hint)
    length = (end - start) % DAY or DAY
    start = start % DAY + (DAY if start % DAY < not_before else 0)
    return start, start + length


def _range(node: Node) -> frozenset[int]:
    numbers = []
    for day in node.parts:
        if day.name.lower() not in WEEKDAY_NUMBERS:
            meant = nearest(day.name, [*WEEKDAYS, *(name[:3] for name in WEEKDAYS)])
            hint = f"did you mean {meant[:3]}?" if meant else "write days like Mon-Fri, Sun"
            raise FaultError("bad-weekday", f"'{day.name}' is not a weekday", day.span, hint)
        numbers.append(WEEKDAY_NUMBERS[day.name.lower()])
    first, last = numbers[0], numbers[-1]
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
