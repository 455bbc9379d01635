"""Which products a unit takes, in what amounts, and for how long."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Products
from hfsdsl.language.expressions.values import Timing, above_zero
from hfsdsl.language.quantities import Measured
from hfsdsl.language.semantics.materials.measures import Measuring, Use
from hfsdsl.language.semantics.precedence import ProductRules, Rule
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Formula, Measure
from hfsdsl.plant.wording import listed

T = TypeVar("T")
Winners = Mapping[str, list[Rule[T]]]  # by product


class ProcessingRules(ProductRules):
    """The times, amounts and `accepts` that one block gives, be it a stage or an `equipment`."""

    def __init__(self, context: Context, block: Block) -> None:
        super().__init__(context, block)
        values = context.values
        self.time = self.per_product("time", values.timing)
        self.rate = self.per_product("rate", values.rate)
        self.capacity = self.per_product("capacity", self._capacity)
        self.minimum = self.per_product("minimum", values.measured)
        self.loads = self.per_product("loads", self._load)
        self.accepts = self._once("accepts", lambda rule: context.names.set(rule[0]))

    def _capacity(self, node: Node) -> Measured:
        return self._not_zero(node, "a capacity", "to keep a product off a unit, use `accepts`")

    def _load(self, node: Node) -> Measured:
        return self._not_zero(node, "a load", "for a single load, leave the rule out")

    def _not_zero(self, node: Node, what: str, hint: str) -> Measured:
        amount = self._context.values.measured(node)
        above_zero(amount.size, node, what, hint)
        return amount


@dataclass(frozen=True, eq=False)
class Processing:
    """The winning rules of one `equipment` statement, for the products that it accepts."""

    products: list[str]
    skipped: Products  # by its stage
    time: Winners[Timing]
    rate: Winners[Timing]
    capacity: Winners[Measured]
    minimum: Winners[Measured]
    loads: Winners[Measured]
    accepts: Node | None

    @staticmethod
    def of(context: Context, node: Node, shared: ProcessingRules, skip: Products) -> "Processing":
        """A unit's own rules, laid over those of its stage."""
        own = ProcessingRules(context, node.inside)
        said = own.accepts or shared.accepts
        known = {*shared.time, *own.time, *shared.rate, *own.rate}
        accepted = [p for p in context.names.products if p in (said.value if said else known)]
        is_whole = own.is_whole and shared.is_whole and context.program.top.is_whole
        missing = [product for product in accepted if product not in known and product not in skip]
        if missing and said and is_whole:
            message = f"{node[0].name} accepts {listed(missing)}, but has no `time` for that"
            hint = "add a `time`, or narrow `accepts`"
            context.findings.error("no-time", message, said.node.span, hint)
        elif not known and is_whole and context.names.products:
            message = f"{node[0].name} has no `time`, so it can take no product"
            hint = "add a rule such as `time 2 h`, here or in the stage"
            context.findings.warn("no-time", message, node[0].span, hint)
        products = [product for product in accepted if product in known]

        def laid_over(lower: Winners[T], upper: Winners[T]) -> Winners[T]:
            both = {**lower, **upper}
            return {p: both[p] for p in products if p in both} if both else {}

        return Processing(
            products,
            skip,
            laid_over(shared.time, own.time),
            laid_over(shared.rate, own.rate),
            laid_over(shared.capacity, own.capacity),
            laid_over(shared.minimum, own.minimum),
            laid_over(shared.loads, own.loads),
            said.node if said else None,
        )

    def used(self) -> set[Node]:
        """The statements that have an effect."""
        found = {rule.node for won in self.capacity.values() for rule in won}
        others: list[Winners[Any]] = [self.time, self.rate, self.minimum, self.loads]
        for rules in others:
            found.update(rule.node for p in rules.keys() - self.skipped for rule in rules[p])
        return found | {self.accepts} if self.accepts else found

    def uses(self, met: Mapping[Measure, set[str]]) -> Iterator[Use]:
        """Only for products that have not yet `met` the measure. It adds them there."""
        every: list[Winners[Any]] = [self.capacity, self.minimum, self.loads, self.time, self.rate]
        for rules in every:
            for rule in dict.fromkeys(won[0] for won in rules.values()):
                held = rule.value if rules is self.capacity else None
                for measure in _measures_in(rule.value):
                    for product in rule.products - met[measure] - self.skipped:
                        if product in rules and rules[product][0] is rule:
                            met[measure].add(product)
                            yield Use(product, measure, rule, held)

    def converted(
        self, measuring: Measuring
    ) -> tuple[dict[str, Formula], dict[str, Fraction], dict[str, Fraction]]:
        """The times, the capacities and the minima, each in its product's own measure."""

        def amounts(rules: Winners[Measured]) -> dict[str, Fraction]:
            found = ((p, measuring.amount(p, won[0].value, won[0])) for p, won in rules.items())
            return {product: amount for product, amount in found if amount}

        loads, time = amounts(self.loads), {}
        formulas: dict[object, Formula] = {}  # large plants have many products, but few rules
        for product in self.products:
            rules = [each[product][0] for each in (self.time, self.rate) if product in each]
            key = (*rules, id(measuring.of(product)), loads.get(product))
            if key not in formulas:
                timing = sum((rule.value for rule in rules), Timing())
                formulas[key] = measuring.formula(product, timing, loads.get(product))
            time[product] = formulas[key]
        return time, amounts(self.capacity), amounts(self.minimum)


def _measures_in(value: Measured | Timing) -> list[Measure]:
    return [per for per, _ in value.per_amount] if isinstance(value, Timing) else [value.measure]
