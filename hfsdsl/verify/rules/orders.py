"""Rules on the demand, and the user's own requirements."""

from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.plant import measure
from hfsdsl.plant.ir import Order
from hfsdsl.plant.schedule import Batch
from hfsdsl.verify.review import Review, Violation
from hfsdsl.verify.wording import counted, duration, mass, number


def known_orders(review: Review) -> Iterator[Violation]:
    for batch in review.plan:
        order = review.plant.order_named.get(batch.order)
        if review.has_begun(batch):
            continue
        if order is None:
            message = f"{batch.name} is for {batch.order}, but the plant has no such order"
            yield Violation("unknown-order", message)
        elif order.product != batch.product:
            message = f"{batch.name} holds {batch.product}, but its order is for {order.product}"
            yield Violation("product", message, order.span)


def demand(review: Review) -> Iterator[Violation]:
    for delivery in measure.deliveries(review.plant, review.plan):
        order = delivery.order
        batches = [batch for batch in delivery.batches if batch.product == order.product]
        unbegun = [batch for batch in batches if not review.has_begun(batch)]
        if order.amount is not None:
            yield from _mass_made(order, order.amount, batches, unbegun)
        elif len(batches) < (order.batches or 0) or (unbegun and len(batches) != order.batches):
            wanted = counted(order.batches or 0, "batch", "batches")
            message = f"{order.name} asks for {wanted}, but the plan has {len(batches)}"
            yield Violation("demand", message, order.span)


def order_dates(review: Review) -> Iterator[Violation]:
    for batch in review.plan:
        order = review.plant.order_named.get(batch.order)
        if order is None or not batch.steps:
            continue
        start, last = batch.steps[0].start, batch.steps[-1]
        if max(review.now, 0) <= start < order.earliest:
            message = (
                f"{batch.name} starts at {review.start(start)}, "
                f"but its order may not start before {review.start(order.earliest)}"
            )
            own = order.available_from
            span = own.span if own and own.seconds == order.earliest else order.span
            yield Violation("order-from", message, span)
        deadline = order.deadline
        if deadline is None or last.start < review.now:
            continue
        ends = review.plant.calendar.end_clock(last.end, last.start)
        if ends > (latest := review.closing_clock(deadline)):
            message = (
                f"{batch.name} ends at {review.at(ends)}, "
                f"{duration(ends - latest)} past its deadline, {review.at(latest)}"
            )
            yield Violation("deadline", message, deadline.span)


def requirements(review: Review) -> Iterator[Violation]:
    if review.stays and all(stay.is_given for stay in review.stays):
        return
    for requirement in review.plant.requirements:
        if missed := measure.shortfall(requirement, review.plant, review.plan):
            message = f"the plan misses `{requirement.span.text}` by {number(missed)}"
            yield Violation("require", message, requirement.span)


def _mass_made(
    order: Order, ordered: Fraction, batches: list[Batch], unbegun: list[Batch]
) -> Iterator[Violation]:
    made = sum((batch.amount for batch in batches if batch.amount), Fraction(0))
    smallest = min(unbegun, key=lambda batch: batch.amount or 0, default=None)
    if made < ordered:
        message = f"{order.name} asks for {mass(ordered)}, but the plan makes {mass(made)}"
        yield Violation("demand", message, order.span)
    elif smallest and made - (smallest.amount or 0) >= ordered:
        message = (
            f"{smallest.name} could be left out: {order.name} asks for {mass(ordered)}, "
            f"and the other batches make {mass(made - (smallest.amount or 0))}"
        )
        yield Violation("spare-batch", message, order.span)


RULES = (known_orders, demand, order_dates, requirements)
