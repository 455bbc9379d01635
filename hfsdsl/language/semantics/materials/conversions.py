"""`density` and `piece`, which convert between mass, volume and count."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.values import above_zero
from hfsdsl.language.semantics.precedence import Rule, by_product
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Measure, Measures

MOST_NAMES_IN_HINT = 4


class Ratio(NamedTuple):
    """So much of one measure is in one of another."""

    size: Fraction
    measure: Measure
    per: Measure


class Conversions:
    """The winning `density` and `piece` of each item."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.is_whole = context.program.top.is_whole
        self._winners = [self._read("density", self._density), self._read("piece", self._piece)]

    def choices(self, item: str, measure: Measure) -> Iterator[Measures]:
        """The measures that an item can have, given one. The first that is enough counts.

        A rule for all products reaches a material only if needed: tins do not weigh what cups do.
        """
        rules = [won[item][0] for won in self._winners if item in won]
        if item in self._context.names.everything:
            yield _measures(measure, (rule.value for rule in rules))
            return
        named = [rule for rule in rules if not _is_for_all(rule.node)]
        for extra in ([], *([rule] for rule in rules), rules):
            yield _measures(measure, (rule.value for rule in named + extra))

    def _read(self, kind: str, read: Callable[[Node], Ratio]) -> dict[str, list[Rule[Ratio]]]:
        names, findings = self._context.names, self._context.findings
        rules = []
        for node in self._context.program.top.every(kind):
            ratio, items = findings.attempt(read, node[0]), findings.attempt(self._scope, node)
            if ratio and items:
                rules.append(Rule(ratio, node, items))
            else:
                self.is_whole = False
        found = by_product(rules, list(names.items), findings)
        winning = {rule for won in found.values() for rule in won}
        for rule in (rule for rule in rules if rule not in winning):
            self._context.never_applies(rule.node, "other rules win for all that it covers")
        return found

    def _scope(self, rule: Node) -> frozenset[str]:
        names = self._context.names
        if _is_for_all(rule):
            return frozenset(names.items)
        members = rule[1][0].parts if rule[1][0].kind == "union" else [rule[1][0]]
        bought = {part.name for part in members if part.kind == "name"} & set(names.of("material"))
        if not bought:
            return names.scope(rule)
        made = (names.set(part) for part in members if part.name not in bought)
        return frozenset(bought).union(*made)

    def _density(self, node: Node) -> Ratio:
        value = self._context.values.value(node)
        if (size := value.only(q.DENSITY)) is None:
            message = f"expected a mass per volume, but this is {value}"
            raise FaultError("dimension", message, node.span, "write it like 1.03 kg/L")
        return Ratio(above_zero(size, node, "a density"), Measure.MASS, Measure.VOLUME)

    def _piece(self, node: Node) -> Ratio:
        value = self._context.values.value(node)
        for measure in (Measure.MASS, Measure.VOLUME):
            if (size := value.only(q.DIMENSIONS[measure])) is not None:
                return Ratio(above_zero(size, node, "a piece"), measure, Measure.COUNT)
        message = f"expected a mass or a volume, but this is {value}"
        raise FaultError("dimension", message, node.span, "write it like 250 g or 0.5 L")


def hint_to_convert(known: Collection[Measure], wanted: Measure, names: Sequence[str]) -> str:
    """The statement that would add a measure to those that are known."""
    involved = {*known, wanted}
    scope = ", ".join(names) if len(names) <= MOST_NAMES_IN_HINT else "all"
    if {Measure.MASS, Measure.VOLUME} <= involved and wanted is not Measure.COUNT:
        return f"give the density, as in `density 1.03 kg/L for {scope}`"
    size = "250 g" if Measure.MASS in involved else "0.5 L"
    return f"give the size of one piece, as in `piece {size} for {scope}`"


def _is_for_all(rule: Node) -> bool:
    clause = rule.find("for_products")
    return clause is None or clause[0].kind == "all"


def _measures(measure: Measure, ratios: Iterable[Ratio]) -> Measures:
    """All that the ratios lead to from one measure."""
    sizes = {measure: Fraction(1)}
    for ratio in list(ratios) * 2:  # one ratio may lead on to the other
        if ratio.per in sizes:
            sizes[ratio.measure] = sizes[ratio.per] * ratio.size
        elif ratio.measure in sizes:
            sizes[ratio.per] = sizes[ratio.measure] / ratio.size
    own, *others = (each for each in Measure if each in sizes)
    return Measures(own, {other: sizes[other] / sizes[own] for other in others})
