"""Where work that has begun cannot be squared with the plant from `now` on."""

from collections.abc import Iterator
from dataclasses import replace

from hfsdsl.planning.infeasibility.prechecks.dead_ends import why_stuck
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.concepts.routes import network_after, step_lengths
from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Batch
from hfsdsl.plant.source import Diagnostic
from hfsdsl.verify.review import Review
from hfsdsl.verify.rules import batches, crews, people, timing, units

MOST_ERRORS = 20
HINT = "correct the saved plan or use --actuals to say what really happened, or change the plant"
HINTS = {
    "down": "to let the step stand still and go on afterwards, write `pause` in place of `down`",
    "operator-off": "nobody is free to take over; to let the step wait, `pause` its unit",
    "operator-hours": "nobody is free to take over; add overtime with a dated `shift`, or report "
    "another time for when the step `ended`",
}

RULES = (
    batches.distinct_names,
    batches.known_units,
    timing.forward_in_time,
    units.one_batch_at_a_time,
    units.opening_hours,
    units.downtime,
    crews.membership,
    people.presence,
    people.attention,
)


def contradictions(plant: Plant, frozen_work: FrozenWork) -> list[Diagnostic]:
    errors = list(_stranded(plant, frozen_work))
    if not errors:
        staying = tuple(
            _staying_least(plant, batch, frozen_work.now) for batch in frozen_work.under_way
        )
        review = Review(plant, frozen_work.done + staying, frozen_work.now)
        errors = [
            Diagnostic(
                "kept-work",
                f"kept work does not fit: {fault.message}",
                fault.span,
                HINTS.get(fault.rule, HINT),
            )
            for rule in RULES
            for fault in rule(review)
        ]
    return errors[:MOST_ERRORS]


def _stranded(plant: Plant, frozen_work: FrozenWork) -> Iterator[Diagnostic]:
    for batch in frozen_work.under_way:
        name = batch.steps[-1].unit
        unit = plant.units.get(name)
        if unit is None:
            message = f"{batch.name} has yet to go on from {name}, but the plant has no such unit"
            hint = f"keep {name} in the plant file for now, and close it with `available until`"
            yield Diagnostic("kept-work", message, hint=hint)
        elif batch.product not in plant.products:
            message = f"{batch.name} is under way, but the plant has no product {batch.product}"
            hint = "keep the product in the plant file until its batches are finished"
            yield Diagnostic("kept-work", message, hint=hint)
        elif not network_after(plant, batch).firsts:
            why = why_stuck(plant, unit, batch.product, batch.amount)
            message = f"{batch.name} has begun on {name} and cannot finish: {why}"
            yield Diagnostic("kept-work", message, unit.span, HINT)


def _staying_least(plant: Plant, batch: Batch, now: int) -> Batch:
    """The batch, with the soonest release that its latest step could get."""
    *earlier, step = batch.steps
    rules, calendar = link(plant, batch.product, step.unit), plant.calendar
    if not rules.holds_unit:
        return batch
    release = max(step.end, now)
    if rules.least:
        release = max(release, calendar.working(step.end_clock(calendar) + rules.least.seconds))
    release += rules.transfer_seconds(batch.amount)
    if rules.hold is Hold.UNTIL_NEXT_ENDS and not rules.overlap:
        rest = network_after(plant, batch)
        units = (plant.units[name] for name in rest.onward[step.unit] if name)
        release += min(step_lengths(unit, batch.product, rest.size)[0] for unit in units)
    return replace(batch, steps=(*earlier, replace(step, release=release)))
