"""Which of several rules wins: within one block, the narrowest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Generic, TypeVar

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Products
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.language.tables.grid import Row
from hfsdsl.plant.source import Span

T = TypeVar("T")
ANY: Products = frozenset()


@dataclass(slots=True, eq=False)
class Rule(Generic[T]):
    """Covers products or, for a setup, the pairs from `earlier` to `products`."""

    value: T
    node: Node
    products: Products
    earlier: Products = ANY
    cell: tuple[Row, int] | None = None  # the row and column, if a table gave it

    @property
    def span(self) -> Span:
        return self.cell[0].cell_span(self.cell[1]) if self.cell else self.node.span

    def is_narrower(self, other: "Rule[T]") -> bool:
        products, earlier = self.products, self.earlier
        is_smaller = len(products) < len(other.products) or len(earlier) < len(other.earlier)
        return is_smaller and products <= other.products and earlier <= other.earlier


@dataclass(frozen=True)
class SingleRule(Generic[T]):
    """The value of a rule that a block may give only once."""

    value: T
    node: Node


class ProductRules:
    """Reads the rules of one block, and notes whether all of them could be read."""

    def __init__(self, context: Context, block: Block) -> None:
        self._context, self._block = context, block
        self.is_whole = block.is_whole

    def per_product(self, kind: str, read: Callable[[Node], T]) -> dict[str, list[Rule[T]]]:
        attempt, names = self._context.findings.attempt, self._context.names
        rules = []
        for node in self._block.every(kind):
            value, products = attempt(read, node[0]), attempt(names.scope, node)
            if value is None or products is None:
                self.is_whole = False
            else:
                rules.append(Rule(value, node, products))
        return by_product(rules, names.products, self._context.findings)

    def _once(self, kind: str, read: Callable[[Node], T]) -> SingleRule[T] | None:
        node = self._context.single(self._block.every(kind))
        if node is None:
            return None
        if (value := self._context.findings.attempt(read, node)) is None:
            self.is_whole = False
            return None
        return SingleRule(value, node)


def winners(rules: Sequence[Rule[T]], subject: str) -> list[Rule[T]]:
    """The narrowest of the rules that cover one product or pair. They all agree."""
    if len(rules) < 2:
        return list(rules)
    if len(rules) > limits.OVERLAPS.most:
        raise limits.OVERLAPS.passed(rules[-1].span)
    below = [{i for i, other in enumerate(rules) if other.is_narrower(rule)} for rule in rules]
    for a, b in combinations(range(len(rules)), 2):
        is_settled = a in below[b] or b in below[a] or not below[a].isdisjoint(below[b])
        if not is_settled and rules[a].value != rules[b].value:
            raise disagreement(rules[a], rules[b], subject)
    return [rule for rule, narrower in zip(rules, below, strict=True) if not narrower]


def disagreement(first: Rule[T], second: Rule[T], subject: str) -> FaultError:
    is_same = (first.products, first.earlier) == (second.products, second.earlier)
    hint = "remove one" if is_same else "add a rule for just what they share, or use `except`"
    message = f"two rules disagree {subject}, and neither is narrower"
    return FaultError("disagree", message, second.span, hint, ((first.span, "the other rule"),))


def by_product(
    rules: Iterable[Rule[T]], order: Sequence[str], findings: Findings
) -> dict[str, list[Rule[T]]]:
    """The winners for each product that one of a block's rules covers."""
    covering: dict[str, list[Rule[T]]] = defaultdict(list)
    for rule in rules:
        for product in rule.products:
            covering[product].append(rule)
            if len(covering[product]) > limits.OVERLAPS.most:
                raise limits.OVERLAPS.passed(rule.span)
    settled: dict[tuple[Rule[T], ...], list[Rule[T]]] = {}
    found = {}
    for product in order if covering else ():
        if key := tuple(covering.get(product, ())):
            if key not in settled:
                settled[key] = findings.attempt(winners, key, f"for {product}") or [key[0]]
            found[product] = settled[key]
    return found
