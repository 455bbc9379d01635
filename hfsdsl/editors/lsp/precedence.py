"""Which rule wins on a unit, traced back to the statements, for each product or pair."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any

from hfsdsl.editors.lsp.analysis import Nesting
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.semantics.equipment.setups import SetupRules
from hfsdsl.language.semantics.precedence import Rule, by_product
from hfsdsl.language.syntax.grammar import lark
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Plant

SETUPS = ("setup", "setup_table")
# A unit's own rule of these kinds replaces its stage's whole. Others, such as `down`, add up.
REPLACED_WHOLE = (
    *("accepts", "fill", "crew", "setup_crew", "repeat_setup"),
    *("available_from", "available_until", "last", "works", "unattended", "clean"),
)

# These stand outside all stages, but for `needs`, which competes only for the same tools.
_NOT_RANKED_BY_KIND = {"density", "piece", "yield", "share", "needs"}

Case = tuple[str, ...]  # a product, a pair of products for a setup, or () for the whole unit
Winners = dict[Case, list[Node]]  # several only if they agree


@cache
def kinds_by_product() -> frozenset[str]:
    """The kinds of rule that may have a `for`, and of which the narrowest wins on a unit."""
    rules = (r for r in lark().rules if any(s.name == "for_products" for s in r.expansion))
    return frozenset(str(rule.origin.name) for rule in rules) - _NOT_RANKED_BY_KIND


def competes(rule: Node) -> bool:
    """Whether another rule could beat this one."""
    return rule.kind in kinds_by_product() or rule.kind in (*SETUPS, *REPLACED_WHOLE)


class UnitPrecedence:
    """The rules of one `equipment` statement and its stage, in a plant that has no errors."""

    def __init__(self, context: Context, plant: Plant, nesting: Nesting) -> None:
        stage, self.equipment = nesting
        self._context = context
        self._blocks = (stage.inside, self.equipment.inside)
        unit = plant.units[self.equipment[0].name]
        skipped = plant.stage_of(unit.name).skip
        self.products = [name for name in unit.time if name not in skipped]
        self._earlier = [p for p in plant.products if p == unit.last or p in self.products]

    @property
    def rules(self) -> list[Node]:
        """Those that compete, the stage's first."""
        return [rule for block in self._blocks for rule in block.statements if competes(rule)]

    def winners(self, kind: str) -> Winners:
        """For each case that a rule of this kind covers."""
        stage, own = (self._within(block, kind) for block in self._blocks)
        return stage | own

    def covered_by(self, rule: Node) -> Iterable[Case]:
        return self._within(Block([rule]), rule.kind)

    def _within(self, block: Block, kind: str) -> Winners:
        context = self._context
        if kind in SETUPS:
            setups = SetupRules(context, block)
            pairs = product(self._earlier, self.products) if setups.statements else ()
            return {pair: _nodes(won) for pair in pairs if (won := setups.winners(*pair))}
        if kind in kinds_by_product():
            rules = [Rule(None, node, context.names.scope(node)) for node in block.every(kind)]
            found = by_product(rules, self.products, context.findings)
            return {(name,): _nodes(won) for name, won in found.items()}
        return {(): block.every(kind)} if block.every(kind) else {}


def _nodes(rules: Sequence[Rule[Any]]) -> list[Node]:
    return [rule.node for rule in rules]
