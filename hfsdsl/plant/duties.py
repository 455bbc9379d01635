"""Who is on duty when, in a step or a setup."""

from collections.abc import Sequence
from fractions import Fraction

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.ir import Crew, Plant
from hfsdsl.plant.schedule import UNNAMED, Duty, Setup, Step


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


def labour(plant: Plant, step: Step) -> Fraction | int:
    """Operator-seconds in a step and its setup, each duty at its share, while it advances."""
    hours = plant.availability.on(step.unit)
    return _labour(step, hours.runs) + (_labour(step.setup, hours.setup) if step.setup else 0)


def _labour(work: Step | Setup, hours: Hours) -> Fraction | int:
    if not work.duties:
        return len(work.crew) * hours.between(work.start, work.end)
    return sum(duty.share * hours.between(duty.start, duty.end) for duty in work.duties)
