"""A unit's campaigns, and the waits of batches that follow one another through the same pipe.

A batch keeps its unit until the next one takes it. So two batches in a row through one pipe go at
the pace of the slower unit, and the faster one waits. The more of its batches a unit sends through
one pipe, the more of them must be in a row, unless it changes its product more often.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.route_flows import Passage
from hfsdsl.plant.ir import PLANNING_RULES, Hold, Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan

SUPPORTED = PLANNING_RULES
MOST_PRODUCTS = 30  # on a pipe; each is compared with every other
BOTTLENECK = 0.85  # of the busiest unit's work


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


def bottlenecks_of(plant: Plant, plan: Plan) -> list[str]:
    """The units that a plan keeps the busiest. Waiting is no work, but feeding the next unit is."""
    work: dict[str, int] = defaultdict(int)
    for batch in plan:
        for step, following in zip_longest(batch.steps, batch.steps[1:]):
            is_piped = (
                step.unit in plant.units and plant.stage_of(step.unit).hold is Hold.UNTIL_NEXT_ENDS
            )
            parts = (step, step.setup, following if is_piped else None)
            work[step.unit] += sum(part.end - part.start for part in parts if part)
    return [unit for unit, seconds in work.items() if seconds >= BOTTLENECK * max(work.values())]


def forced_waits(
    model: Model, problem: Problem, units: Mapping[str, Campaigns], bottlenecks: Collection[str]
) -> Mapping[str, list[Linear]]:
    """Each unit's seconds of waiting for later units, and for earlier ones. The two may overlap.

    Only the pipes to and from these bottlenecks count, since each takes many variables.
    """
    waits: dict[str, list[list[Linear]]] = {name: [[], []] for name in units}
    is_known = not problem.under_way and problem.plant.features <= SUPPORTED
    for source, target, pipe in _pipes(units) if is_known else ():
        if source.unit.name not in bottlenecks and target.unit.name not in bottlenecks:
            continue
        sending = _Pairs(model, pipe, source, target, is_source=True)
        taking = _Pairs(model, pipe, target, source, is_source=False)
        waits[source.unit.name][0] += sending.waits
        waits[target.unit.name][1] += taking.waits
        for kind, pairs in sending.on_both.items():
            model.add(total(pairs).equals(total(taking.on_both[kind])), sending.origin)
    return {name: [total(side) for side in sides if side] for name, sides in waits.items()}


def _pipes(
    units: Mapping[str, Campaigns],
) -> Iterator[tuple[Campaigns, Campaigns, list[_Crossing]]]:
    """Those by which a unit hands on batches that it holds until then."""
    for source in units.values():
        sent = source.passages
        if not all(p.node.link.holds_unit and not p.node.link.overlap for p in sent):
            continue
        for name in dict.fromkeys(to for p in sent for to in p.onward if to and to in units):
            taken = {passage.timed_network: passage for passage in units[name].passages}
            pipe = [
                _Crossing(p, taken[p.timed_network], p.onward[name])
                for p in sent
                if name in p.onward
            ]
            has_lengths = all(c.source.node.shortest and c.target.node.shortest for c in pipe)
            if has_lengths and len({crossing.product for crossing in pipe}) <= MOST_PRODUCTS:
                yield source, units[name], pipe


class _Pairs:
    """The batches of a pipe that follow one another on the unit at one of its ends.

    Between the two, that unit waits for the rest of the far unit's round: the part that the far
    unit has one of them by itself, and a setup or, if they are not in a row there, a whole batch.
    """

    def __init__(
        self,
        model: Model,
        pipe: Sequence[_Crossing],
        own: Campaigns,
        far: Campaigns,
        *,
        is_source: bool,
    ) -> None:
        self.own, self.far, self.is_source = own, far, is_source
        self.origin = origin = Origin("pipe", own.unit.name)
        self.alone: dict[str, int] = defaultdict(int)  # by product: its most seconds on this unit
        for crossing in pipe:
            seconds = crossing.before if is_source else max(each for each, _ in crossing.after)
            self.alone[crossing.product] = max(self.alone[crossing.product], seconds)
        self.waits: list[Linear] = []
        # By product, or under None for pairs of two products: all, and those in a row on both.
        pairs: dict[str | None, list[Linear]] = defaultdict(list)
        self.on_both: dict[str | None, list[Linear]] = defaultdict(list)
        for crossing in pipe:
            most, of_crossing = model.bounds(crossing.count)[1], []
            for seconds, count in (
                crossing.after if is_source else [(crossing.before, crossing.count)]
            ):
                of_way = []
                for kind, is_near, lead in self._leads(crossing.product):
                    pair = model.integer(f"{crossing.product} in a row", 0, most, integral=False)
                    self.waits.append(max(seconds + lead, 0) * pair)
                    self.on_both[kind] += [pair] * is_near
                    pairs[kind].append(pair)
                    of_way.append(pair)
                model.add(total(of_way) <= count, origin)
                of_crossing += of_way
            model.add(total(of_crossing) <= crossing.count, origin)
        for product in self.alone:
            through = total(crossing.count for crossing in pipe if crossing.product == product)
            breaks = own.batches[product] - through + own.count[product]
            model.add(total(pairs[product]) >= through - breaks, origin)
        through = total(crossing.count for crossing in pipe)
        breaks = total(own.batches.values()) - through + 1
        model.add(total(map(total, pairs.values())) >= through - breaks, origin)
        model.add(total(pairs[None]) <= total(own.count.values()), origin)

    def _leads(self, product: str) -> Iterator[tuple[str | None, bool, int]]:
        """For each kind of pair: what the far unit adds, less what this one counts already."""
        own, far = self.own, self.far
        detour = min(p.node.stay for p in far.passages) + 2 * min(far.repeat.values())
        others = [other for other in self.alone if other != product]
        for kind, partners in ((product, [product]), (None, others))[: 1 + bool(others)]:
            near, apart = [], []
            for other in partners:
                earlier, later = (product, other) if self.is_source else (other, product)
                counted = (own.repeat if kind else own.change)[later] + self.alone[other]
                near.append(far.unit.setups.between(earlier, later) - counted)
                apart.append(detour - counted)
            yield kind, True, min(near)
            yield kind, False, min(apart)
