"""Giving names to the crews of a timed plan.

Work is staffed in order of start. What that leaves open or out of balance is mended by Kempe
chains: two people trade a run of overlapping work, which can never make either of them clash.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from random import Random

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step

ATTEMPTS = 6
FRUITLESS_TRADES = 60  # in a row, before an attempt is given up

Tally = tuple[str, date | None]  # a balanced pool and a block


@dataclass(eq=False)
class _Work:
    """A step or a setup."""

    start: int
    end: int
    wanted: tuple[str, ...]
    able: frozenset[str]
    tally: Tally | None
    crew: list[str] = field(default_factory=list)


def name_crews(problem: Problem, plan: Plan) -> Plan | None:
    """The plan with names in all places of its new crews; None if no valid naming was found.

    Names that the plan has already are the starting point, and may change for the balance.
    """
    work = dict(_work_in(problem, plan))
    if not work:
        return plan
    for attempt in range(ATTEMPTS):
        roster = _Roster(problem, sorted(work.values(), key=_times), Random(attempt))
        if roster.staff(keep_names=attempt == 0) and roster.balance():
            return tuple(_named(batch, number, work) for number, batch in enumerate(plan))
    return None


def _times(work: _Work) -> tuple[int, int]:
    return work.start, work.end


def _work_in(problem: Problem, plan: Plan) -> Iterator[tuple[tuple[int, int, bool], _Work]]:
    plant = problem.plant
    given = {batch.name: len(batch.steps) for batch in problem.under_way}
    comes = {name: problem.operator_from(name) for name in plant.operators}
    limited = {pool for shift in plant.calendar.shifts for pool in shift.staffed}

    def able(pool: str, start: int, end: int) -> frozenset[str]:
        turns = plant.calendar.turns(start, end) if pool in limited else ()
        shifts = [turn.shift for turn in turns if start < turn.end and turn.start < end]
        return frozenset(
            name
            for name in plant.pools[pool].members
            if comes[name] <= start
            and not ((until := plant.operators[name].available_until) and until.seconds < end)
            and not (shifts and not all(shift.has(pool, name) for shift in shifts))
        )

    for number, batch in enumerate(plan):
        order = plant.order_named.get(batch.order)
        for index in range(given.get(batch.name, 0), len(batch.steps)):
            step = batch.steps[index]
            unit = plant.units[step.unit]
            for part, crew in ((step, unit.crew), (step.setup, unit.setup_crew)):
                if part and crew and part.crew and part.start >= problem.now:
                    counts = order and part is step and plant.pools[crew.pool].balanced
                    tally = (crew.pool, order.block) if order and counts else None
                    who = able(crew.pool, part.start, part.end)
                    work = _Work(part.start, part.end, part.crew, who, tally)
                    yield (number, index, part is not step), work


def _named(batch: Batch, number: int, work: dict[tuple[int, int, bool], _Work]) -> Batch:
    steps: list[Step] = []
    for index, step in enumerate(batch.steps):
        own, before, setup = (
            work.get((number, index, False)),
            work.get((number, index, True)),
            step.setup,
        )
        if before:
            setup = Setup(before.start, before.end, tuple(before.crew))
        steps.append(replace(step, crew=tuple(own.crew) if own else step.crew, setup=setup))
    return replace(batch, steps=tuple(steps))


class _Roster:
    def __init__(self, problem: Problem, work: list[_Work], random: Random) -> None:
        self.work, self.random = work, random
        self.rank = {name: rank for rank, name in enumerate(problem.plant.operators)}
        self.diary: dict[str, list[_Work]] = {name: [] for name in self.rank}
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

    def _preferred(self, work: _Work, is_first_attempt: bool) -> list[str]:
        """Those who are free: first the least wanted elsewhere, then the least worked."""
        made = self.made[work.tally] if work.tally else Counter()
        free = [n for n in sorted(work.able, key=self.rank.__getitem__) if self._is_free(n, work)]
        if is_first_attempt:
            return sorted(free, key=lambda name: (made[name], self.demand[name]))
        self.random.shuffle(free)
        by_demand = self.random.random() < 0.5
        return sorted(free, key=self.demand.__getitem__ if by_demand else made.__getitem__)

    def _clashes(self, name: str, work: _Work) -> list[_Work]:
        diary = self.diary[name]
        first = after = bisect_left(diary, work.end, key=lambda other: other.start)
        while first and diary[first - 1].end > work.start:
            first -= 1
        return diary[first:after]

    def _is_free(self, name: str, work: _Work) -> bool:
        return name in work.able and name not in work.crew and not self._clashes(name, work)

    def _give(self, work: _Work, name: str) -> None:
        work.crew.append(name)
        insort(self.diary[name], work, key=_times)
        if work.tally:
            self.made[work.tally][name] += 1

    def _take(self, work: _Work, name: str) -> None:
        work.crew.remove(name)
        diary = self.diary[name]
        del diary[diary.index(work, bisect_left(diary, _times(work), key=_times))]
        if work.tally:
            self.made[work.tally][name] -= 1

    def _chains(self, one: str, other: str) -> Iterator[list[_Work]]:
        """The runs of overlapping work that two people are able to trade."""
        chains: list[list[_Work]] = []
        end = 0
        for work in sorted(self.diary[one] + self.diary[other], key=_times):
            if one in work.crew and other in work.crew:
                continue
            if not chains or work.start >= end:
                chains.append([])
            chains[-1].append(work)
            end = max(end, work.end)
        return (chain for chain in chains if all(one in w.able and other in w.able for w in chain))

    def _swap(self, chain: list[_Work], one: str, other: str) -> None:
        takers = [other if one in work.crew else one for work in chain]
        for work, taker in zip(chain, takers, strict=True):
            self._take(work, one if taker == other else other)
            self._give(work, taker)

    def _make_room(self, work: _Work) -> bool:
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
