"""Keeping people on their units and, in a replan, on their steps.

For two people at a time, dynamic programming picks the runs of work that they had best trade.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from hfsdsl.plant.calendar import NEVER
from hfsdsl.search.rostering.balancing import Balance
from hfsdsl.search.rostering.roster import Roster, may_trade
from hfsdsl.search.rostering.work import Tally, Work

CHANGE = 10**6  # the cost of other people on a step that has stayed, against 1 for a move
BEAM = 8  # partial solutions that are carried from one run of work to the next
EFFORT = 30_000  # partial solutions that are looked at in all

Gains = frozenset[tuple[tuple[Tally, str], int]]


class State(NamedTuple):
    """Where two people are, and how many steps each has gained in the blocks still open."""

    one: str
    other: str
    gains: Gains


Trades = tuple[list[Work], "Trades"] | None  # the chains that are traded, last first


class Continuity:
    """The cost of a roster in changed crews and in moves, and how to lower it."""

    def __init__(self, roster: Roster) -> None:
        self._roster, problem = roster, roster.workload.problem
        self._effort = 0
        begun = (s for b in problem.earlier + problem.done + problem.under_way for s in b.steps)
        in_order = sorted(begun, key=lambda step: step.start)
        self._came_from = {name: step.unit for step in in_order for name in step.crew}
        self._starts: dict[str, list[int]] = defaultdict(list)
        for place in sorted(roster.workload.places, key=lambda place: place.duty.start):
            self._starts[place.unit].append(place.duty.start)

    def cost(self) -> int:
        return sum(
            _cost(diary, name, self._came_from.get(name, ""))[0]
            for name, diary in self._roster.diary.items()
        )

    def preferred(self, work: Work) -> list[str]:
        """Those at its unit or at none, and then those whose unit can best do without them."""

        def needed_again(name: str) -> int:
            diary = self._roster.diary[name]
            done = bisect_right(diary, work.start, key=lambda each: each.start)
            unit = diary[done - 1].place.unit if done else self._came_from.get(name, "")
            if unit in (work.place.unit, ""):
                return NEVER + 1 + bool(unit)
            later = bisect_right(self._starts[unit], work.start - 1)
            return self._starts[unit][later] if later < len(self._starts[unit]) else NEVER

        shares_with = self._roster.shares_with
        return sorted(work.leaves, key=lambda n: (shares_with(n, work), needed_again(n)))[::-1]

    def improve(self) -> None:
        """Until no two people can gain by trading, or the effort is spent."""
        roster = self._roster
        pools = roster.workload.problem.plant.pools.values()
        pairs = list(dict.fromkeys(p for pool in pools for p in combinations(pool.members, 2)))
        roster.random.shuffle(pairs)
        balance, has_gained = Balance(roster), True
        while has_gained:
            has_gained = False
            for one, other in pairs:
                has_gained |= self._trade(one, other, balance)
                if self._effort > EFFORT:
                    return

    def _trade(self, one: str, other: str, balance: Balance) -> bool:
        roster = self._roster
        cost, trades = self._best_trades(one, other, balance)
        origins = ((name, self._came_from.get(name, "")) for name in (one, other))
        if cost >= sum(_cost(roster.diary[name], name, unit)[0] for name, unit in origins):
            return False
        traded: list[Work] = []
        while trades:
            chain, trades = trades
            traded += chain
        roster.swap(traded, one, other)
        # A step that lies in several chains may count otherwise than foreseen.
        if is_uneven := bool(balance.uneven_pairs()):
            roster.swap(traded, one, other)
        return not is_uneven

    def _best_trades(self, one: str, other: str, balance: Balance) -> tuple[int, Trades]:
        chains = self._roster.chains(one, other)
        last = {w.place.tally: n for n, chain in enumerate(chains) for w in chain if w.place.tally}
        first = State(self._came_from.get(one, ""), self._came_from.get(other, ""), frozenset())
        states: dict[State, tuple[int, Trades]] = {first: (0, None)}
        for number, chain in enumerate(chains):
            closing = [t for work in chain if (t := work.place.tally) and last[t] == number]
            following: dict[State, tuple[int, Trades]] = {}
            for state, cost, trades in self._extended(states, chain, one, other):
                settled = _settled(state, closing, balance) if closing else state
                if settled and (settled not in following or cost < following[settled][0]):
                    following[settled] = cost, trades
            self._effort += len(states)
            states = _beam(following)
        return min(states.values(), key=lambda value: value[0])

    def _extended(
        self, states: dict[State, tuple[int, Trades]], chain: list[Work], one: str, other: str
    ) -> Iterator[tuple[State, int, Trades]]:
        """Each state with the chain left as it is and, if that is possible, traded."""
        ones, others = ([work for work in chain if work.person == name] for name in (one, other))
        for is_traded in (False, True) if may_trade(chain, one, other) else (False,):
            gains = self._roster.gains(chain, one, other) if is_traded else {}
            for state, (cost, trades) in states.items():
                for_one, one_at = _cost(others if is_traded else ones, one, state.one)
                for_other, other_at = _cost(ones if is_traded else others, other, state.other)
                after = State(
                    one_at, other_at, _added(state.gains, gains) if gains else state.gains
                )
                yield after, cost + for_one + for_other, (chain, trades) if is_traded else trades


def _cost(diary: Sequence[Work], name: str, unit: str) -> tuple[int, str]:
    """Of some work for someone who comes from a unit, and the unit at which it leaves them."""
    cost = 0
    for work in diary:
        place = work.place
        cost += CHANGE if place.previous and name not in place.previous else 0
        if place.unit and place.unit != unit:
            cost, unit = cost + bool(unit), place.unit
    return cost, unit


def _added(gains: Gains, more: dict[tuple[Tally, str], int]) -> Gains:
    total = dict(gains)
    for key, count in more.items():
        total[key] = total.get(key, 0) + count
    return frozenset(item for item in total.items() if item[1])


def _settled(state: State, closing: list[Tally], balance: Balance) -> State | None:
    """Without the blocks that have no more work; None if it leaves one of them uneven."""
    closed = {gain for gain in state.gains if gain[0][0] in closing}
    for (tally, name), more in closed:
        ahead = balance.steps(tally, name) + more - balance.least(tally)
        if name in balance.given[tally] and not 0 <= ahead <= 1:
            return None
    return state._replace(gains=state.gains - closed)


def _beam(states: dict[State, tuple[int, Trades]]) -> dict[State, tuple[int, Trades]]:
    """The most promising, and always one that is sure to stay balanced."""
    if len(states) <= BEAM:
        return states
    ranked = sorted(states, key=lambda s: states[s][0] + sum(abs(n) for _, n in s.gains) / 2)
    even = next(state for state in ranked if not state.gains)
    return {state: states[state] for state in (*ranked[:BEAM], even)}
