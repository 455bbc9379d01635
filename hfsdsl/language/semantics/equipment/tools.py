"""Tools that batches borrow, and the stages that need them."""

from collections import defaultdict
from collections.abc import Iterator

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Products
from hfsdsl.language.semantics.precedence import Rule, by_product
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import ToolNeed, Tools

NeedRule = Rule[tuple[int, str]]  # how many, and until which stage


def read_tools(context: Context) -> dict[str, Tools]:
    found = {}
    for node in context.program.top.every("tools"):
        count = context.findings.attempt(context.values.whole, node[1], limits.TOOLS)
        found[node[0].name] = Tools(node[0].name, count or 0, node.span)
    return found


def read_needs(context: Context, stage: Node, made: Products) -> Iterator[ToolNeed]:
    """For the products that make a step there. Of rules for the same tools, the narrowest wins."""
    by_tools: dict[str, list[NeedRule]] = defaultdict(list)
    for node in stage.inside.every("needs"):
        if rule := context.findings.attempt(_rule, context, stage, node):
            by_tools[node[1].name].append(rule)
    for tools, rules in by_tools.items():
        found = by_product(rules, context.names.products, context.findings)
        for rule in rules:
            covered = [product for product in rule.products & made if rule in found[product]]
            products = frozenset(product for product in covered if rule is found[product][0])
            count, until = rule.value
            if not covered:
                reason = "other rules win, or no unit here takes those products"
                context.never_applies(rule.node, reason)
            elif products and count:
                yield ToolNeed(tools, count, until, products, rule.span)


def _rule(context: Context, stage: Node, node: Node) -> NeedRule:
    names, clause = context.names, node.find("until_stage")
    count = context.values.whole(node[0], limits.TOOLS)
    names.one(node[1], "tool")
    until = names.one(clause[0], "stage") if clause else stage[0].name
    stages = [each[0].name for each in context.program.top.every("stage")]
    if clause and stages.index(until) < stages.index(stage[0].name):
        message = f"'{until}' comes before '{stage[0].name}', where the tools are taken"
        hint = "write `needs` in the first stage that has them, and name the last after `until`"
        raise FaultError("backwards", message, clause[0].span, hint)
    return Rule((count, until), node, names.scope(node))
