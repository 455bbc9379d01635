"""Sets of clock seconds without beginning or end, such as "weekdays from 8 to 16, but not in May".

A set is a few weekly patterns that take over from one another, so a far date costs no more than a
near one.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from operator import and_, gt, or_

DAY = 86_400
WEEK = 7 * DAY
NEVER = 2**52  # later than any time

Period = tuple[int, int]  # from its start up to, but not including, its end


def merged(periods: Iterable[Period]) -> Iterator[Period]:
    """Joins periods that touch or overlap. They must come in order of start."""
    first, last = NEVER, -NEVER
    for start, end in periods:
        if start > last and start < end:
            if first < last:
                yield first, last
            first = start
        if start < end:
            last = max(last, end)
    if first < last:
        yield first, last


@dataclass(frozen=True)
class _Pattern:
    """Periods that repeat each week, with weeks counted from clock time 0."""

    edges: tuple[int, ...]  # starts and ends in turn

    @cached_property
    def periods(self) -> list[Period]:
        return list(zip(self.edges[::2], self.edges[1::2], strict=True))

    @cached_property
    def _totals(self) -> list[int]:
        return [0, *accumulate(end - start for start, end in self.periods)]

    @property
    def length(self) -> int:
        return self._totals[-1]

    def has(self, second: int) -> bool:
        return bisect_right(self.edges, second) % 2 == 1

    def passed(self, clock: int) -> int:
        weeks, second = divmod(clock, WEEK)
        period, is_inside = divmod(bisect_right(self.edges, second), 2)
        begun = second - self.edges[2 * period] if is_inside else 0
        return weeks * self.length + self._totals[period] + begun

    def reached(self, passed: int) -> int:
        weeks, rest = divmod(passed, self.length)
        period = bisect_right(self._totals, rest) - 1
        return weeks * WEEK + self.edges[2 * period] + rest - self._totals[period]


_NONE, _ALL = _Pattern(()), _Pattern((0, WEEK))


def _pattern(periods: Iterable[Period]) -> _Pattern:
    return _Pattern(tuple(edge for period in merged(sorted(periods)) for edge in period))


@lru_cache(maxsize=1024)
def _combined(keeps: Callable[[bool, bool], bool], one: _Pattern, other: _Pattern) -> _Pattern:
    cuts = pairwise(sorted({0, WEEK, *one.edges, *other.edges}))
    return _pattern(cut for cut in cuts if keeps(one.has(cut[0]), other.has(cut[0])))


@dataclass(frozen=True)
class ClockSet:
    """A set of clock seconds. Sets combine by `|`, `&` and `-`."""

    changes: tuple[int, ...] = ()  # where each pattern after the first takes over
    patterns: tuple[_Pattern, ...] = (_NONE,)

    @staticmethod
    def always() -> "ClockSet":
        return ClockSet((), (_ALL,))

    @staticmethod
    def of(periods: Iterable[Period]) -> "ClockSet":
        """Just these periods, in any order. One may begin at -NEVER, or end at NEVER."""
        edges = [edge for period in merged(sorted(periods)) for edge in period]
        return _joined(zip([-NEVER, *edges], [_NONE, _ALL] * (len(edges) + 1), strict=False))

    @staticmethod
    def weekly(periods: Iterable[Period]) -> "ClockSet":
        """These periods, each at most a week long, and the same in every other week."""
        parts = []
        for start, end in periods:
            first, last = start % WEEK, start % WEEK + end - start
            parts += [(first, min(last, WEEK)), (0, last - WEEK)]
        return ClockSet((), (_pattern(parts),))

    @staticmethod
    def in_turn(changes: Iterable[int], weeklies: Iterable["ClockSet"]) -> "ClockSet":
        """Weekly sets, each after the first taking over at one of the changes."""
        return _joined(
            zip([-NEVER, *changes], (each.patterns[0] for each in weeklies), strict=True)
        )

    def __or__(self, other: "ClockSet") -> "ClockSet":
        return self._with(or_, other)

    def __and__(self, other: "ClockSet") -> "ClockSet":
        return self._with(and_, other)

    def __sub__(self, other: "ClockSet") -> "ClockSet":
        return self._with(gt, other)

    def __bool__(self) -> bool:
        is_endless = self.patterns[0].length or self.week
        return bool(is_endless) or self.passed(NEVER) > self.passed(-NEVER)

    @property
    def week(self) -> int:
        """The seconds in each week after the last change."""
        return self.patterns[-1].length

    @property
    def last_change(self) -> int:
        """From this clock time on, one week is like the next."""
        return max([0, *self.changes[-1:]])

    @property
    def edges(self) -> set[int]:
        """Clock times such that each of its periods begins and ends whole weeks from one."""
        return {*self.changes, *(edge for pattern in self.patterns for edge in pattern.edges)}

    def passed(self, clock: int) -> int:
        """How many of its seconds lie between clock time 0 and this one; negative before 0."""
        piece = bisect_right(self.changes, clock)
        return self._offsets[piece] + self.patterns[piece].passed(clock)

    def reached(self, passed: int) -> int:
        """The clock time of the second that follows so many; NEVER, or -NEVER, if there is none."""
        piece = bisect_right(self._passed_at_changes, passed)
        if not self.patterns[piece].length:
            return NEVER if piece == len(self.changes) else -NEVER
        return self.patterns[piece].reached(passed - self._offsets[piece])

    def periods(self, start: int, end: int) -> Iterator[Period]:
        """Its periods between two clock times, cut to them."""
        return merged(self._pieces(start, end))

    def _pieces(self, start: int, end: int) -> Iterator[Period]:
        while (start := self.reached(self.passed(start))) < end:
            piece = bisect_right(self.changes, start)
            pattern, stop = self.patterns[piece], min([end, *self.changes[piece : piece + 1]])
            if pattern.length < WEEK:
                second = start % WEEK
                stop = min(
                    stop, start - second + pattern.edges[bisect_right(pattern.edges, second)]
                )
            yield start, stop
            start = stop

    def _with(self, keeps: Callable[[bool, bool], bool], other: "ClockSet") -> "ClockSet":
        starts = sorted({-NEVER, *self.changes, *other.changes})
        return _joined((at, _combined(keeps, self._at(at), other._at(at))) for at in starts)

    def _at(self, clock: int) -> _Pattern:
        return self.patterns[bisect_right(self.changes, clock)]

    @cached_property
    def _offsets(self) -> list[int]:
        """What to add to each pattern's own count, so that the counts meet at the changes."""
        handovers = zip(self.changes, pairwise(self.patterns), strict=True)
        offsets = [0, *accumulate(old.passed(at) - new.passed(at) for at, (old, new) in handovers)]
        at_zero = offsets[bisect_right(self.changes, 0)]
        return [offset - at_zero for offset in offsets]

    @cached_property
    def _passed_at_changes(self) -> list[int]:
        return [self.passed(change) for change in self.changes]


def _joined(pieces: Iterable[tuple[int, _Pattern]]) -> ClockSet:
    """From patterns in order, each with its start; the first starts at -NEVER."""
    kept: list[tuple[int, _Pattern]] = []
    for start, pattern in dict(pieces).items():
        if start < NEVER and (not kept or pattern != kept[-1][1]):
            kept.append((start, pattern))
    return ClockSet(tuple(start for start, _ in kept[1:]), tuple(pattern for _, pattern in kept))
