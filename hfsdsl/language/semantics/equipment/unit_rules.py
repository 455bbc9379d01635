"""The rules for units that one block gives, be it a stage or an `equipment`."""

from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.semantics.calendars.windows import read_stoppage
from hfsdsl.language.semantics.equipment.cleaning import read_cleaning
from hfsdsl.language.semantics.equipment.crews import read_crew, read_crews
from hfsdsl.language.semantics.equipment.setups import SetupRules
from hfsdsl.language.semantics.precedence import ProductRules, SingleRule
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.ir import Crew, Limit


class UnitRules(ProductRules):
    """A block's rules on crews, hours, setups and cleaning. `processing` has the others."""

    def __init__(self, context: Context, timeline: Timeline, block: Block) -> None:
        super().__init__(context, block)
        self._timeline, names = timeline, context.names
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
        self.cleaning = {
            rule: cleaning
            for rule in block.every("clean")
            if (cleaning := context.findings.attempt(read_cleaning, context.values, rule))
        }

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

    def _crews(self) -> SingleRule[tuple[Crew, ...]] | None:
        rules = self.crew_lines
        crews = self._context.findings.attempt(read_crews, self._context, rules) if rules else None
        self.is_whole &= bool(crews or not rules)
        return SingleRule(crews, rules[0]) if crews else None

    def _opening(self, rule: Node) -> Limit:
        when = read_when(rule[0], self._context.values, ends=False)
        return Limit(self._timeline.seconds(when, ends=False), rule.span)

    def _closing(self, rule: Node) -> Limit:
        when = read_when(rule[0], self._context.values, ends=True)
        return self._timeline.closing(when, rule.span, ends=True)
