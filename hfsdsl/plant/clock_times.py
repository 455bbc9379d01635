"""The clock times of a plan's events, each on its own side of a pause."""

from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Batch, Plan, Step


def last_start(plant: Plant, batch: Batch, step: Step) -> int:
    """The start of the step that frees this one's unit: under a `hold`, the batch's next.

    A release at that same time follows a pause, as the start does.
    """
    unit = plant.units.get(step.unit)
    index = plant.stage_index.get(unit.stage if unit else step.stage)
    stage = None if index is None else plant.stages[index]
    if stage is None or (stage.hold is Hold.NONE and not stage.transfer):
        return step.start
    return batch.steps[min(batch.steps.index(step) + 1, len(batch.steps) - 1)].start


def release_clock(plant: Plant, batch: Batch, step: Step) -> int:
    return plant.calendar.end_clock(step.release, last_start(plant, batch, step))


def finish(plan: Plan) -> tuple[int, int]:
    """The last end and the last start of some batches, as `Calendar.end_clock` takes them."""
    steps = [step for batch in plan for step in batch.steps]
    return max(((step.end, step.start) for step in steps), default=(0, 0))
