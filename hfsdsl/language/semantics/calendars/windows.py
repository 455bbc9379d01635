"""The windows of `down`, `pause` and `off`: between two moments, or the same each week."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import HOW_TO_DATE, Timeline, read_when
from hfsdsl.language.semantics.calendars.weekdays import EVERY_DAY, read_hours, read_weekdays
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Unit, WeeklyWindow, Window


@dataclass(frozen=True)
class Stoppage:
    """One `down` or `pause`, from a block or from the top level."""

    is_pause: bool
    window: Window | WeeklyWindow


def read_stoppage(context: Context, timeline: Timeline, rule: Node) -> Stoppage:
    weekly = rule.find("weekly")
    window = _weekly(timeline, rule, weekly) if weekly else read_window(context, timeline, rule)
    return Stoppage(rule.kind.startswith("pause"), window)


def stopped(unit: Unit, stoppages: Iterable[Stoppage]) -> Unit:
    """The unit with these windows added to those that it has."""
    dated = {False: list(unit.down), True: list(unit.pauses)}
    weekly = {False: list(unit.weekly_down), True: list(unit.weekly_pauses)}
    for stoppage in stoppages:
        if isinstance(window := stoppage.window, Window):
            dated[stoppage.is_pause].append(window)
        else:
            weekly[stoppage.is_pause].append(window)
            limits.WEEKLY_WINDOWS.check(sum(map(len, weekly.values())), window.span)
    return replace(
        unit,
        down=in_order(dated[False]),
        pauses=in_order(dated[True]),
        weekly_down=tuple(weekly[False]),
        weekly_pauses=tuple(weekly[True]),
    )


def in_order(windows: Iterable[Window]) -> tuple[Window, ...]:
    return tuple(sorted(windows, key=lambda window: (window.start, window.end)))


def read_window(context: Context, timeline: Timeline, rule: Node) -> Window:
    """From the last two parts of a rule. Fractions of a second round outwards."""
    values, calendar = context.values, timeline.calendar
    since, until = read_when(rule[-2], values, ends=True), read_when(rule[-1], values, ends=False)
    if since.day and not until.day and calendar.origin and since.day >= calendar.origin.date():
        until = replace(until, day=since.day)
    closing = timeline.closing(since, rule.span, ends=False)
    start, end = closing.seconds, timeline.seconds(until, ends=True)
    if since.working is None and until.working is None:
        is_forwards = timeline.clock(since, ends=False) < timeline.clock(until, ends=True)
    else:
        is_forwards = start < end
    if not is_forwards:
        hint = "put the earlier moment first; for a time on a later day, add its date"
        raise FaultError("backwards", "this window must end after it begins", rule.span, hint)
    return Window(start, end, rule.span, closing.pause_clock)


def _weekly(timeline: Timeline, rule: Node, weekly: Node) -> WeeklyWindow:
    days = weekly.every("weekdays")
    weekdays = EVERY_DAY if [day.text.lower() for day in days] == ["day"] else read_weekdays(days)
    window = WeeklyWindow(weekdays, *read_hours(weekly[-1]), rule.span)
    if timeline.calendar.origin is None:
        if timeline.is_doubtful:
            raise AbandonedError
        message = "the plan has no date, so it has no weekdays"
        raise FaultError("no-date", message, weekly.span, HOW_TO_DATE)
    return window
