"""What each batch draws, and how much of it is good."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError, chain
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.semantics.materials.measures import Measuring, Use
from hfsdsl.language.semantics.precedence import ProductRules, Rule, by_product
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Ingredient
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class RecipeLine:
    """A line as it is written: a fixed amount, or a share of the batch."""

    item: str
    amount: q.Measured | Fraction
    stage: str | None
    span: Span = field(compare=False)


class Recipes:
    """Each product's lines. Where several recipes name the same item, the narrowest wins."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._lines: dict[str, list[RecipeLine]] = defaultdict(list)
        place = {product: index for index, product in enumerate(context.names.products)}
        for rules in self._rules_by_item().values():
            covered = frozenset[str]().union(*(rule.products for rule in rules))
            found = by_product(rules, sorted(covered, key=place.__getitem__), context.findings)
            for product, won in found.items():
                self._lines[product] += won[0].value
            winning = {rule for won in found.values() for rule in won}
            for rule in (rule for rule in rules if rule not in winning):
                context.never_applies(rule.node, "other recipes win for all that it covers")
        self._top_down = self._in_order()

    def uses(self) -> Iterator[Use]:
        for line in (line for lines in self._lines.values() for line in lines):
            if isinstance(line.amount, q.Measured):
                yield Use(line.item, line.amount.measure, line)

    def shares(self) -> dict[str, list[tuple[str, RecipeLine]]]:
        """For each item, from the top down, the products that take it as a percentage."""
        found = defaultdict(list)
        for product, lines in self._lines.items():
            for line in (line for line in lines if isinstance(line.amount, Fraction)):
                found[line.item].append((product, line))
        return {item: found[item] for item in self._top_down if item in found}

    def converted(self, measuring: Measuring) -> dict[str, tuple[Ingredient, ...]]:
        def ingredient(product: str, line: RecipeLine) -> Ingredient:
            if isinstance(line.amount, q.Measured):
                fixed = measuring.amount(line.item, line.amount, line) or Fraction(0)
                return Ingredient(line.item, line.span, fixed, stage=line.stage)
            per_amount = measuring.per_amount(product, line.item, line.amount)
            return Ingredient(line.item, line.span, per_amount=per_amount, stage=line.stage)

        return {
            product: tuple(ingredient(product, line) for line in lines)
            for product in self._context.names.products
            if (lines := self._lines.get(product))
        }

    def _rules_by_item(self) -> dict[str, list[Rule[tuple[RecipeLine, ...]]]]:
        attempt, rules, count = self._context.findings.attempt, defaultdict(list), 0
        for recipe in self._context.program.top.every("recipe"):
            products = attempt(self._context.names.set, recipe[0]) or frozenset()
            count += len(products) * len(recipe.inside.statements)
            limits.RECIPE_LINES.check(count, recipe.span)
            by_item = defaultdict(list)
            for node in recipe.inside.statements:
                if (line := attempt(self._line, node)) and products:
                    by_item[line.item].append((node, line))
            for item, read in by_item.items():
                # A line of zero draws nothing, and still beats a broader recipe.
                lines = tuple(line for _, line in read if line.amount)
                rules[item].append(Rule(lines, read[0][0], products))
        return rules

    def _line(self, node: Node) -> RecipeLine:
        names, values = self._context.names, self._context.values
        item, clause = names.item(node[0]), node.find("at_stage")
        stage = names.one(clause[0], "stage") if clause else None
        if values.value(node[1]).is_percentage:
            return RecipeLine(item, values.share(node[1]), stage, node.span)
        hint = "write a share of the batch like 95%, or an amount like 10 kg, 5 L or 400 pcs"
        amount = values.measured(node[1], hint)
        return RecipeLine(item, amount if amount.size else Fraction(0), stage, node.span)

    def _in_order(self) -> list[str]:
        """Each product before what it draws. After a cycle is reported, there are no recipes."""
        draws = {p: {line.item: line for line in lines} for p, lines in self._lines.items()}
        try:
            bottom_up = list(TopologicalSorter(draws).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            message = f"{circle[0]} is made from itself: {chain(circle)}"
            hint = "give what is returned a name of its own, as a material"
            if len(circle) == 2:
                hint = f"leave {circle[0]} out of this recipe's products, or {hint}"
            self._context.findings.error(
                "circular", message, draws[circle[-2]][circle[-1]].span, hint
            )
            self._lines.clear()
            return []
        depth: dict[str, int] = defaultdict(int)
        for product in bottom_up:
            for item, line in draws.get(product, {}).items():
                depth[product] = max(depth[product], depth[item] + 1)
                limits.RECIPE_DEPTH.check(depth[product], line.span)
        return bottom_up[::-1]


def read_yields(context: Context) -> dict[str, Fraction]:
    """For the products that lose a part of each batch."""

    def read(node: Node) -> Fraction:
        if 0 < (share := context.values.share(node)) <= 1:
            return share
        message = "a yield lies above 0%, and is at most 100%"
        raise FaultError("bad-range", message, node.span, "for example: yield 96%")

    found = ProductRules(context, context.program.top).per_product("yield", read)
    winning = {rule.node for won in found.values() for rule in won}
    for node in context.program.top.every("yield"):
        if node not in winning:
            context.never_applies(node, "other rules win for all that it covers")
    return {product: won[0].value for product, won in found.items() if won[0].value < 1}
