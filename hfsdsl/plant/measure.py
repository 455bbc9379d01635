"""The exact value of any term or expression on a plan, in minutes and kilograms."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.plant.expressions import Expression, Kind, Requirement, Term
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.schedule import Batch, Plan

MINUTE = 60


@dataclass(frozen=True)
class Delivery:
    """What a plan does for one order."""

    order: Order
    batches: Plan

    @property
    def amount(self) -> Fraction | None:
        masses = [batch.amount for batch in self.batches if batch.amount is not None]
        return sum(masses, Fraction(0)) if len(masses) == len(self.batches) else None

    @property
    def surplus(self) -> Fraction:
        if self.order.amount is None:
            return Fraction(0)
        return max((self.amount or 0) - self.order.amount, Fraction(0))

    @property
    def end(self) -> int | None:
        return max((step.end for batch in self.batches for step in batch.steps), default=None)

    @property
    def late(self) -> int:
        """In seconds, not weighted."""
        if self.order.due is None or (end := self.end) is None:
            return 0
        return max(end - self.order.due.seconds, 0)


def deliveries(plant: Plant, plan: Plan) -> list[Delivery]:
    by_order: dict[str, list[Batch]] = defaultdict(list)
    for batch in plan:
        by_order[batch.order].append(batch)
    return [Delivery(order, tuple(by_order[order.name])) for order in plant.orders]


def event_times(term: Term, plan: Plan) -> list[int]:
    """The term's event, in seconds, for each step that it matches."""
    return [
        getattr(step, term.event)
        for batch in plan
        for step in batch.steps
        if term.matches(step.unit, batch.product)
    ]


def term_value(term: Term, plant: Plant, plan: Plan) -> Fraction:
    steps = (step for batch in plan for step in batch.steps)
    match term.kind:
        case Kind.SUM:
            return Fraction(sum(event_times(term, plan)), MINUTE)
        case Kind.MAX:
            return Fraction(max([0, *event_times(term, plan)]), MINUTE)
        case Kind.MIN:
            return Fraction(min(event_times(term, plan), default=0), MINUTE)
        case Kind.COUNT:
            return Fraction(len(event_times(term, plan)))
        case Kind.TARDINESS:
            return Fraction(sum(d.order.weight * d.late for d in deliveries(plant, plan)), MINUTE)
        case Kind.SETUPS:
            return Fraction(sum(s.setup.end - s.setup.start for s in steps if s.setup), MINUTE)
        case Kind.LABOUR:
            work = (part for step in steps for part in (step, step.setup) if part)
            return Fraction(sum(len(w.crew) * (w.end - w.start) for w in work), MINUTE)
        case Kind.BATCHES:
            return Fraction(len(plan))
        case Kind.SURPLUS:
            cancelled = sum(b.amount or 0 for b in plan if b.order not in plant.order_named)
            return Fraction(cancelled + sum(d.surplus for d in deliveries(plant, plan)))


def value(expression: Expression, plant: Plant, plan: Plan) -> Fraction:
    parts = (weight * term_value(term, plant, plan) for weight, term in expression.terms)
    return sum(parts, expression.constant)


def objective(plant: Plant, plan: Plan) -> tuple[Fraction, ...]:
    return tuple(value(level, plant, plan) for level in plant.objective)


def shortfall(requirement: Requirement, plant: Plant, plan: Plan) -> Fraction:
    """How far a plan is from meeting a requirement; zero if it does."""
    terms = (term for _, term in requirement.expression.terms)
    if any(term.kind is Kind.MIN and not event_times(term, plan) for term in terms):
        return Fraction(0)
    excess = value(requirement.expression, plant, plan)
    return abs(excess) if requirement.is_equality else max(excess, Fraction(0))
