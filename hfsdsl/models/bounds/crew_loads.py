"""How long pools must work, from the least that each batch asks of them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from hfsdsl.models.bounds.own_hours import time_to_do
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork
from hfsdsl.plant.expressions import Term
from hfsdsl.plant.ir import Part
from hfsdsl.plant.problem import Problem


def lines_of(node: Node, pool: str) -> list[int]:
    return [line for line, crew in enumerate(node.unit.crews) if crew.pool == pool]


def least_labour(
    timed_network: TimedNetwork, node: Node, lines: Iterable[int] | None = None
) -> Fraction:
    """The operator-seconds of a step in these lines of its unit's crews, by default all."""
    size, unit = timed_network.network.size, node.unit
    formula = unit.time[timed_network.product]
    crews = [(n, unit.crews[n]) for n in (range(len(unit.crews)) if lines is None else lines)]

    def labour(amount: Fraction | None, heads: int) -> Fraction | int:
        length = max(formula.seconds(amount, heads), 0) + node.transfer[0]
        return sum((c.most if n else heads) * c.share * c.length(length) for n, c in crews)

    amounts = {size.low, size.high} if size else {None}
    return Fraction(min(labour(amount, heads) for heads in unit.crew_sizes for amount in amounts))


def pool_loads(term: Term, problem: Problem, groups: Sequence[BatchGroup]) -> Iterator[float]:
    """Floors for a `max` term, in seconds."""
    plant = problem.plant
    labour: dict[str, Fraction] = defaultdict(Fraction)
    heads: dict[str, list[int]] = defaultdict(list)
    tails: dict[str, list[float]] = defaultdict(list)
    for group in (group for group in groups if group.fewest):
        for choices in group.sure_steps():
            pools = [{crew.pool for crew in node.unit.crews} for _, node in choices]
            if any(r.leads(term)[node.unit.name] < node.shortest for r, node in choices):
                continue
            for pool in set.intersection(*pools):
                least = min(least_labour(r, node, lines_of(node, pool)) for r, node in choices)
                labour[pool] += group.fewest * least
                heads[pool] += (node.head for _, node in choices)
                tails[pool] += (
                    r.leads(term)[node.unit.name] - _needs_pool_for(node, pool)
                    for r, node in choices
                )
    for pool, seconds in labour.items():
        head, tail = min(heads[pool]), min(tails[pool])
        present = [plant.availability.presence(pool, name) for name in plant.pools[pool].members]
        if present:
            yield head + float(seconds / len(present)) + tail
        if not all(hours.is_whole for hours in present):
            yield time_to_do([(hours, head) for hours in present], seconds) + tail


def _needs_pool_for(node: Node, pool: str) -> int:
    """The seconds of a shortest step after which it can do without the pool."""
    crews = (crew for crew in node.unit.crews if crew.pool == pool)
    return max(c.length(node.shortest) if c.part is Part.FIRST else node.shortest for c in crews)
