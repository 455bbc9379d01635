"""A problem's score and requirements, as records for the kernels."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from hfsdsl.plant import expressions, measure
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.expressions import Expression, Kind
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.search.kernels.records import shop
from hfsdsl.search.kernels.records.shop import NEVER, Term, Total

KINDS = {
    Kind.SUM: shop.SUM,
    Kind.MAX: shop.MAX,
    Kind.MIN: shop.MIN,
    Kind.COUNT: shop.COUNT,
    Kind.TARDINESS: shop.TARDINESS,
    Kind.EARLINESS: shop.EARLINESS,
    Kind.WAITING: shop.WAITING,
    Kind.SETUPS: shop.SETUPS,
    Kind.LABOUR: shop.LABOUR,
    Kind.BATCHES: shop.BATCHES,
    Kind.SURPLUS: shop.SURPLUS,
}
EVENTS = {"start": shop.START, "end": shop.END, "release": shop.RELEASE}


class Goals:
    """The levels are those of `Problem.score`, without any that cannot vary."""

    def __init__(self, problem: Problem, kilogram: Fraction) -> None:
        self._problem = problem
        self._kilogram = kilogram
        self._terms: dict[expressions.Term, Term] = {}
        plant = problem.plant
        self.levels = [self._total(level) for level in plant.objective]
        if any(lot.amount is not None for lot in problem.lots):
            self.levels.append(self._total(Expression.of(expressions.Term(Kind.SURPLUS))))
        self.requirements = [self._total(r.expression, r.is_equality) for r in plant.requirements]
        has_setups = any(unit.setups.longest or unit.cleaning for unit in plant.units.values())
        last = [self._total(Expression.of(expressions.SETUPS))] if has_setups else []
        self.terms = list(self._terms.values())
        self._distance = [Term(shop.DISTANCE, shop.START, 0.0)] if problem.previous else []
        if self._distance:
            self.terms += self._distance
            self.levels.append(Total(self._distance, [1 / measure.MINUTE], 0.0))
        self.levels += last
        pushed_up = (t for total in self.requirements for t in total.terms if t.kind == shop.MIN)
        self.gates = list(dict.fromkeys(pushed_up))

    def at(self, unit: str, product: str) -> list[Term]:
        """The terms that a step counts in."""
        own = [term for source, term in self._terms.items() if source.matches(unit, product)]
        return own + self._distance

    def _total(self, expression: Expression, is_equality: bool = False) -> Total:
        for _, source in expression.terms:
            if source not in self._terms:
                fixed = float(self._fixed(source) * self._units_in_one(source))
                self._terms[source] = Term(KINDS[source.kind], EVENTS[source.event], fixed)
        return Total(
            [self._terms[source] for _, source in expression.terms],
            [float(weight / self._units_in_one(source)) for weight, source in expression.terms],
            float(expression.constant),
            is_equality,
        )

    def _units_in_one(self, term: expressions.Term) -> Fraction | int:
        if term.kind in (Kind.COUNT, Kind.BATCHES):
            return 1
        return self._kilogram if term.kind is Kind.SURPLUS else measure.MINUTE

    def _fixed(self, term: expressions.Term) -> Fraction:
        problem, plant = self._problem, self._problem.plant
        given = problem.done + problem.under_way
        if term.kind is Kind.BATCHES:
            given = problem.done
        elif term.is_timed and term.event == "release":
            given = problem.done + self._released(problem.under_way)
        if term.kind is Kind.MIN and not measure.event_times(term, given):
            return Fraction(NEVER, measure.MINUTE)
        value = measure.term_value(term, plant, given)
        if term.kind is not Kind.SURPLUS:
            return value
        ordered = (lot for lot in problem.lots if not plant.is_for_stock(lot.order.name))
        return value - sum((lot.amount or 0) * plant.yield_of(lot.order.product) for lot in ordered)

    def _released(self, batches: Iterable[Batch]) -> Plan:
        """Without the steps that still hold their units."""
        return tuple(
            replace(batch, steps=batch.steps[:-1])
            if link(self._problem.plant, batch.product, batch.steps[-1].unit).holds_unit
            else batch
            for batch in batches
        )
