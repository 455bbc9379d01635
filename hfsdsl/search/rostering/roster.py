"""Who does which work.

Work is staffed in order of start. What that leaves open is mended by Kempe chains: two people
trade a run of overlapping work, which can never make either of them clash.
"""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from random import Random

from hfsdsl.plant.schedule import UNNAMED
from hfsdsl.search.rostering.work import Owner, Place, Tally, Work, Workload, is_too_much, times_of

FRUITLESS_TRADES = 60  # in a row, before an attempt is given up

Preference = Callable[[Work], Iterable[str]]  # the people to ask for some work, in turn


class Roster:
    """The work that each person has been given."""

    def __init__(self, workload: Workload, random: Random) -> None:
        self.workload, self.random = workload, random
        self.work: list[Work] = []
        self.diary: dict[str, list[Work]] = {name: [] for name in workload.problem.plant.operators}
        self.made: dict[Tally, Counter[str]] = defaultdict(Counter)  # new steps
        self._served: Counter[tuple[Owner, Tally | None, str]] = Counter()
        self._longest = dict.fromkeys(self.diary, 0)
        for work in workload.booked():
            self._give(work, work.person)

    def staff(self, kept: Callable[[Place], Sequence[str]], preferred: Preference) -> bool:
        """Fills all places: with those to keep wherever they are free, and then by preference."""

        def keep(work: Work) -> bool:
            return any(self._offer(work, name) for name in kept(work.place))

        def find(work: Work) -> bool:
            return any(self._offer(work, name) for name in preferred(work)) or self._make_room(work)

        vacant = [self.workload.work(place, place.duty.start) for place in self.workload.places]
        return not self._fill(self._fill(vacant, keep, goes_on=True), find, goes_on=False)

    def chains(self, one: str, other: str) -> list[list[Work]]:
        """The runs of overlapping work of two people, in order."""
        chains: list[list[Work]] = []
        end, latest = 0, None
        for work in sorted(self.diary[one] + self.diary[other], key=times_of):
            if not chains or (work.start >= end and times_of(work) != latest):
                chains.append([])
            chains[-1].append(work)
            end, latest = max(end, work.end), times_of(work)
        return chains

    def swap(self, chain: Sequence[Work], one: str, other: str) -> None:
        takers = [other if work.person == one else one for work in chain]
        for work in chain:
            self._take(work)
        for work, taker in zip(chain, takers, strict=True):
            self._give(work, taker)

    def gains(self, chain: Sequence[Work], one: str, other: str) -> dict[tuple[Tally, str], int]:
        """How many more steps each of two people would have made, if they traded a chain."""
        moved: dict[tuple[Owner, Tally], int] = defaultdict(int)
        for work in chain:
            if work.place.tally:
                moved[work.place.owner, work.place.tally] += 1 if work.person == other else -1
        gains: dict[tuple[Tally, str], int] = defaultdict(int)
        for (owner, tally), more in moved.items():
            for name, change in ((one, more), (other, -more)):
                pieces = self._served[owner, tally, name]
                gains[tally, name] += (pieces + change > 0) - (pieces > 0)
        return gains

    def _fill(self, vacant: list[Work], fill: Callable[[Work], bool], goes_on: bool) -> list[Work]:
        """Returns what is left vacant. Where someone is relieved, the rest joins the queue."""
        numbers, left = count(), list[Work]()
        queue = [(work.start, work.end, next(numbers), work) for work in vacant]
        heapify(queue)
        while queue and (goes_on or not left):
            work = heappop(queue)[-1]
            if not fill(work):
                left.append(work)
            elif work.end < work.place.duty.end:
                rest = self.workload.work(work.place, work.end)
                heappush(queue, (rest.start, rest.end, next(numbers), rest))
        return left

    def _offer(self, work: Work, name: str) -> bool:
        """Gives someone vacant work, if they can take it."""
        if name not in work.leaves:
            return False
        work.end = work.end_with(name)
        clashes = self._clashes(name, work)
        if clashes and is_too_much(work, clashes):
            return False
        self._give(work, name)
        self.work.append(work)
        return True

    def _clashes(self, name: str, work: Work) -> list[Work]:
        """Someone's work that overlaps this, or is for the same step at the same instant."""
        diary, times = self.diary[name], times_of(work)
        first = bisect_left(diary, work.start - self._longest[name], key=lambda each: each.start)
        after = bisect_left(diary, work.end + 1, first, key=lambda each: each.start)
        return [
            other
            for other in diary[first:after]
            if (other.start < work.end and other.end > work.start) or times_of(other) == times
        ]

    def _give(self, work: Work, name: str) -> None:
        work.person = name
        insort(self.diary[name], work, key=times_of)
        self._longest[name] = max(self._longest[name], work.end - work.start)
        self._count(work, 1)

    def _take(self, work: Work) -> None:
        diary = self.diary[work.person]
        del diary[diary.index(work, bisect_left(diary, times_of(work), key=times_of))]
        self._count(work, -1)
        work.person = UNNAMED

    def _count(self, work: Work, change: int) -> None:
        """A step counts once for each person and pool that serves it."""
        if tally := work.place.tally:
            key = work.place.owner, tally, work.person
            pieces = self._served[key]
            self._served[key] += change
            self.made[tally][work.person] += (pieces + change > 0) - (pieces > 0)

    def _make_room(self, work: Work) -> bool:
        """Frees someone for vacant work, by trading what keeps them busy."""
        for _ in range(FRUITLESS_TRADES if work.leaves else 0):
            one = self.random.choice(list(work.leaves))
            work.end = work.end_with(one)
            clashes = [clash for clash in self._clashes(one, work) if len(clash.leaves) > 1]
            if clashes:
                clash = self.random.choice(clashes)
                other = self.random.choice([name for name in clash.leaves if name != one])
                chain = next(chain for chain in self.chains(one, other) if clash in chain)
                if may_trade(chain, one, other):
                    self.swap(chain, one, other)
            if self._offer(work, one):
                return True
        return False


def may_trade(chain: Sequence[Work], one: str, other: str) -> bool:
    return all(work.suits(one) and work.suits(other) for work in chain)
