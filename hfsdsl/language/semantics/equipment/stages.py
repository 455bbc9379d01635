"""Stages and their units: a unit's own rules, laid over those of its stage."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import TypeVar

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import listed
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline
from hfsdsl.language.semantics.calendars.windows import stopped
from hfsdsl.language.semantics.equipment.crews import with_crews
from hfsdsl.language.semantics.equipment.setups import SetupSettler
from hfsdsl.language.semantics.equipment.unit_rules import Said, UnitRules
from hfsdsl.language.semantics.operators import check_order
from hfsdsl.language.semantics.precedence import Rule
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import OWN_SHIFTS
from hfsdsl.plant.ir import Crew, Formula, Hold, Limit, Stage, Unit

T = TypeVar("T")


class Line:
    """All stages and units, and which of their rules have any effect."""

    def __init__(self, context: Context, timeline: Timeline) -> None:
        self._context, self._timeline = context, timeline
        self._settler = SetupSettler(context.names.products)
        self.used = self._settler.used
        self.stages: list[Stage] = []
        self.units: dict[str, Unit] = {}
        self.time_rules: dict[str, Mapping[str, list[Rule[Formula]]]] = {}
        nodes = context.program.top.every("stage")
        pairs = len(context.names.products) * len(context.names.of("unit"))
        limits.PRODUCT_RULES.check(pairs, nodes[0].span if nodes else None)
        for node in nodes:
            self.stages.append(self._stage(node))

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
        )

    def _waits(self, rules: UnitRules, kind: str) -> dict[str, Limit]:
        found = rules.per_product(kind, self._context.values.seconds)
        self._use(found)
        firsts = {won[0] for won in found.values()}
        waits = {rule: Limit(ceil(rule.value), rule.span) for rule in firsts}
        return {product: waits[won[0]] for product, won in found.items()}

    def _units(self, stage: Node, shared: UnitRules, skip: frozenset[str]) -> Iterator[Unit]:
        for node in stage.inside.every("equipment"):
            own = UnitRules(self._context, self._timeline, node.inside)
            times = self._times(node, own, shared, skip)
            unit = self._unit(node, stage[0].name, own, shared, times)
            unit = self._with_hours_and_crews(unit, own, shared)
            for name in node.parts:
                self.time_rules[name.name] = times
                yield replace(unit, name=name.name, span=name.span)

    def _times(
        self, node: Node, own: UnitRules, shared: UnitRules, skip: frozenset[str]
    ) -> dict[str, list[Rule[Formula]]]:
        context = self._context
        known = shared.time | own.time
        accepts = self._chosen(own.accepts, shared.accepts)
        accepted = [p for p in context.names.products if p in (accepts or known)]
        is_whole = own.is_whole and shared.is_whole and context.program.top.is_whole
        missing = [product for product in accepted if product not in known and product not in skip]
        said = own.accepts or shared.accepts
        if missing and said and is_whole:
            message = f"{node[0].name} accepts {listed(missing)}, but has no `time` for that"
            hint = "add a `time`, or narrow `accepts`"
            context.findings.error("no-time", message, said.node.span, hint)
        elif not known and is_whole and context.names.products:
            message = f"{node[0].name} has no `time`, so it can take no product"
            hint = "add a rule such as `time 2 h`, here or in the stage"
            context.findings.warn("no-time", message, node[0].span, hint)
        times = {product: known[product] for product in accepted if product in known}
        self._use({product: won for product, won in times.items() if product not in skip})
        return times

    def _unit(
        self,
        node: Node,
        stage: str,
        own: UnitRules,
        shared: UnitRules,
        times: Mapping[str, list[Rule[Formula]]],
    ) -> Unit:
        capacity = {p: won for p, won in (shared.capacity | own.capacity).items() if p in times}
        self._use(capacity)
        last = self._chosen(own.last, shared.last)
        has_setups = bool(own.setups.statements or shared.setups.statements)
        repeat = self._chosen(own.repeat, shared.repeat, has_setups)
        share = Fraction(1) if repeat is None else repeat
        since, until = self._chosen(own.since, shared.since), self._chosen(own.until, shared.until)
        self._context.findings.attempt(check_order, since, until)
        return Unit(
            node[0].name,
            stage,
            node.span,
            time={product: won[0].value for product, won in times.items()},
            capacity={product: won[0].value for product, won in capacity.items()},
            fill=self._chosen(own.fill, shared.fill, bool(capacity)),
            setups=self._settler.settle((own.setups, shared.setups), share, frozenset(times), last),
            setup_crew=_unless_nobody(self._chosen(own.setup_crew, shared.setup_crew, has_setups)),
            available_from=since,
            available_until=until,
            last=last,
        )

    def _with_hours_and_crews(self, unit: Unit, own: UnitRules, shared: UnitRules) -> Unit:
        works = self._chosen(own.works, shared.works) or OWN_SHIFTS
        unit = replace(
            unit, works=works, unattended=self._chosen(own.unattended, shared.unattended)
        )
        unit = with_crews(self._context, unit, self._chosen(own.crews, shared.crews) or ())
        self.used.update(own.crew_lines or shared.crew_lines)
        return stopped(unit, shared.stoppages + own.stoppages)

    def _chosen(self, own: Said[T] | None, shared: Said[T] | None, counts: bool = True) -> T | None:
        said = own or shared
        if said and counts:
            self.used.add(said.node)
        return said.value if said else None

    def _use(self, found: Mapping[str, list[Rule[T]]]) -> None:
        self.used.update(rule.node for won in found.values() for rule in won)


def _unless_nobody(crew: Crew | None) -> Crew | None:
    return crew if crew and crew.most else None
