"""Cuts a saved plan at `now`, and tells what a new plan changes in it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from hfsdsl.planning.replanning.contradictions import contradictions
from hfsdsl.planning.replanning.order_matching import (
    OldOrders,
    cancellations,
    mismatches,
    with_merged_orders,
)
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.routes import network_after, next_units
from hfsdsl.plant.schedule import Batch, Changes, Plan, Step
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.verify.review import Review, Stay
from hfsdsl.verify.rules.batches import unfinished
from hfsdsl.verify.wording import counted

# By the `id` of a step: its stay, and the stay that holds it up.
HeldUp = dict[int, tuple[Stay, Stay]]


def split(plant: Plant, plan: Plan, now: int, orders: OldOrders | None = None) -> FrozenWork:
    """Raises PlantError if what has begun does not fit the plant as it is now.

    `orders` are those that the saved plan was made for, as far as its file tells.
    """
    old = with_merged_orders(plant, tuple(batch for batch in plan if batch.steps))
    review = Review(plant, old, now)
    held_up = _held_up(review)
    owing = {id(route) for route, _ in unfinished(review)}
    done: list[Batch] = []
    under_way: list[Batch] = []
    for batch, route in zip(old, review.routes, strict=True):
        if steps := tuple(_kept_steps(route, held_up)):
            begun = replace(batch, steps=steps)
            goes_on = id(route) in owing or (
                len(steps) < len(route) and not _must_end(plant, begun)
            )
            (under_way if goes_on else done).append(begun)
    kept = (*done, *under_way)
    warnings = (*_hold_ups(review, held_up), *cancellations(plant, old, kept, now))
    frozen_work = FrozenWork(now, old, tuple(done), tuple(under_way), warnings)
    errors = [*mismatches(plant, old, kept, orders or {}), *contradictions(plant, frozen_work)]
    if errors:
        raise PlantError(errors)
    return frozen_work


def changes(frozen_work: FrozenWork, plan: Plan) -> Changes:
    """`plan` is the whole new plan. A batch that takes the place of an old one has its name."""
    old = {batch.name: batch for batch in frozen_work.old}
    names = {batch.name for batch in plan}
    pairs = ((old[batch.name], batch) for batch in plan if batch.name in old)
    return Changes(
        moved=tuple(pair for pair in pairs if _essence(pair[0]) != _essence(pair[1])),
        new=tuple(batch for batch in plan if batch.name not in old),
        dropped=tuple(batch for batch in frozen_work.old if batch.name not in names),
    )


def _essence(batch: Batch) -> Hashable:
    """Without the releases, which follow from the rest."""
    return batch.amount, *(
        (s.unit, s.start, s.end, frozenset(s.crew), s.setup) for s in batch.steps
    )


def _held_up(review: Review) -> HeldUp:
    """Steps that the file has begin while earlier work still keeps their batch or unit at `now`.

    Someone who notes an overrun leaves the later steps as planned, but they cannot have begun.
    """
    held_up: HeldUp = {}
    earlier = {id(stay.following): stay for stay in review.stays if stay.following}
    occupant: dict[str, Stay] = {}

    def is_there_now(stay: Stay) -> bool:
        return stay.release > review.now or (_holds(stay) and id(stay.following) in held_up)

    given = (stay for stay in review.stays if stay.is_given)
    for stay in sorted(given, key=lambda stay: (stay.step.start, stay.release)):
        before, holder = earlier.get(id(stay.step)), occupant.get(stay.step.unit)
        if before and id(before.step) in held_up:
            held_up[id(stay.step)] = stay, held_up[id(before.step)][1]
        elif before and before.step.end > review.now:
            held_up[id(stay.step)] = stay, before
        elif holder and is_there_now(holder):
            held_up[id(stay.step)] = stay, holder
        else:
            occupant[stay.step.unit] = stay
    return held_up


def _kept_steps(route: list[Stay], held_up: HeldUp) -> Iterator[Step]:
    """A step that holds its unit for one that is not kept has no release yet, beyond its end."""

    def is_kept(stay: Stay) -> bool:
        return stay.is_given and id(stay.step) not in held_up

    for stay, following in zip(route, (*route[1:], None), strict=True):
        if not is_kept(stay):
            return
        is_open = _holds(stay) and following and not is_kept(following)
        yield replace(stay.step, release=stay.step.end if is_open else stay.release)


def _holds(stay: Stay) -> bool:
    return stay.stage is not None and stay.stage.hold is not Hold.NONE


def _must_end(plant: Plant, batch: Batch) -> bool:
    """Whether the plant, as it is now, lets a batch finish where it is and go nowhere else."""
    unit = batch.steps[-1].unit
    may_end = unit in plant.units and None in next_units(plant, batch.product, unit)
    return may_end and not network_after(plant, batch).firsts


def _hold_ups(review: Review, held_up: HeldUp) -> tuple[Diagnostic, ...]:
    by_cause: dict[str, list[Stay]] = defaultdict(list)
    for stay, cause in held_up.values():
        by_cause[str(cause)].append(stay)
    return tuple(
        Diagnostic(
            "cannot-have-begun",
            f"{cause} is not over at {review.start(review.now)}, so {first} cannot have begun at "
            f"{review.start(first.step.start)} and is planned again"
            + (f", with {counted(len(others), 'more step')}" if others else ""),
            hint="if it did begin, correct the times in the saved plan",
            level="warning",
        )
        for cause, (first, *others) in by_cause.items()
    )
