"""A stage's rules for the way to the next step: `transfer` and `overlap`."""

from collections.abc import Collection, Iterator

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.values import Timing
from hfsdsl.language.semantics.materials.measures import Measuring, Use
from hfsdsl.language.semantics.precedence import ProductRules
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Overlap, Transfer

_AGAINST_OVERLAP = ("transfer", "wait_at_least", "wait_at_most", "hold")


class TransferRules:
    """The `transfer` rules of one stage, for the products that go on from there."""

    def __init__(self, context: Context, block: Block, products: Collection[str]) -> None:
        self._context = context
        found = ProductRules(context, block).per_product("transfer", self._timing)
        self._winners = {product: won for product, won in found.items() if product in products}

    def used(self) -> set[Node]:
        return {rule.node for won in self._winners.values() for rule in won}

    def uses(self) -> Iterator[Use]:
        for product, won in self._winners.items():
            yield from (Use(product, measure, won[0]) for measure, _ in won[0].value.per_amount)

    def converted(self, measuring: Measuring) -> Transfer | None:
        if not self._winners:
            return None
        time = {p: measuring.formula(p, won[0].value) for p, won in self._winners.items()}
        return Transfer(time, min(node.span for node in self.used()))

    def _timing(self, node: Node) -> Timing:
        timing = self._context.values.timing(node)
        if timing.per_operator:
            message, hint = "a transfer cannot depend on a crew", "write it like 10 min + 0.5 s/L"
            raise FaultError("dimension", message, node.span, hint)
        if min([timing.fixed, *(seconds for _, seconds in timing.per_amount)]) < 0:
            message = "no part of a transfer can be less than zero"
            raise FaultError("negative", message, node.span, "write it like 10 min + 0.5 s/L")
        return timing


def read_overlap(context: Context, block: Block) -> Overlap | None:
    if (rule := context.single(block.every("overlap"))) is None:
        return None
    if not 0 < (share := context.values.share(rule[0])) <= 1:
        message = "the share that is done first lies above 0%, and is at most 100%"
        raise FaultError("bad-range", message, rule[0].span, "for example: overlap after 25%")
    for other in (other for kind in _AGAINST_OVERLAP for other in block.every(kind)):
        if other.kind != "hold" or other[0].text.lower() == "starts":
            raise beside_overlap(other, Overlap(share, rule.span))
    return Overlap(share, rule.span)


def beside_overlap(rule: Node, overlap: Overlap) -> FaultError:
    """The error for a rule that needs the next step to start after this one ends."""
    words = "hold until next starts" if rule.kind == "hold" else rule.name.lower()
    message = f"`{words}` cannot stand beside `overlap`, which lets the next step start early"
    related = ((overlap.span, "the overlap is here"),)
    return FaultError("overlap-conflict", message, rule.span, "remove one of the two", related)
