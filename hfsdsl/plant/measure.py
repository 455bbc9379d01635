"""The exact value of any term or expression on a plan, in minutes and kilograms."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from hfsdsl.plant.concepts.duties import labour
from hfsdsl.plant.concepts.stock import draws_of
from hfsdsl.plant.expressions import Expression, Kind, Requirement, Term
from hfsdsl.plant.ir import Order, Plant, Stock
from hfsdsl.plant.schedule import Batch, Plan, Step

MINUTE = 60


@dataclass(frozen=True)
class Delivery:
    """What a plan does for one order."""

    order: Order
    batches: Plan  # those that serve it, without any that were scrapped
    amount: Fraction | None  # that they give it, where that is known

    @property
    def surplus(self) -> Fraction:
        if self.order.amount is None:
            return Fraction(0)
        return max((self.amount or 0) + self.order.from_stock - self.order.amount, Fraction(0))

    @property
    def end(self) -> int | None:
        return max((step.end for batch in self.batches for step in batch.steps), default=None)

    @property
    def late(self) -> int:
        """In seconds, not weighted."""
        if self.order.due is None or (end := self.end) is None:
            return 0
        return max(end - self.order.due.seconds, 0)

    @property
    def early(self) -> int:
        if self.order.due is None or (end := self.end) is None:
            return 0
        return max(self.order.due.seconds - end, 0)


def deliveries(plant: Plant, plan: Plan) -> list[Delivery]:
    """What a plan makes for each order, and when that is done."""
    by_order: dict[str, list[tuple[Batch, Fraction | None]]] = defaultdict(list)
    for batch in (batch for batch in plan if not batch.is_scrapped):
        for name, amount in batch.serves or [(batch.order, batch.good(plant))]:
            by_order[name].append((batch, amount))

    def delivery(order: Order) -> Delivery:
        parts = by_order[order.name]
        known = [amount for _, amount in parts if amount is not None]
        total = sum(known, Fraction(0)) if len(known) == len(parts) else None
        return Delivery(order, tuple(batch for batch, _ in parts), total)

    return [delivery(order) for order in plant.orders]


def setup_seconds(plant: Plant, step: Step) -> int:
    """How long the setup before a step advances."""
    hours = plant.availability.on(step.unit).setup
    return hours.between(step.setup.start, step.setup.end) if step.setup else 0


def surplus(plant: Plant, plan: Plan) -> Fraction:
    """What is made beyond all needs, over all products."""
    return sum(surplus_by_product(plant, plan).values(), Fraction(0))


def surplus_by_product(plant: Plant, plan: Plan) -> dict[str, Fraction]:
    """What is made beyond the orders, and beyond the draws that the receipts do not cover."""
    over: dict[str, Fraction] = defaultdict(Fraction)
    for delivery in deliveries(plant, plan):
        over[delivery.order.product] += delivery.surplus
    for batch in (batch for batch in plan if not batch.is_scrapped):
        given = sum(amount for order, amount in batch.serves if order in plant.order_named)
        if batch.serves or batch.order not in plant.order_named:
            over[batch.product] += (batch.good(plant) or 0) - given
    drawn: dict[str, Fraction] = defaultdict(Fraction)
    for item, draw in (each for batch in plan for each in draws_of(plant, batch)):
        drawn[item] += draw.amount
    for product in plant.stock_orders:
        received = sum(receipt.amount for receipt in plant.stock.get(product, Stock()).receipts)
        over[product] -= max(drawn[product] - received, Fraction(0))
    return over


def event_times(term: Term, plan: Plan) -> list[int]:
    """The term's event, in seconds, for each step that it matches."""
    return [
        getattr(step, term.event)
        for batch in plan
        for step in batch.steps
        if term.matches(step.unit, batch.product)
    ]


def term_value(term: Term, plant: Plant, plan: Plan) -> Fraction:
    """The exact value of one term on a plan."""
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
        case Kind.EARLINESS:
            return Fraction(sum(d.order.weight * d.early for d in deliveries(plant, plan)), MINUTE)
        case Kind.WAITING:
            pairs = ((batch, *pair) for batch in plan for pair in pairwise(batch.steps))
            waits = (
                b.start - a.end for batch, a, b in pairs if term.matches(a.unit, batch.product)
            )
            return Fraction(sum(max(wait, 0) for wait in waits), MINUTE)
        case Kind.SETUPS:
            return Fraction(sum(setup_seconds(plant, s) for s in steps if s.setup), MINUTE)
        case Kind.LABOUR:
            return Fraction(sum(labour(plant, step) for step in steps), MINUTE)
        case Kind.BATCHES:
            return Fraction(len(plan))
        case Kind.SURPLUS:
            return surplus(plant, plan)


def value(expression: Expression, plant: Plant, plan: Plan) -> Fraction:
    """The exact value of an expression on a plan."""
    parts = (weight * term_value(term, plant, plan) for weight, term in expression.terms)
    return sum(parts, expression.constant)


def objective(plant: Plant, plan: Plan) -> tuple[Fraction, ...]:
    """The value of each level of the plant's objective."""
    return tuple(value(level, plant, plan) for level in plant.objective)


def shortfall(requirement: Requirement, plant: Plant, plan: Plan) -> Fraction:
    """How far a plan is from meeting a requirement; zero if it does."""
    terms = (term for _, term in requirement.expression.terms)
    if any(term.kind is Kind.MIN and not event_times(term, plan) for term in terms):
        return Fraction(0)
    excess = value(requirement.expression, plant, plan)
    return abs(excess) if requirement.is_equality else max(excess, Fraction(0))
