"""Heads and tails for a whole queue of steps, passed on through the stages and the recipes.

The second batch cannot start as early as the first if it needs more of a supply, or the same unit.
So each set of steps has a head for its first, second and every further start; and, with time
running backwards, a tail from its last, second last and every earlier end to the makespan.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, pairwise

from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node, first_end, first_start
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.problem import Problem

MOST_WORK = 100_000  # in steps looked at; past that, steps count by themselves

Steps = frozenset["_Step"]
Times = list[int]  # one for each batch of some steps, in rising order


@dataclass(eq=False)
class _Step:
    """A stage that every batch of a group visits."""

    group: BatchGroup
    nodes: Sequence[Node]
    earlier: "_Step | None" = None
    later: "_Step | None" = None

    @cached_property
    def shortest(self) -> int:
        return min(node.shortest for node in self.nodes)

    @cached_property
    def sizes(self) -> tuple[Fraction, Fraction]:
        sizes = [way.network.size for way in self.group.timed_networks]
        lows = (size.low if size else Fraction(0) for size in sizes)
        return min(lows), max(size.high if size else Fraction(0) for size in sizes)

    @property
    def stage(self) -> str:
        return self.nodes[0].stage.name


class RecipeQueues:
    """For groups that each have a fixed number of batches, and are all that a problem has."""

    def __init__(self, problem: Problem, groups: Sequence[BatchGroup]) -> None:
        self.problem, self.plant, self.work = problem, problem.plant, 0
        self.steps: dict[tuple[BatchGroup, str], _Step] = {}
        self.makers: dict[str, _Step] = {}  # by item: the last step of its lot for stock
        # By item and step: the least and the most that a batch has drawn by then.
        self.draws: dict[str, dict[_Step, tuple[Fraction, Fraction]]] = defaultdict(dict)
        self.unplaced: set[str] = set()  # items that a group without any sure step makes or draws
        self._heads: dict[Steps, Times] = {}
        self._tails: dict[Steps, Times] = {}
        for group in groups:
            self._add(group)

    def _add(self, group: BatchGroup) -> None:
        route = [_Step(group, [node for _, node in choices]) for choices in group.sure_steps()]
        route.sort(key=lambda step: self.plant.stage_index[step.stage])
        for earlier, later in pairwise(route):
            earlier.later, later.earlier = later, earlier
        self.steps |= {(group, step.stage): step for step in route}
        if group.is_for_stock and group.lot and route:
            self.makers[group.product] = route[-1]
        elif group.is_for_stock:
            self.unplaced.add(group.product)
        recipe = self.plant.recipes.get(group.product, ())
        for line in lines_ahead(self.plant, group.begun) if group.begun else recipe:
            if not (step := next((s for s in route if line.stage in (None, s.stage)), None)):
                self.unplaced.add(line.item)
            elif self.plant.is_limited(line.item):
                least, most = self.draws[line.item].get(step, (0, 0))
                low, high = map(line.amount, step.sizes)
                self.draws[line.item][step] = least + low, most + high

    def ends(self, groups: Iterable[BatchGroup], stage: str) -> tuple[Times, Times]:
        """The heads and the tails of these groups' steps in one stage."""
        steps = frozenset(self.steps[group, stage] for group in groups)
        return self.heads(steps), self.tails(steps)

    def heads(self, steps: Steps) -> Times:
        if steps not in self._heads:
            own = sorted(min(node.head for node in s.nodes) for s in _each(steps))
            floors = [own, *self._supplied(steps)] if self._can_afford(steps) else [own]
            if self.work < MOST_WORK:
                floors.append(
                    _merged(steps, lambda s: s.earlier and s.earlier.stage, self._arrivals)
                )
            self._heads[steps] = _one_after_another(steps, floors, is_forward=True)
        return self._heads[steps]

    def tails(self, steps: Steps) -> Times:
        if steps not in self._tails:
            floors = [[0] * sum(step.group.fewest for step in steps)]
            if self._can_afford(steps):
                floors.append(_merged(steps, lambda s: s.later and s.later.stage, self._onward))
            self._tails[steps] = _one_after_another(steps, floors, is_forward=False)
        return self._tails[steps]

    def _can_afford(self, steps: Steps) -> bool:
        self.work += sum(step.group.fewest for step in steps) * (1 + len(self.draws) // 10)
        return self.work < MOST_WORK

    def _arrivals(self, steps: Steps) -> Times:
        if not (earlier := frozenset(step.earlier for step in steps if step.earlier)):
            return [0 for _ in _each(steps)]
        nodes = [node for step in earlier for node in step.nodes]
        if any(node.link.overlap for node in nodes):
            return self.heads(earlier)
        wait = min(node.wait for node in nodes)
        return [end + wait for end in self._first_ends(earlier)]

    def _first_ends(self, steps: Steps) -> Times:
        end_of = _timing(steps, is_forward=True)[1]
        return sorted(map(end_of, self.heads(steps)))

    def _supplied(self, steps: Steps) -> Iterator[Times]:
        """By each item alone, and by all that are finished in one stage, counted in batches."""
        items = [
            i for i, draws in self.draws.items() if i not in self.unplaced and steps & set(draws)
        ]
        pools = defaultdict(list)
        for item in (item for item in items if item in self.makers):
            pools[self.makers[item].stage].append(item)
        for pool in (*([item] for item in items), *(p for p in pools.values() if len(p) > 1)):
            entries = [(0, Fraction(0))]
            for item in pool:
                supplies = self.problem.opening_stock[item].supplies
                working, good = self.plant.calendar.working, self._good(item)
                entries += ((working(supply.enters), supply.left / good) for supply in supplies)
            if makers := frozenset(self.makers[item] for item in pool if item in self.makers):
                entries += ((end, Fraction(1)) for end in self._first_ends(makers))
            entries.sort()
            levels = list(accumulate(amount for _, amount in entries))
            needs = accumulate(sorted(self._batches_drawn(steps, pool, 0)))
            yield [entries[min(bisect_left(levels, need), len(levels) - 1)][0] for need in needs]

    def _good(self, item: str) -> Fraction:
        """The most that a batch for stock gives."""
        maker = self.makers.get(item)
        return maker.sizes[1] * self.plant.yield_of(item) if maker else Fraction(1)

    def _batches_drawn(self, steps: Steps, items: Sequence[str], side: int) -> Iterator[Fraction]:
        for step in steps:
            drawn = (
                self.draws[i][step][side] / self._good(i) for i in items if step in self.draws[i]
            )
            yield from [sum(drawn, Fraction(0))] * step.group.fewest

    def _onward(self, steps: Steps) -> Times:
        if not (later := frozenset(step.later for step in steps if step.later)):
            return self._drawn(steps)
        nodes = [node for step in steps for node in step.nodes]
        lag = min(node.wait for node in nodes) + min(step.shortest for step in later)
        lag *= not any(node.link.overlap for node in nodes)
        return [tail + lag for tail in self.tails(later)]

    def _drawn(self, steps: Steps) -> Times:
        """The last batches for stock feed the more draws, the less their lots have to spare."""
        makers = [
            step
            for step in steps
            if step.group.timed_networks[0].consumers and step.group.product not in self.unplaced
        ]
        items = [step.group.product for step in makers]
        consumers = frozenset(step for item in items for step in self.draws[item])
        tails = _merged(consumers, lambda step: step.stage, self._from_start)
        taken = list(accumulate(sorted(self._batches_drawn(consumers, items, 1), reverse=True)))
        lots = ((step.group.lot, step.sizes[1]) for step in makers)
        spare = sum(lot.most - (lot.amount or 0) / largest for lot, largest in lots if lot)
        count = sum(step.group.fewest for step in makers)
        fed = (min(bisect_left(taken, n - spare), len(taken) - 1) for n in range(1, count + 1))
        return [0] * (sum(step.group.fewest for step in steps) - count) + [tails[n] for n in fed]

    def _from_start(self, steps: Steps) -> Times:
        shortest = min(step.shortest for step in steps)
        return [tail + shortest for tail in self.tails(steps)]


def _each(steps: Steps) -> Iterator[_Step]:
    return (step for step in steps for _ in range(step.group.fewest))


def _merged(steps: Steps, key: Callable[[_Step], Hashable], of: Callable[[Steps], Times]) -> Times:
    parts = defaultdict(set)
    for step in steps:
        parts[key(step)].add(step)
    return sorted(chain.from_iterable(of(frozenset(part)) for part in parts.values()))


def _timing(steps: Steps, *, is_forward: bool) -> tuple[Callable[[int], int], Callable[[int], int]]:
    """The first start from a time on, and the first end from a start; in own hours, if common."""
    shortest = min(step.shortest for step in steps)
    hours, *others = (node.hours for step in steps for node in step.nodes)
    if is_forward and all(each == hours for each in others):
        return lambda at: first_start(hours, at), lambda at: first_end(hours, at, shortest)
    return lambda at: at, lambda at: at + shortest


def _one_after_another(steps: Steps, floors: Sequence[Times], *, is_forward: bool) -> Times:
    """Of one more step than there are units, two share a unit."""
    nodes = [node for step in steps for node in step.nodes]
    units, held = len({n.unit.name for n in nodes}), min(n.stay - n.shortest for n in nodes)
    start_from, end_of = _timing(steps, is_forward=is_forward)
    times: Times = []
    for place, own in enumerate(zip(*floors, strict=True)):
        is_free = end_of(times[-units]) + held if place >= units else 0
        times.append(start_from(max(*own, is_free, *times[-1:])))
    return times
