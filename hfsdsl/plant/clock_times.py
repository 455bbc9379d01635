"""The clock times of a plan's events, each on its own side of a pause."""

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Batch, Plan, Step


def last_start(plant: Plant, batch: Batch, step: Step) -> int:
    """The start of the step that frees this one's unit: under a `hold`, the batch's next.

    A release at that same time follows a pause, as the start does.
    """
    return _freeing(plant, batch, step).start


def release_clock(plant: Plant, batch: Batch, step: Step, release: int | None = None) -> int:
    """The clock time of a step's release, or of another `release` for it."""
    freeing, time = _freeing(plant, batch, step), step.release if release is None else release
    if time == freeing.end:
        return freeing.end_clock(plant.calendar)
    if time == freeing.start:
        return freeing.start_clock(plant.calendar)
    return plant.calendar.end_clock(time, freeing.start)


def finish(plan: Plan) -> tuple[int, int]:
    """The last end and the last start of some batches, as `Calendar.end_clock` takes them."""
    steps = [step for batch in plan for step in batch.steps]
    return max(((step.end, step.start) for step in steps), default=(0, 0))


def finish_clock(calendar: Calendar, plan: Plan) -> int:
    """When the last of some batches ends, as reported if it was."""
    ends = (batch.steps[-1].end_clock(calendar) for batch in plan if batch.steps)
    return max(ends, default=calendar.start_clock(0))


def is_held_for_next(plant: Plant, step: Step) -> bool:
    """Whether a step's unit stays taken until its batch's next step starts, or longer."""
    unit = plant.units.get(step.unit)
    index = plant.stage_index.get(unit.stage if unit else step.stage)
    stage = None if index is None else plant.stages[index]
    return stage is not None and (stage.hold is not Hold.NONE or stage.transfer is not None)


def _freeing(plant: Plant, batch: Batch, step: Step) -> Step:
    if not is_held_for_next(plant, step):
        return step
    return batch.steps[min(batch.steps.index(step) + 1, len(batch.steps) - 1)]
