"""Who does which work.

Work is staffed in order of start. What that leaves open or out of balance is mended by Kempe
chains: two people trade a run of overlapping work, which can never make either of them clash.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from random import Random

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED

FRUITLESS_TRADES = 60  # in a row, before an attempt is given up

Tally = tuple[str, date | None]  # a balanced pool and a block


@dataclass(eq=False)
class Work:
    """A step or a setup."""

    start: int
    end: int
    wanted: tuple[str, ...]
    able: frozenset[str]
    tally: Tally | None
    crew: list[str] = field(default_factory=list)


def times_of(work: Work) -> tuple[int, int]:
    return work.start, work.end


class Roster:
    def __init__(self, problem: Problem, work: list[Work], random: Random) -> None:
        self.work, self.random = work, random
        self.rank = {name: rank for rank, name in enumerate(problem.plant.operators)}
        self.diary: dict[str, list[Work]] = {name: [] for name in self.rank}
        tallies = dict.fromkeys(each.tally for each in work if each.tally)
        self.members = {tally: problem.plant.balanced_members(*tally) for tally in tallies}
        self.given = {
            tally: Counter({name: problem.steps_made[*tally, name] for name in members})
            for tally, members in self.members.items()
        }
        self.made = {tally: counts.copy() for tally, counts in self.given.items()}
        self.aim: dict[Tally, float] = {}
        self.demand = Counter(name for each in work for name in each.able)

    def staff(self, keep_names: bool) -> bool:
        for work in self.work:
            work.crew = []
        for work in self.work if keep_names else ():
            for name in work.wanted:
                if name != UNNAMED and self._is_free(name, work):
                    self._give(work, name)
        for work in self.work:
            if len(work.crew) < len(work.wanted):
                for name in self._preferred(work, keep_names)[: len(work.wanted) - len(work.crew)]:
                    self._give(work, name)
            if not all(self._make_room(work) for _ in work.wanted[len(work.crew) :]):
                return False
        return True

    def balance(self) -> bool:
        for tally, members in self.members.items():
            total = sum(self.made[tally][name] for name in members)
            self.aim[tally] = total // max(len(members), 1) + 0.5
        fruitless = 0
        while pairs := self._uneven_pairs():
            busy, idle, tally = self.random.choice(pairs)
            if self._trade(busy, idle):
                fruitless = 0
                continue
            fruitless += 1
            if fruitless > FRUITLESS_TRADES:
                return False
            third = self.random.choice(sorted(self._helpers(tally)))
            self._trade(self.random.choice((busy, idle)), third, shakes=True)
        for work in self.work:
            work.crew.sort(key=self.rank.__getitem__)
        return True

    def _helpers(self, tally: Tally) -> set[str]:
        return set(self.members[tally]).union(*(w.able for w in self.work if w.tally == tally))

    def _preferred(self, work: Work, is_first_attempt: bool) -> list[str]:
        """Those who are free: first the least wanted elsewhere, then the least worked."""
        made = self.made[work.tally] if work.tally else Counter()
        free = [n for n in sorted(work.able, key=self.rank.__getitem__) if self._is_free(n, work)]
        if is_first_attempt:
            return sorted(free, key=lambda name: (made[name], self.demand[name]))
        self.random.shuffle(free)
        by_demand = self.random.random() < 0.5
        return sorted(free, key=self.demand.__getitem__ if by_demand else made.__getitem__)

    def _clashes(self, name: str, work: Work) -> list[Work]:
        diary = self.diary[name]
        first = after = bisect_left(diary, work.end, key=lambda other: other.start)
        while first and diary[first - 1].end > work.start:
            first -= 1
        return diary[first:after]

    def _is_free(self, name: str, work: Work) -> bool:
        return name in work.able and name not in work.crew and not self._clashes(name, work)

    def _give(self, work: Work, name: str) -> None:
        work.crew.append(name)
        insort(self.diary[name], work, key=times_of)
        if work.tally:
            self.made[work.tally][name] += 1

    def _take(self, work: Work, name: str) -> None:
        work.crew.remove(name)
        diary = self.diary[name]
        del diary[diary.index(work, bisect_left(diary, times_of(work), key=times_of))]
        if work.tally:
            self.made[work.tally][name] -= 1

    def _chains(self, one: str, other: str) -> Iterator[list[Work]]:
        """The runs of overlapping work that two people are able to trade."""
        chains: list[list[Work]] = []
        end = 0
        for work in sorted(self.diary[one] + self.diary[other], key=times_of):
            if one in work.crew and other in work.crew:
                continue
            if not chains or work.start >= end:
                chains.append([])
            chains[-1].append(work)
            end = max(end, work.end)
        return (chain for chain in chains if all(one in w.able and other in w.able for w in chain))

    def _swap(self, chain: list[Work], one: str, other: str) -> None:
        takers = [other if one in work.crew else one for work in chain]
        for work, taker in zip(chain, takers, strict=True):
            self._take(work, one if taker == other else other)
            self._give(work, taker)

    def _make_room(self, work: Work) -> bool:
        """Frees one more person for some work, by trading what keeps them busy."""
        wanted = sorted(work.able.difference(work.crew))
        for _ in range(FRUITLESS_TRADES if wanted else 0):
            one = self.random.choice(wanted)
            if clashes := self._clashes(one, work):
                other = self.random.choice(sorted(clashes[0].able))
                for chain in list(self._chains(one, other)):
                    if clashes[0] in chain and work not in chain:
                        self._swap(chain, one, other)
            if self._is_free(one, work):
                self._give(work, one)
                return True
        return False

    def _uneven_pairs(self) -> list[tuple[str, str, Tally]]:
        """Each person who is too far ahead, with each of the idlest."""
        pairs = []
        for tally, members in self.members.items():
            made, given = self.made[tally], self.given[tally]
            least = min((made[name] for name in members), default=0)
            ahead = [name for name in members if made[name] > max(least + 1, given[name])]
            behind = [name for name in members if made[name] == least]
            pairs += [(busy, idle, tally) for busy in ahead for idle in behind]
        return pairs

    def _trade(self, one: str, other: str, shakes: bool = False) -> bool:
        """Makes the trades that even things out and, to shake, some that do no harm."""
        helped = False
        for chain in list(self._chains(one, other)):
            moved: Counter[Tally] = Counter()
            for work in chain:
                if work.tally:
                    moved[work.tally] += 1 if one in work.crew else -1
            change = sum(
                self._unevenness(tally, one, -count) + self._unevenness(tally, other, count)
                for tally, count in moved.items()
            )
            if change < 0 or (shakes and change == 0 and self.random.random() < 0.5):
                self._swap(chain, one, other)
                helped |= change < 0
        return helped

    def _unevenness(self, tally: Tally, name: str, more: int) -> float:
        """The change in the squared distance from an even share."""
        if name not in self.given[tally]:
            return 0.0
        offset = self.made[tally][name] - self.aim[tally]
        return (offset + more) ** 2 - offset**2
