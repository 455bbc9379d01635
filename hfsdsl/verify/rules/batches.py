"""Rules on what a batch is, and where it goes."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

from hfsdsl.plant.ir import Stage, Unit
from hfsdsl.plant.schedule import Batch
from hfsdsl.plant.wording import listed
from hfsdsl.verify.review import Review, Stay, Violation


def distinct_names(review: Review) -> Iterator[Violation]:
    for name, count in Counter(batch.name for batch in review.plan).items():
        if count > 1:
            yield Violation("batch-name", f"{count} batches are called {name}")


def reported_work(review: Review) -> Iterator[Violation]:
    for stay, _ in review.planned:
        if stay.batch.is_scrapped or (
            stay.batch.actual_amount is not None and not review.has_begun(stay.batch)
        ):
            report = "is scrapped" if stay.batch.is_scrapped else "has an actual amount"
            message = f"{stay.batch.name} {report}, but has yet to start on {stay.step.unit}"
            yield Violation("actuals", message)


def known_units(review: Review) -> Iterator[Violation]:
    for stay in review.stays:
        step, name = stay.step, stay.batch.name
        if stay.unit is None and not review.is_over(step.start, stay.release):
            when = review.period(step.start, stay.release)
            message = f"{name} is in {step.unit} {when}, but the plant has no such unit"
            yield Violation("unknown-unit", message)
        elif stay.unit and not stay.is_given and stay.unit.stage != step.stage:
            message = (
                f"{name} has {step.unit} in stage {step.stage}, but it is in {stay.unit.stage}"
            )
            yield Violation("route", message, stay.unit.span)


def stage_order(review: Review) -> Iterator[Violation]:
    stages, index = review.plant.stages, review.plant.stage_index
    for batch, route in zip(review.plan, review.routes, strict=True):
        if not route:
            yield Violation("route", f"{batch.name} has no steps")
        reached = -1
        for stay in route:
            if stay.stage is None:
                continue
            here = index[stay.stage.name]
            if here <= reached and not stay.is_given:
                message = f"{batch.name} goes to {stay.stage.name} after {stages[reached].name}"
                yield Violation("route", f"{message}, against the stage order", stay.stage.span)
            elif here > reached + 1 and not stay.is_given:
                yield from _left_out(route, stages[reached + 1 : here])
            reached = max(reached, here)


def finished_routes(review: Review) -> Iterator[Violation]:
    for route, stages in unfinished(review):
        yield from _left_out(route, stages)


def unfinished(review: Review) -> Iterator[tuple[list[Stay], list[Stage]]]:
    """Routes that stop short, each with the stages that it still owes.

    A batch that is over by `now` owes no stage that its product began to use only later, since
    the plant may have gained that stage in the meantime.
    """
    plant = review.plant
    first_use: dict[tuple[str, str], int] = {}
    for stay in review.stays:
        if stay.is_given and stay.stage:
            key = stay.batch.product, stay.stage.name
            first_use[key] = min(first_use.get(key, stay.step.start), stay.step.start)
    for route in review.routes:
        reached = max((plant.stage_index[s.stage.name] for s in route if s.stage), default=None)
        if reached is None or (route[-1].batch.is_scrapped and route[-1].is_given):
            continue
        product, last = route[-1].batch.product, route[-1]
        owed = [stage for stage in plant.stages[reached + 1 :] if _must_visit(stage, product)]
        if review.is_over(last.step.start, last.release):
            owed = [s for s in owed if first_use.get((product, s.name), review.now) < last.release]
        if owed:
            yield route, owed


def accepted_products(review: Review) -> Iterator[Violation]:
    for stay, unit in review.planned:
        name, product = stay.batch.name, stay.batch.product
        if stay.stage and product in stay.stage.skip:
            message = f"{name} visits {unit.stage}, which {product} must skip"
            yield Violation("skip", message, stay.stage.span)
        elif product not in unit.time:
            yield Violation("accepts", f"{stay}: {unit.name} does not accept {product}", unit.span)


def connections(review: Review) -> Iterator[Violation]:
    for route in review.routes:
        for stay, onward in pairwise(route):
            unit = stay.unit
            if not unit or unit.feeds is None or onward.is_given or not onward.unit:
                continue
            if onward.unit.name not in unit.feeds:
                message = (
                    f"{stay.batch.name} goes from {unit.name} to {onward.unit.name}, but "
                    f"{unit.name} is connected to {listed(sorted(unit.feeds)) or 'nothing'}"
                )
                yield Violation("connect", message, unit.span)


def amounts(review: Review) -> Iterator[Violation]:
    for stay, unit in review.planned:
        batch, amount = stay.batch, stay.batch.amount
        formula, capacity = unit.time.get(batch.product), unit.capacity.get(batch.product)
        if formula is None:
            continue
        least, words = unit.minimum.get(batch.product), partial(review.amount, batch.product)
        if stay.step is batch.steps[0] and (fault := _first_amount_fault(unit, batch, words)):
            rule = "fill" if unit.fill else "capacity"
        elif amount is None and formula.needs_amount:
            message = f"{batch.name} has no mass, but its time on {unit.name} depends on one"
            yield Violation("capacity", message, unit.span)
            continue
        elif amount is not None and capacity is not None and amount > capacity:
            rule, fault = "capacity", f"takes {words(capacity)} at most"
        elif least is not None and (amount or 0) < least:
            rule, fault = "minimum", f"takes {words(least)} at least"
        else:
            continue
        holds = "has no mass" if amount is None else f"holds {words(amount)}"
        yield Violation(rule, f"{batch.name} {holds}, but {unit.name} {fault}", unit.span)


def _first_amount_fault(unit: Unit, batch: Batch, words: Callable[[Fraction], str]) -> str | None:
    amount, capacity = batch.amount, unit.capacity.get(batch.product)
    if amount == capacity:
        return None
    if capacity is None:
        return "has no capacity to give it a mass"
    if unit.fill is None:
        return f"runs full, at {words(capacity)}"
    low, high = (share * capacity for share in unit.fill)
    if amount and amount.denominator == 1 and low <= amount <= high:
        return None
    return f"takes a whole number from {words(low)} to {words(high)}, or its full {words(capacity)}"


def _must_visit(stage: Stage, product: str) -> bool:
    return not stage.optional and product not in stage.skip


def _left_out(route: list[Stay], stages: Sequence[Stage]) -> Iterator[Violation]:
    batch = route[0].batch
    for stage in stages:
        if _must_visit(stage, batch.product) and all(stay.stage is not stage for stay in route):
            yield Violation("route", f"{batch.name} has no step in {stage.name}", stage.span)


RULES = (
    distinct_names,
    reported_work,
    known_units,
    stage_order,
    finished_routes,
    accepted_products,
    connections,
    amounts,
)
