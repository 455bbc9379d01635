"""Settles a unit's setup rules into a table, without visiting every pair of products."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from hfsdsl.language import limits
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Products
from hfsdsl.language.semantics.precedence import Rule, disagreement, winners
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Setups

SetupRule = Rule[Fraction | None]  # None for `never`


class SetupRules:
    """The setup rules of one block. Those for a single pair are the many, and always narrowest."""

    def __init__(self, context: Context, block: Block) -> None:
        self._context = context
        self.statements = [*block.every("setup"), *block.every("setup_table")]
        self.pairs: dict[tuple[str, str], SetupRule] = {}
        self._broad: list[SetupRule] = []
        self._settled: dict[int, list[SetupRule]] = {0: []}
        for node in self.statements:
            context.findings.attempt(self._read, node)
        self.as_earlier = _covering(rule.earlier for rule in self._broad)
        self.as_later = _covering(rule.products for rule in self._broad)

    def winners(self, earlier: str, later: str) -> list[SetupRule]:
        if rule := self.pairs.get((earlier, later)):
            return [rule]
        covering = self.as_earlier[earlier] & self.as_later[later]
        if covering not in self._settled:
            rules = [self._broad[index] for index in _bits(covering)]
            subject = f"on the setup from {earlier} to {later}"
            found = self._context.findings.attempt(winners, rules, subject)
            self._settled[covering] = found or rules[:1]
        return self._settled[covering]

    def despite_never(self, earlier: str, later: str) -> Fraction | None:
        """The time that would hold without `setup never`; the longest, if rules then disagree."""
        if (own := self.pairs.get((earlier, later))) and own.value is not None:
            return own.value
        covering = (self._broad[i] for i in _bits(self.as_earlier[earlier] & self.as_later[later]))
        timed = [rule for rule in covering if rule.value is not None]
        narrowest = (rule for rule in timed if not any(r.is_narrower(rule) for r in timed))
        return max((rule.value or Fraction(0) for rule in narrowest), default=None)

    def _read(self, node: Node) -> None:
        names = self._context.names
        if node.kind == "setup_table":
            from hfsdsl.language.tables.changeovers import read_changeovers

            for rule in read_changeovers(self._context, node):
                self._context.findings.attempt(self._add, rule, True)
            return
        value, *rest = node.parts
        earlier = later = names.everything
        kind = rest[0].kind if rest else None
        if kind in ("after", "pair"):
            earlier = names.set(rest[0][0])
        if kind in ("before", "pair"):
            later = names.set(rest[0][-1])
        values = self._context.values
        is_never = value.kind == "never" and value.text not in values.declared
        seconds = None if is_never else values.seconds(value)
        self._add(Rule(seconds, node, later, earlier), kind == "pair")

    def _add(self, rule: SetupRule, names_both: bool) -> None:
        if names_both and len(rule.earlier) == len(rule.products) == 1:
            [earlier], [later] = rule.earlier, rule.products
            first = self.pairs.setdefault((earlier, later), rule)
            if first is not rule and first.value != rule.value:
                raise disagreement(first, rule, f"on the setup from {earlier} to {later}")
            return
        if len(self._broad) >= limits.SETUP_RULES.most:
            raise limits.SETUP_RULES.passed(rule.span)
        self._broad.append(rule)


@dataclass
class _Table:
    """Settled setup times, with the products of each row and column."""

    setups: Setups
    rows: list[list[str]]
    columns: list[list[str]]
    # The cells that each statement decides, while no unit is known to need it.
    idle: dict[Node, list[tuple[int, int]]]


class SetupSettler:
    """Counts its work over the whole plant, and remembers which rules came to use."""

    def __init__(self, products: Sequence[str]) -> None:
        self._products = products
        self._cells = 0
        self._tables: dict[tuple[object, ...], _Table] = {}
        self.used: set[Node] = set()

    def settle(
        self, layers: Sequence[SetupRules], repeat: Fraction, accepted: Products, last: str | None
    ) -> Setups:
        """The first layer that covers a pair decides."""
        layers = [layer for layer in layers if layer.statements]
        if not layers:
            return Setups()
        key = (*layers, repeat)
        if key not in self._tables:
            self._tables[key] = self._table(layers, repeat)
        table = self._tables[key]
        may_lead = [last in row or not accepted.isdisjoint(row) for row in table.rows]
        may_follow = [not accepted.isdisjoint(column) for column in table.columns]
        for node, cells in list(table.idle.items()):
            if any(may_lead[i] and may_follow[j] for i, j in cells):
                self.used.add(node)
                del table.idle[node]
        return table.setups

    def _table(self, layers: Sequence[SetupRules], share: Fraction) -> _Table:
        named = [pair for layer in layers for pair in layer.pairs]
        rows = self._alike({a for a, _ in named}, [layer.as_earlier for layer in layers])
        columns = self._alike({b for _, b in named}, [layer.as_later for layer in layers])
        self._cells += len(rows) * len(columns)
        limits.SETUP_PAIRS.check(self._cells, layers[0].statements[0].span)
        cells, forbidden_cells = {}, {}
        deciding = defaultdict(list)
        for i, row in enumerate(rows):
            for j, column in enumerate(columns):
                cell = (i, j)
                for rule in (found := _decide(layers, row[0], column[0])):
                    deciding[rule.node].append(cell)
                is_repeat = len(row) == 1 and row == column
                if not found or is_repeat:
                    continue
                if found[0].value is None:
                    forbidden_cells[cell] = found[0].span
                if seconds := ceil(_seconds(found[0], layers, row[0], column[0])):
                    cells[cell] = seconds
        repeat, forbidden_repeats = {}, {}
        for product in self._products:
            if found := _decide(layers, product, product):
                is_own = any(layer.pairs.get((product, product)) is found[0] for layer in layers)
                in_full = _seconds(found[0], layers, product, product)
                repeat[product] = ceil(in_full * (1 if is_own else share))
                if found[0].value is None:
                    forbidden_repeats[product] = found[0].span
        numbers = _numbered(rows), _numbered(columns)
        setups = Setups(*numbers, cells, repeat, forbidden_cells, forbidden_repeats)
        return _Table(setups, rows, columns, deciding)

    def _alike(self, singled_out: set[str], sides: list[dict[str, int]]) -> list[list[str]]:
        groups: dict[object, list[str]] = defaultdict(list)
        for product in self._products:
            key = product if product in singled_out else tuple(side[product] for side in sides)
            groups[key].append(product)
        return list(groups.values())


def _covering(sides: Iterable[Products]) -> dict[str, int]:
    """For each product, a bit for every rule that has it on this side."""
    by_set: dict[Products, int] = defaultdict(int)
    for index, products in enumerate(sides):
        by_set[products] |= 1 << index
    by_product: dict[str, int] = defaultdict(int)
    for products, bits in by_set.items():
        for product in products:
            by_product[product] |= bits
    return by_product


def _decide(layers: Iterable[SetupRules], earlier: str, later: str) -> list[SetupRule]:
    """Asks every layer, since rules that disagree are an error even where others beat them."""
    found: list[SetupRule] = []
    for layer in layers:
        own = layer.winners(earlier, later)
        found = found or own
    return found


def _seconds(winner: SetupRule, layers: Iterable[SetupRules], earlier: str, later: str) -> Fraction:
    if winner.value is not None:
        return winner.value
    times = (layer.despite_never(earlier, later) for layer in layers)
    return next((seconds for seconds in times if seconds is not None), Fraction(0))


def _numbered(groups: list[list[str]]) -> dict[str, int]:
    return {product: index for index, group in enumerate(groups) for product in group}


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
