"""Who does which work.

Work is staffed in order of start. What that leaves open is mended by Kempe chains: two people
trade a run of overlapping work, which can never make either of them clash. Where that fails, as it
may with shares, an ejection chain passes the vacancy on until someone is free for it.
"""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from heapq import heapify, heappop, heappush
from itertools import count
from random import Random

from hfsdsl.plant.schedule import UNNAMED
from hfsdsl.search.rostering.work import Owner, Place, Tally, Work, Workload, is_too_much, times_of

MOST_TRADES, MOST_EJECTIONS = 10, 300  # for one vacancy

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
            return self._offer(work, kept(work.place))

        def find(work: Work) -> bool:
            return self._offer(work, preferred(work)) or self._trade_for(work) or self._eject(work)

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

    def shares_with(self, name: str, work: Work) -> bool:
        """Whether work at a share would join someone's other work, and so leave others free."""
        return work.place.duty.share < 1 and bool(self.clashes(name, work))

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
                continue
            self.work.append(work)
            if work.end < work.place.duty.end:
                rest = self.workload.work(work.place, work.end)
                heappush(queue, (rest.start, rest.end, next(numbers), rest))
        return left

    def _offer(self, work: Work, names: Iterable[str]) -> bool:
        """Gives vacant work to the first of some people who can take it."""
        for name in filter(work.leaves.__contains__, names):
            work.end = work.end_with(name)
            clashes = self.clashes(name, work)
            if not (clashes and is_too_much(work, clashes)):
                self._give(work, name)
                return True
        return False

    def clashes(self, name: str, work: Work) -> list[Work]:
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

    def _trade_for(self, work: Work) -> bool:
        """Frees someone for vacant work, by trading what keeps them busy."""
        for _ in range(MOST_TRADES if work.leaves else 0):
            one = self.random.choice(list(work.leaves))
            work.end = work.end_with(one)
            if clashes := [clash for clash in self.clashes(one, work) if len(clash.leaves) > 1]:
                clash = self.random.choice(clashes)
                other = self.random.choice([name for name in clash.leaves if name != one])
                if may_trade(chain := self._chain_with(clash, one, other), one, other):
                    self.swap(chain, one, other)
            if self._offer(work, [one]):
                return True
        return False

    def _chain_with(self, work: Work, one: str, other: str) -> list[Work]:
        chain, seen = [work], {work}
        for each in chain:
            new = [w for w in self.clashes(one, each) + self.clashes(other, each) if w not in seen]
            chain += new
            seen.update(new)
        return chain

    def _eject(self, work: Work) -> bool:
        """Gives vacant work to someone at random, and finds others for what they must give up."""
        vacant = [work]
        for _ in range(MOST_EJECTIONS):
            work = vacant.pop(self.random.randrange(len(vacant)))
            names = self.random.sample(list(work.leaves), len(work.leaves))
            if not self._offer(work, names):
                if not names:
                    return False
                vacant += self._force(work, min(names[:2], key=partial(self._busy, work)))
            if not vacant:
                return True
        return False

    def _busy(self, work: Work, name: str) -> int:
        work.end = work.end_with(name)
        return len(self.clashes(name, work))

    def _force(self, work: Work, name: str) -> list[Work]:
        """Returns what is vacant afterwards. Work that was given up keeps its end."""
        work.end = work.end_with(name)
        clashes, vacant = self.clashes(name, work), list[Work]()
        while clashes and is_too_much(work, clashes):
            if not (movable := [clash for clash in clashes if clash.leaves]):
                return [*vacant, work]
            clashes.remove(clash := self.random.choice(movable))
            clash.leaves = {each: at for each, at in clash.leaves.items() if clash.suits(each)}
            self._take(clash)
            vacant.append(clash)
        self._give(work, name)
        return vacant


def may_trade(chain: Sequence[Work], one: str, other: str) -> bool:
    return all(work.suits(one) and work.suits(other) for work in chain)
