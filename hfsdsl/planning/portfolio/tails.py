"""How long the end of a plan takes, seen from each unit. Crews and calendars are left out."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Plan, Step

# Holds lead back to earlier steps, so one pass is not enough; a few give a fair estimate.
PASSES = 4


def tails(plant: Plant, plan: Plan) -> Mapping[str, int]:
    """For each unit, the seconds from the start of its first setup to the plan's end."""
    visits = sorted(
        (step.start, place, index)
        for place, batch in enumerate(plan)
        for index, step in enumerate(batch.steps)
    )
    on_unit = defaultdict(list)
    for _, place, index in visits:
        on_unit[plan[place].steps[index].unit].append((place, index))
    left = {(p, i): _length(plan[p].steps[i]) for _, p, i in visits}  # from each step's start
    # For each step: the steps that cannot start until so many seconds after it has.
    followers = defaultdict(list)
    for _, place, index in visits:
        if index:
            before = plan[place].steps[index - 1]
            followers[place, index - 1].append(((place, index), _length(before)))
    for name, sequence in on_unit.items():
        hold = plant.stage_of(name).hold
        for (place, index), later in pairwise(sequence):
            is_held = hold is not Hold.NONE and index + 1 < len(plan[place].steps)
            freeing = plan[place].steps[index + is_held]
            stay = 0 if is_held and hold is Hold.UNTIL_NEXT_STARTS else _length(freeing)
            setup = _setup(plan[later[0]].steps[later[1]])
            followers[place, index + is_held].append((later, stay + setup))
    for _ in range(PASSES):
        for _, place, index in reversed(visits):
            onward = (lag + left[other] for other, lag in followers[place, index])
            left[place, index] = max([left[place, index], *onward])
    firsts = {name: sequence[0] for name, sequence in on_unit.items()}
    return {name: _setup(plan[p].steps[i]) + left[p, i] for name, (p, i) in firsts.items()}


def _length(step: Step) -> int:
    return step.end - step.start


def _setup(step: Step) -> int:
    return step.setup.end - step.setup.start if step.setup else 0
