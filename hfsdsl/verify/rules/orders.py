"""Rules on the demand, and the user's own requirements."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.plant import measure
from hfsdsl.plant.ir import Order
from hfsdsl.plant.schedule import Batch
from hfsdsl.plant.wording import counted, duration, listed, number
from hfsdsl.verify.review import Review, Violation


def known_orders(review: Review) -> Iterator[Violation]:
    plant = review.plant
    for batch in (batch for batch in review.plan if not review.has_begun(batch)):
        for name in batch.orders:
            order = plant.order_named.get(name)
            if order is None and plant.stock_orders.get(batch.product) != name:
                message = f"{batch.name} is for {name}, but the plant has no such order"
                yield Violation("unknown-order", message)
            elif order and order.product != batch.product:
                message = (
                    f"{batch.name} holds {batch.product}, but its order is for {order.product}"
                )
                yield Violation("product", message, order.span)


def shares(review: Review) -> Iterator[Violation]:
    plant = review.plant
    for batch in (batch for batch in review.plan if batch.serves and not batch.is_scrapped):
        given, good = sum(amount for _, amount in batch.serves), batch.good(plant) or Fraction(0)
        if given > good:
            gives, has = (review.amount(batch.product, Fraction(each)) for each in (given, good))
            fault = f"gives its orders {gives}, but makes {has}"
        elif review.has_begun(batch):
            continue
        elif len(set(batch.orders)) > 1 and batch.product not in plant.shared:
            fault = f"serves {listed(batch.orders)}, but batches of {batch.product} are not shared"
        elif batch.order != batch.orders[0]:
            fault = f"is for {batch.order}, but the first that it serves is {batch.orders[0]}"
        elif any(amount <= 0 for _, amount in batch.serves):
            fault = "serves an order with nothing"
        elif len(batch.orders) > 1 and any(_is_in_batches(review, name) for name in batch.orders):
            fault = "is shared by an order in batches"
        else:
            continue
        yield Violation("serves", f"{batch.name} {fault}", plant.shared.get(batch.product))


def demand(review: Review) -> Iterator[Violation]:
    serving: dict[str, list[Batch]] = defaultdict(list)
    for batch in (batch for batch in review.plan if not batch.is_scrapped):
        for name in dict.fromkeys(batch.orders):
            serving[name].append(batch)
    met = {}
    for order in review.plant.orders:
        batches = [batch for batch in serving[order.name] if batch.product == order.product]
        has_unbegun = not all(map(review.has_begun, batches))
        if order.amount is not None:
            made = sum((_portion(review, batch, order.name) for batch in batches), order.from_stock)
            if made >= order.amount:
                met[order.name] = batches
                continue
            asks, makes = (review.amount(order.product, each) for each in (order.amount, made))
            message = f"{order.name} asks for {asks}, but the plan makes {makes}"
            yield Violation("demand", message, order.span)
        elif len(batches) < (order.batches or 0) or (has_unbegun and len(batches) != order.batches):
            wanted = counted(order.batches or 0, "batch")
            message = f"{order.name} asks for {wanted}, but the plan has {len(batches)}"
            yield Violation("demand", message, order.span)
    yield from _spare_batches(review, met)


def order_dates(review: Review) -> Iterator[Violation]:
    ends: dict[str, Batch] = {}
    batches = [batch for batch in review.plan if batch.steps and not batch.is_scrapped]
    for batch in sorted(batches, key=lambda batch: batch.steps[-1].end):
        ends.update(dict.fromkeys(batch.orders, batch))
    for batch in batches:
        for order in filter(None, map(review.plant.order_named.get, batch.orders)):
            yield from _dates(review, batch, order)
            for rule in order.after if not review.has_begun(batch) else ():
                start, last = batch.steps[0].start, ends.get(rule.order)
                if last and start < last.steps[-1].end:
                    message = (
                        f"{batch.name} starts at {review.start(start)}, but {order.name} comes "
                        f"after {rule.order}, which ends at {review.end(last.steps[-1].end)}"
                    )
                    yield Violation("after", message, rule.span)


def requirements(review: Review) -> Iterator[Violation]:
    if review.stays and all(stay.is_given for stay in review.stays):
        return
    for requirement in review.plant.requirements:
        if missed := measure.shortfall(requirement, review.plant, review.plan):
            message = f"the plan misses `{requirement.span.text}` by {number(missed)}"
            yield Violation("require", message, requirement.span)


def _dates(review: Review, batch: Batch, order: Order) -> Iterator[Violation]:
    start, last = batch.steps[0].start, batch.steps[-1]
    if 0 <= start < order.earliest and not review.has_begun(batch):
        message = (
            f"{batch.name} starts at {review.start(start)}, "
            f"but its order may not start before {review.start(order.earliest)}"
        )
        own = order.available_from
        span = own.span if own and own.seconds == order.earliest else order.span
        yield Violation("order-from", message, span)
    if order.deadline is None or last.has_begun(review.now):
        return
    ends = last.end_clock(review.plant.calendar)
    if ends > (latest := review.closing_clock(order.deadline)):
        message = (
            f"{batch.name} ends at {review.at(ends)}, "
            f"{duration(ends - latest)} past its deadline, {review.at(latest)}"
        )
        yield Violation("deadline", message, order.deadline.span)


def _is_in_batches(review: Review, name: str) -> bool:
    return name in review.plant.order_named and review.plant.order_named[name].amount is None


def _portion(review: Review, batch: Batch, order: str) -> Fraction:
    if batch.serves:
        return sum((amount for name, amount in batch.serves if name == order), Fraction(0))
    return batch.good(review.plant) or Fraction(0)


def _spare_batches(review: Review, met: dict[str, list[Batch]]) -> Iterator[Violation]:
    """Orders that share a batch, even by way of others, are looked at together."""
    plant = review.plant
    while met:
        names, batches = [next(iter(met))], dict[int, Batch]()
        for name in names:
            for batch in met.pop(name):
                batches[id(batch)] = batch
                names += (n for n in dict.fromkeys(batch.orders) if n in met and n not in names)
        orders = [plant.order_named[name] for name in names]
        unbegun = [batch for batch in batches.values() if not review.has_begun(batch)]
        begun = (batch for batch in batches.values() if review.has_begun(batch))
        made = sum(
            (_portion(review, batch, name) for batch in begun for name in names), Fraction(0)
        )
        made += sum(order.from_stock for order in orders)
        goods = [batch.good(plant) or Fraction(0) for batch in unbegun]
        ordered, others = (
            sum(o.amount or 0 for o in orders),
            made + sum(goods) - min(goods, default=0),
        )
        if unbegun and others >= ordered:
            asks, make = (review.amount(orders[0].product, Fraction(a)) for a in (ordered, others))
            message = (
                f"{unbegun[goods.index(min(goods))].name} could be left out: {listed(names)} "
                f"{'asks' if len(names) == 1 else 'ask'} for {asks}, "
                f"and the other batches make {make}"
            )
            yield Violation("spare-batch", message, orders[0].span)


RULES = (known_orders, shares, demand, order_dates, requirements)
