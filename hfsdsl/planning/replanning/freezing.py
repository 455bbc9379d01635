"""Cuts a saved plan at `now`, and tells what a new plan changes in it."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator
from dataclasses import replace

from hfsdsl.planning.replanning.actuals import ActualPlan
from hfsdsl.planning.replanning.contradictions import contradictions
from hfsdsl.planning.replanning.held_stock import StepName, with_stock_held
from hfsdsl.planning.replanning.order_matching import (
    OldOrders,
    cancellations,
    mismatches,
    with_merged_orders,
)
from hfsdsl.planning.replanning.relief import with_relief
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.clock_times import is_held_for_next
from hfsdsl.plant.concepts.routes import network_after, next_units
from hfsdsl.plant.concepts.stock import ledgers
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Changes, Plan, Step
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.plant.wording import counted
from hfsdsl.verify.review import Review, Stay
from hfsdsl.verify.rules.batches import unfinished

# By the `id` of a step: its stay, and the stay that holds it up, unless it was said not to start.
HeldUp = dict[int, tuple[Stay, Stay | None]]


def split(
    plant: Plant,
    plan: Plan,
    now: int,
    orders: OldOrders | None = None,
    course: ActualPlan | None = None,
) -> FrozenWork:
    """Takes from a saved plan the work that has begun, which a replan must keep.

    Raises PlantError if what has begun does not fit the plant as it is now.

    `orders` are those that the saved plan was made for, as far as its file tells. The `course` is
    the same plan as it really went.
    """
    course = course or ActualPlan(plan)
    old = with_merged_orders(plant, tuple(batch for batch in course.batches if batch.steps))
    late: set[StepName] = set()
    while True:  # a step that is held up keeps the unit that it draws from, and so holds up more
        review = Review(plant, old, now)
        held_up = _held_up(review, course.not_started)
        late |= {(stay.batch.name, stay.step.stage) for stay, _ in held_up.values()}
        if (longer := with_stock_held(plant, plan, old, late, now)) == old or not late:
            break
        old = longer
    owing = {id(route) for route, _ in unfinished(review)}
    done: list[Batch] = []
    under_way: list[Batch] = []
    for batch, route in zip(old, review.routes, strict=True):
        if steps := tuple(_kept_steps(plant, route, held_up)):
            begun = replace(batch, steps=steps)
            is_cut = len(steps) < len(route) and not _must_end(plant, begun)
            goes_on = (id(route) in owing or is_cut) and not batch.is_scrapped
            (under_way if goes_on else done).append(begun)
    kept = with_relief(plant, (*done, *under_way), now, old)
    warnings = (*_hold_ups(review, held_up), *cancellations(plant, old, kept, now))
    frozen_work = FrozenWork(
        now, old, kept[: len(done)], kept[len(done) :], warnings, with_merged_orders(plant, plan)
    )
    errors = [*mismatches(plant, old, kept, orders or {}), *contradictions(plant, frozen_work)]
    if errors:
        raise PlantError(errors)
    return frozen_work


def changes(frozen_work: FrozenWork, plan: Plan) -> Changes:
    """`plan` is the whole new plan. A batch that takes the place of an old one has its name."""
    old = {batch.name: batch for batch in frozen_work.saved if batch.steps}
    names = {batch.name for batch in plan}
    pairs = ((old[batch.name], batch) for batch in plan if batch.name in old)
    return Changes(
        moved=tuple(pair for pair in pairs if _essence(pair[0]) != _essence(pair[1])),
        new=tuple(batch for batch in plan if batch.name not in old),
        dropped=tuple(batch for batch in old.values() if batch.name not in names),
    )


def _essence(batch: Batch) -> Hashable:
    """Without the releases, which follow from the rest."""
    return batch.amount, *(
        (s.unit, s.start, s.end, frozenset(s.crew), s.setup) for s in batch.steps
    )


def _held_up(review: Review, not_started: Container[StepName]) -> HeldUp:
    """Steps that the file has begin while earlier work still keeps their batch or unit at `now`.

    Someone who notes an overrun leaves the later steps as planned, but they cannot have begun.
    """
    held_up: HeldUp = {}
    earlier = {id(stay.following): stay for stay in review.stays if stay.following}
    occupant: dict[str, Stay] = {}

    def is_there_now(stay: Stay) -> bool:
        return stay.release > review.now or (
            is_held_for_next(review.plant, stay.step) and id(stay.following) in held_up
        )

    suppliers = _running_suppliers(review)
    given = [stay for stay in review.stays if stay.is_given]
    reported = {
        s.step.unit: s for s in given if s.step.actual_start is not None and is_there_now(s)
    }
    for stay in sorted(given, key=lambda stay: (stay.step.start, stay.release)):
        step, name = stay.step, stay.step.unit
        before, holder = earlier.get(id(step)), occupant.get(name)
        is_overlapped = before and before.stage and before.stage.overlap
        if (stay.batch.name, step.stage) in not_started:
            held_up[id(step)] = stay, None
        elif before and id(before.step) in held_up:
            held_up[id(step)] = stay, held_up[id(before.step)][1]
        elif step.actual_start is not None or step.actual_end is not None:
            occupant[name] = stay
        elif (
            before
            and before.step.end > review.now
            and not (is_overlapped and before.step.end <= step.end)
        ):
            held_up[id(step)] = stay, before
        elif holder and is_there_now(holder):
            held_up[id(step)] = stay, holder
        elif name in reported and is_there_now(stay):
            held_up[id(step)] = stay, reported[name]
        elif id(step) in suppliers:
            held_up[id(step)] = stay, suppliers[id(step)]
        else:
            occupant[name] = stay
    return held_up


def _running_suppliers(review: Review) -> dict[int, Stay]:
    """By the `id` of a step that lacks stock: the last step of a batch yet to supply it."""
    lasts = {route[-1].batch.name: route[-1] for route in review.routes}
    found: dict[int, Stay] = {}
    for ledger in ledgers(review.plant, review.plan, review.now).values():
        sources = (supply.source for supply in ledger.supplies)
        coming = (lasts[each.name] for each in sources if isinstance(each, Batch))
        if supplier := next((stay for stay in coming if stay.step.end > review.now), None):
            found |= {id(draw.step): supplier for draw in ledger.draws if draw.missing}
    return found


def _kept_steps(plant: Plant, route: list[Stay], held_up: HeldUp) -> Iterator[Step]:
    """A step that holds its unit for one that is not kept has no release yet, beyond its end."""

    def is_kept(stay: Stay) -> bool:
        return stay.is_given and id(stay.step) not in held_up

    for stay, following in zip(route, (*route[1:], None), strict=True):
        if not is_kept(stay):
            return
        is_open = is_held_for_next(plant, stay.step) and following and not is_kept(following)
        yield replace(stay.step, release=stay.step.end if is_open else stay.release)


def _must_end(plant: Plant, batch: Batch) -> bool:
    """Whether the plant, as it is now, lets a batch finish where it is and go nowhere else."""
    unit = batch.steps[-1].unit
    may_end = unit in plant.units and None in next_units(plant, batch.product, unit)
    return may_end and not network_after(plant, batch).firsts


def _hold_ups(review: Review, held_up: HeldUp) -> tuple[Diagnostic, ...]:
    by_cause: dict[str, list[Stay]] = defaultdict(list)
    for stay, cause in held_up.values():
        if cause:
            by_cause[str(cause)].append(stay)
    return tuple(
        Diagnostic(
            "cannot-have-begun",
            f"{cause} is not over at {review.start(review.now)}, so {first} cannot have begun at "
            f"{review.start(first.step.start)} and is planned again"
            + (f", with {counted(len(others), 'more step')}" if others else ""),
            hint="if it did begin, say when, with --actuals",
            level="warning",
        )
        for cause, (first, *others) in by_cause.items()
    )
