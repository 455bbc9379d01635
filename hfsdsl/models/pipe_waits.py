"""A unit's campaigns, and the waits of batches that follow one another through the same pipe.

A batch keeps its unit until the next one takes it. So two batches in a row through one pipe go at
the pace of the slower unit, and the faster one waits. The more of its batches a unit sends through
one pipe, the more of them must be in a row, unless it changes its product more often.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.route_flows import Passage
from hfsdsl.plant.ir import PLANNING_RULES, Hold
from hfsdsl.plant.problem import Problem

SUPPORTED = PLANNING_RULES
MOST_PRODUCTS = 30  # on a pipe; each is compared with every other


class Campaigns:
    """The runs of one product on a unit. Each begins with a change, and goes on with repeats."""

    def __init__(
        self, model: Model, problem: Problem, passages: Sequence[Passage], *, may_return: bool
    ) -> None:
        self.passages, self.unit = passages, passages[0].node.unit
        by_product = defaultdict(list)
        for passage in passages:
            by_product[passage.timed_network.product].append(passage)
        setups, origin = self.unit.setups, Origin("load", self.unit.name)
        products = {*by_product, *(batch.product for batch in problem.under_way)}
        self.change: dict[str, int] = {}  # the least seconds of each kind of setup, by product
        self.repeat: dict[str, int] = {}
        self.batches: dict[str, Linear] = {}
        self.count: dict[str, Linear] = {}
        for product, own in by_product.items():
            repeat, others = setups.between(product, product), products - {product}
            changes = (setups.between(other, product) for other in others if setups.longest)
            change = self.change[product] = min(changes, default=repeat)
            self.repeat[product] = min(repeat, change)
            batches = self.batches[product] = self.count[product] = total(p.count for p in own)
            if change > repeat:
                most = model.bounds(batches)[1] if may_return else 1
                runs = self.count[product] = model.integer(
                    f"{product} on {origin.subject}", 0, most
                )
                model.add(runs <= batches, origin)
                for passage in own:
                    model.add(model.bounds(passage.count)[1] * runs >= passage.count, origin)
        self.setups = total(
            repeat * (self.batches[p] - self.count[p]) + self.change[p] * self.count[p]
            for p, repeat in self.repeat.items()
        )


@dataclass(frozen=True)
class _Crossing:
    """The batches of one size that take a pipe."""

    source: Passage
    target: Passage
    count: Linear

    @property
    def product(self) -> str:
        return self.source.timed_network.product

    @property
    def _shared(self) -> int:
        """The least seconds for which a batch has both units."""
        target, is_piped = self.target.node, self.source.node.link.hold is Hold.UNTIL_NEXT_ENDS
        return target.shortest if is_piped else target.transfer[0]

    @property
    def before(self) -> int:
        """The seconds of its stay in the source before those."""
        source = self.source.node
        return source.shortest + source.held[self.target.node.unit.name] - self._shared

    @property
    def after(self) -> list[tuple[int, Linear]]:
        """The same for the target after those, for each way onward with its batches."""
        node, rest = self.target.node, self.target.node.shortest - self._shared
        ways = [(rest + node.held[to], count) for to, count in self.target.onward.items()]
        return ways or [(node.stay - self._shared, self.count)]


def forced_waits(
    model: Model, problem: Problem, campaigns: Campaigns, by_unit: Mapping[str, Sequence[Passage]]
) -> list[Linear]:
    """A unit's seconds of waiting for later units, and for earlier ones. The two may overlap."""
    if problem.under_way or not problem.plant.features <= SUPPORTED:
        return []
    name, sides = campaigns.unit.name, defaultdict(list)
    feeders = (each for each in by_unit.values() if any(name in p.node.onward for p in each))
    for pipe in _pipes(campaigns.passages, by_unit):
        sides["later"] += _waits(model, campaigns, pipe, by_unit[pipe[0].target.node.unit.name])
    for feeder in feeders:
        for pipe in _pipes(feeder, {name: campaigns.passages}):
            sides["earlier"] += _waits(model, campaigns, pipe, feeder)
    return [total(waits) for waits in sides.values() if waits]


def _pipes(
    sources: Sequence[Passage], by_unit: Mapping[str, Sequence[Passage]]
) -> Iterator[list[_Crossing]]:
    if not all(p.node.link.holds_unit and not p.node.link.overlap for p in sources):
        return
    for name in dict.fromkeys(to for source in sources for to in source.onward if to in by_unit):
        targets = {target.timed_network: target for target in by_unit[name or ""]}
        pipe = [
            _Crossing(s, targets[s.timed_network], s.onward[name])
            for s in sources
            if name in s.onward
        ]
        has_lengths = all(c.source.node.shortest and c.target.node.shortest for c in pipe)
        if has_lengths and len({crossing.product for crossing in pipe}) <= MOST_PRODUCTS:
            yield pipe


def _waits(
    model: Model, own: Campaigns, pipe: Sequence[_Crossing], far: Sequence[Passage]
) -> list[Linear]:
    """For each pair in a row: the far unit's part of the round and its setup, less the own.

    A pair counts for the batch that the far unit has by itself.
    """
    is_source = pipe[0].source.node.unit is own.unit
    detour, far_setups = min(p.node.stay for p in far), far[0].node.unit.setups
    alone: dict[str, int] = defaultdict(int)
    for crossing in pipe:
        seconds = crossing.before if is_source else max(each for each, _ in crossing.after)
        alone[crossing.product] = max(alone[crossing.product], seconds)

    def lead(product: str, other: str) -> int:
        earlier, later = (product, other) if is_source else (other, product)
        counted = own.repeat[later] if product == other else own.change[later]
        return min(far_setups.between(earlier, later), detour) - counted - alone[other]

    leads = {
        p: (lead(p, p), min((lead(p, other) for other in alone if other != p), default=lead(p, p)))
        for p in alone
    }
    ways = [(c, c.after if is_source else [(c.before, c.count)]) for c in pipe]
    if all(seconds + max(leads[c.product]) <= 0 for c, parts in ways for seconds, _ in parts):
        return []
    origin, waits = Origin("pipe", own.unit.name), []
    repeats, changes = defaultdict(list), []
    for crossing, parts in ways:
        most, pairs = model.bounds(crossing.count)[1], []
        pair = partial(model.integer, f"{crossing.product} in a row", 0, most, integral=False)
        for seconds, count in parts:
            same, other = pair(), pair()
            model.add(same + other <= count, origin)
            repeats[crossing.product].append(same)
            changes.append(other)
            pairs += (same, other)
            costs = (max(seconds + each, 0) for each in leads[crossing.product])
            waits += (cost * n for cost, n in zip(costs, (same, other), strict=True))
        model.add(total(pairs) <= crossing.count, origin)
    for product, same_product in repeats.items():
        through = total(crossing.count for crossing in pipe if crossing.product == product)
        model.add(
            total(same_product) >= 2 * through - own.batches[product] - own.count[product], origin
        )
    in_a_row = total([*changes, *(pair for each in repeats.values() for pair in each)])
    through = total(crossing.count for crossing in pipe)
    model.add(in_a_row >= 2 * through - total(own.batches.values()) - 1, origin)
    model.add(total(changes) <= total(own.count.values()), origin)
    return waits
