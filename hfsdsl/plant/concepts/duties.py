"""Who is on duty when, in a step or a setup."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.ir import Crew, Feature, Plant
from hfsdsl.plant.schedule import UNNAMED, Duty, Plan, Setup, Step

# Under these, work leaves its people time for other work before it ends. So whether someone is free
# depends on the times of their duties, and not only on their order.
STAFFING_DEPENDS_ON_TIMES = frozenset({Feature.OWN_HOURS, Feature.PARTIAL_DUTIES, Feature.HANDOVER})


def duties_of(work: Step | Setup) -> tuple[Duty, ...]:
    """Written out, even where each of the crew serves all of the work in full."""
    return work.duties or tuple(Duty(name, work.start, work.end) for name in work.crew)


def crew_size(step: Step) -> int:
    """The size of the crew that `min/operator` counts."""
    starts = [duty.start for duty in step.duties if duty.line == 0]
    return starts.count(min(starts, default=0)) if step.duties else len(step.crew)


def vacancies(crews: Sequence[Crew], size: int, hours: Hours, start: int, end: int) -> list[Duty]:
    """An unnamed duty for each place in the crews of some work. The first crew has that size."""
    return [
        Duty(UNNAMED, *crew.period(hours, start, end), crew.share, line)
        for line, crew in enumerate(crews)
        for _ in range(crew.most if line else size)
    ]


def staffed(
    duties: Sequence[Duty], start: int, end: int
) -> tuple[tuple[str, ...], tuple[Duty, ...]]:
    """The `crew` and the `duties` of a step or a setup with these times."""
    names = [duty.operator for duty in duties]
    crew = tuple(name for place, name in enumerate(names) if not name or name not in names[:place])
    is_plain = all(duty == Duty(duty.operator, start, end) for duty in duties)
    return crew, () if is_plain else tuple(duties)


def duty_stretches(plant: Plant, plan: Plan, since: int) -> Iterator[Duty]:
    """Each duty from some time on, cut into the stretches in which its work advances."""
    for step in (step for batch in plan for step in batch.steps if step.end > since):
        hours = plant.availability.on(step.unit)
        for work, runs in ((step, hours.runs), (step.setup, hours.setup)):
            for duty in duties_of(work) if work else ():
                periods = runs.periods(max(duty.start, since), duty.end)
                yield from (Duty(duty.operator, start, end, duty.share) for start, end in periods)


def labour(plant: Plant, step: Step) -> Fraction | int:
    """Operator-seconds in a step and its setup, each duty at its share, while it advances."""
    hours = plant.availability.on(step.unit)
    return _labour(step, hours.runs) + (_labour(step.setup, hours.setup) if step.setup else 0)


def _labour(work: Step | Setup, hours: Hours) -> Fraction | int:
    if not work.duties:
        return len(work.crew) * hours.between(work.start, work.end)
    return sum(duty.share * hours.between(duty.start, duty.end) for duty in work.duties)
