"""Evening out the steps of balanced pools, by trading runs of work between pairs of people."""

from hfsdsl.search.rostering.roster import Roster, may_trade
from hfsdsl.search.rostering.work import Tally

FRUITLESS_TRADES = 60  # in a row, before an attempt is given up


class Balance:
    """How many steps the members of each balanced pool have in each block."""

    def __init__(self, roster: Roster) -> None:
        self._roster, problem = roster, roster.workload.problem
        tallies = dict.fromkeys(place.tally for place in roster.workload.places if place.tally)
        self.given = {
            tally: {
                n: problem.steps_made[*tally, n] for n in problem.plant.balanced_members(*tally)
            }
            for tally in tallies
        }

    def steps(self, tally: Tally, name: str) -> int:
        return self.given.get(tally, {}).get(name, 0) + self._roster.made[tally][name]

    def least(self, tally: Tally) -> int:
        return min((self.steps(tally, name) for name in self.given[tally]), default=0)

    def uneven_pairs(self) -> list[tuple[str, str, Tally]]:
        """Each person who is too far ahead, with each of the idlest."""
        pairs = []
        for tally, given in self.given.items():
            least = self.least(tally)
            ahead = [
                name for name in given if self.steps(tally, name) > max(least + 1, given[name])
            ]
            behind = [name for name in given if self.steps(tally, name) == least]
            pairs += [(busy, idle, tally) for busy in ahead for idle in behind]
        return pairs

    def restore(self) -> bool:
        """Makes a bounded effort."""
        random, pools = self._roster.random, self._roster.workload.problem.plant.pools
        aims = {
            tally: sum(self.steps(tally, name) for name in given) // max(len(given), 1) + 0.5
            for tally, given in self.given.items()
        }
        fruitless = 0
        while pairs := self.uneven_pairs():
            busy, idle, (pool, _) = random.choice(pairs)
            if self._trade(busy, idle, aims, shakes=False):
                fruitless = 0
                continue
            fruitless += 1
            if fruitless > FRUITLESS_TRADES:
                return False
            one, third = random.choice((busy, idle)), random.choice(pools[pool].members)
            if third != one:
                self._trade(one, third, aims, shakes=True)
        return True

    def _trade(self, one: str, other: str, aims: dict[Tally, float], shakes: bool) -> bool:
        """Makes the trades that even things out and, to shake, some that do no harm."""
        roster, helped = self._roster, False
        for chain in roster.chains(one, other):
            if not may_trade(chain, one, other):
                continue
            # The change in the squared distances from an even share.
            change = sum(
                more * (2 * (self.steps(tally, name) - aims[tally]) + more)
                for (tally, name), more in roster.gains(chain, one, other).items()
                if name in self.given[tally]
            )
            if change < 0 or (shakes and change == 0 and roster.random.random() < 0.5):
                roster.swap(chain, one, other)
                helped |= change < 0
        return helped
