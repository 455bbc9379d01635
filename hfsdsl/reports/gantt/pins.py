"""The steps that the plant's pins fix."""

from collections import defaultdict

from hfsdsl.plant.ir import Pin, Plant
from hfsdsl.plant.schedule import Plan


def pinned_steps(plant: Plant, plan: Plan) -> dict[tuple[str, str], list[Pin]]:
    """By batch and stage."""
    by_name, found = defaultdict(list), defaultdict(list)
    for pin in plant.pins:
        by_name[pin.batch or pin.order].append(pin)
    for batch in plan if by_name else ():
        pins = [pin for name in (batch.name, *batch.orders) for pin in by_name.get(name, ())]
        for pin, step in ((pin, step) for pin in pins for step in batch.steps):
            is_timed = not pin.units and step is batch.steps[0] and step.start == pin.at
            if is_timed or step.stage in pin.units:
                found[batch.name, step.stage].append(pin)
    return found
