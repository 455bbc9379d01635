"""The rules for units that one block gives, be it a stage or an `equipment`."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.semantics.calendars.windows import read_stoppage
from hfsdsl.language.semantics.equipment.crews import read_crew, read_crews
from hfsdsl.language.semantics.equipment.setups import SetupRules
from hfsdsl.language.semantics.precedence import Rule, by_product
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Crew, Limit

T = TypeVar("T")


@dataclass(frozen=True)
class Said(Generic[T]):
    value: T
    node: Node


class UnitRules:
    def __init__(self, context: Context, timeline: Timeline, block: Block) -> None:
        self._context, self._timeline, self._block = context, timeline, block
        self.is_whole = block.is_whole
        names, values = context.names, context.values
        self.time = self.per_product("time", values.formula)
        self.capacity = self.per_product("capacity", self._capacity)
        self.accepts = self._once("accepts", lambda rule: names.set(rule[0]))
        self.fill = self._once("fill", self._fill)
        self.crew_lines = block.every("crew")
        self.crews = self._crews()
        self.setup_crew = self._once("setup_crew", lambda rule: read_crew(context, rule))
        self.works = self._once("works", context.hours.works)
        self.unattended = self._once("unattended", lambda rule: rule.span)
        self.repeat = self._once("repeat_setup", self._repeat)
        self.since = self._once("available_from", self._opening)
        self.until = self._once("available_until", self._closing)
        self.last = self._once("last", lambda rule: names.one(rule[0], "product"))
        self.setups = SetupRules(context, block)
        rules = (*block.every("down"), *block.every("pause"))
        found = (context.findings.attempt(read_stoppage, context, timeline, r) for r in rules)
        self.stoppages = [stoppage for stoppage in found if stoppage]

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

    def _once(self, kind: str, read: Callable[[Node], T]) -> Said[T] | None:
        node = self._context.single(self._block.every(kind))
        if node is None:
            return None
        if (value := self._context.findings.attempt(read, node)) is None:
            self.is_whole = False
            return None
        return Said(value, node)

    def _capacity(self, node: Node) -> Fraction:
        if kg := self._context.values.kilograms(node):
            return kg
        hint = "to keep a product off a unit, use `accepts`"
        raise FaultError("zero", "a capacity must be more than zero", node.span, hint)

    def _fill(self, rule: Node) -> tuple[Fraction, Fraction]:
        low, high = map(self._context.values.share, rule.parts)
        if not low <= high <= 1 or not high:
            message = "a fill runs from a lower share to a higher one, above 0% and up to 100%"
            raise FaultError("bad-range", message, rule.span, "for example: fill 40%..100%")
        return low, high

    def _repeat(self, rule: Node) -> Fraction:
        share = self._context.values.share(rule[0])
        limits.PERCENT.check(int(share * 100), rule[0].span)
        return share

    def _crews(self) -> Said[tuple[Crew, ...]] | None:
        rules = self.crew_lines
        crews = self._context.findings.attempt(read_crews, self._context, rules) if rules else None
        self.is_whole &= bool(crews or not rules)
        return Said(crews, rules[0]) if crews else None

    def _opening(self, rule: Node) -> Limit:
        when = read_when(rule[0], self._context.values, ends=False)
        return Limit(self._timeline.seconds(when, ends=False), rule.span)

    def _closing(self, rule: Node) -> Limit:
        when = read_when(rule[0], self._context.values, ends=True)
        return self._timeline.closing(when, rule.span, ends=True)
