"""Stages and their units: a unit's own rules, laid over those of its stage."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import TypeVar

from hfsdsl.language import limits
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline
from hfsdsl.language.semantics.calendars.windows import stopped
from hfsdsl.language.semantics.equipment.crews import with_crews
from hfsdsl.language.semantics.equipment.links import TransferRules, read_overlap
from hfsdsl.language.semantics.equipment.processing import Processing, ProcessingRules
from hfsdsl.language.semantics.equipment.setups import SetupSettler
from hfsdsl.language.semantics.equipment.tools import read_needs
from hfsdsl.language.semantics.equipment.unit_rules import UnitRules
from hfsdsl.language.semantics.materials.measures import Measuring, Use
from hfsdsl.language.semantics.operators import check_order
from hfsdsl.language.semantics.precedence import Rule, SingleRule
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import OWN_SHIFTS
from hfsdsl.plant.ir import Crew, Hold, Limit, Measure, Stage, Unit

T = TypeVar("T")


class Layout:
    """All stages and units, and which of their rules have any effect.

    They lack their times and amounts until `convert` is called. `in_units` is the stock in them.
    """

    def __init__(self, context: Context, timeline: Timeline, in_units: Mapping[str, str]) -> None:
        self._context, self._timeline = context, timeline
        self._contents = {
            u: item for u, item in in_units.items() if item in context.names.everything
        }
        self._made: list[frozenset[str]] = []  # in each stage
        self._settler = SetupSettler(context.names.products)
        self.used = self._settler.used
        self.stages: list[Stage] = []
        self.units: dict[str, Unit] = {}
        self.processing: dict[str, Processing] = {}  # by unit
        nodes = context.program.top.every("stage")
        pairs = len(context.names.products) * len(context.names.of("unit"))
        limits.PRODUCT_RULES.check(pairs, nodes[0].span if nodes else None)
        for node in nodes:
            self.stages.append(self._stage(node))
        self._transfers = [
            TransferRules(context, node.inside, made & frozenset().union(*self._made[index + 1 :]))
            for index, (node, made) in enumerate(zip(nodes, self._made, strict=True))
        ]
        self.used.update(*(transfer.used() for transfer in self._transfers))

    def uses(self) -> Iterator[Use]:
        """The measures that products meet on their way."""
        met = {measure: set[str]() for measure in Measure}
        for processing in dict.fromkeys(self.processing.values()):
            yield from processing.uses(met)
        for transfer in self._transfers:
            yield from transfer.uses()

    def convert(self, measuring: Measuring) -> None:
        """Fills in the times and amounts, each in its product's own measure."""
        converted = {
            rules: rules.converted(measuring) for rules in dict.fromkeys(self.processing.values())
        }
        for name, unit in self.units.items():
            said = self.processing[name]
            time, capacity, minimum = converted[said]
            self.units[name] = replace(
                unit,
                time=time,
                capacity=capacity,
                minimum=minimum,
                minimum_spans={product: said.minimum[product][0].span for product in minimum},
                load_spans={product: won[0].span for product, won in said.loads.items()},
            )
        self.stages = [
            replace(stage, transfer=rules.converted(measuring))
            for stage, rules in zip(self.stages, self._transfers, strict=True)
        ]

    def _stage(self, node: Node) -> Stage:
        context, block, name = self._context, node.inside, node[0].name
        shared = UnitRules(context, self._timeline, block)
        skipped = (context.findings.attempt(context.names.set, r[0]) for r in block.every("skip"))
        skip = frozenset[str]().union(*filter(None, skipped))
        units = {unit.name: unit for unit in self._units(node, shared, skip)}
        self.units |= units
        if not block.every("equipment") and block.is_whole:
            hint = "add a line such as `equipment M1 { time 2 h }`"
            context.findings.error("no-units", f"'{name}' has no equipment", node.span, hint)
        made = frozenset[str]().union(*(self.processing[unit].products for unit in units)) - skip
        self._made.append(made)
        until_drawn = context.single(block.every("hold_until_drawn"))
        hold = context.single(block.every("hold"))
        within = context.single(block.every("within_shift"))
        has_shifts = any(self._timeline.calendar.has_shifts(unit.works) for unit in units.values())
        least, most = (self._waits(shared, kind) for kind in ("wait_at_least", "wait_at_most"))
        return Stage(
            name,
            tuple(units),
            node.span,
            optional=node.find("optional") is not None,
            hold=Hold(f"until next {hold[0].text.lower()}") if hold else Hold.NONE,
            skip=skip,
            wait_at_least=least,
            wait_at_most=most,
            within_shift=within.span if within and has_shifts else None,
            overlap=context.findings.attempt(read_overlap, context, block),
            needs=tuple(read_needs(context, node, made)),
            hold_until_drawn=until_drawn.span if until_drawn else None,
        )

    def _waits(self, rules: UnitRules, kind: str) -> dict[str, Limit]:
        found = rules.per_product(kind, self._context.values.seconds)
        self._use(found)
        firsts = {won[0] for won in found.values()}
        waits = {rule: Limit(ceil(rule.value), rule.span) for rule in firsts}
        return {product: waits[won[0]] for product, won in found.items()}

    def _units(self, stage: Node, shared: UnitRules, skip: frozenset[str]) -> Iterator[Unit]:
        shared_processing = ProcessingRules(self._context, stage.inside)
        for node in stage.inside.every("equipment"):
            own = UnitRules(self._context, self._timeline, node.inside)
            processing = Processing.of(self._context, node, shared_processing, skip)
            self.used.update(processing.used())
            self.processing |= {name.name: processing for name in node.parts}
            contents = [self._contents.get(name.name) for name in node.parts]
            alike = {
                content: self._with_hours_and_crews(
                    self._unit(node, stage[0].name, own, shared, content), own, shared
                )
                for content in dict.fromkeys(contents)
            }
            for name, content in zip(node.parts, contents, strict=True):
                yield replace(alike[content], name=name.name, span=name.span)

    def _unit(
        self,
        node: Node,
        stage: str,
        own: UnitRules,
        shared: UnitRules,
        content: str | None,
    ) -> Unit:
        processing = self.processing[node[0].name]
        products = frozenset(processing.products)
        last = content or self._chosen(own.last, shared.last)
        if content and own.last and own.last.value == content:
            self.used.add(own.last.node)
        cleaning = own.cleaning or shared.cleaning
        self.used.update(cleaning)
        has_setups = bool(own.setups.statements or shared.setups.statements or cleaning)
        repeat = self._chosen(own.repeat, shared.repeat, has_setups)
        share = Fraction(1) if repeat is None else repeat
        since, until = self._chosen(own.since, shared.since), self._chosen(own.until, shared.until)
        self._context.findings.attempt(check_order, since, until)
        return Unit(
            node[0].name,
            stage,
            node.span,
            time={},
            fill=self._chosen(own.fill, shared.fill, bool(processing.capacity)),
            setups=self._settler.settle((own.setups, shared.setups), share, products, last),
            setup_crew=_unless_nobody(self._chosen(own.setup_crew, shared.setup_crew, has_setups)),
            available_from=since,
            available_until=until,
            last=last,
            cleaning=tuple(cleaning.values()),
        )

    def _with_hours_and_crews(self, unit: Unit, own: UnitRules, shared: UnitRules) -> Unit:
        works = self._chosen(own.works, shared.works) or OWN_SHIFTS
        unit = replace(
            unit, works=works, unattended=self._chosen(own.unattended, shared.unattended)
        )
        if said := own.works or shared.works:
            unit = replace(unit, works_span=said.node.span)
        unit = with_crews(self._context, unit, self._chosen(own.crews, shared.crews) or ())
        self.used.update(own.crew_lines or shared.crew_lines)
        return stopped(unit, shared.stoppages + own.stoppages)

    def _chosen(
        self, own: SingleRule[T] | None, shared: SingleRule[T] | None, counts: bool = True
    ) -> T | None:
        said = own or shared
        if said and counts:
            self.used.add(said.node)
        return said.value if said else None

    def _use(self, found: Mapping[str, list[Rule[T]]]) -> None:
        self.used.update(rule.node for won in found.values() for rule in won)


def _unless_nobody(crew: Crew | None) -> Crew | None:
    return crew if crew and crew.most else None
