"""A step or a setup as work for people, and which of its crews each duty belongs to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from hfsdsl.plant.ir import Crew, Plant, Unit
from hfsdsl.plant.schedule import Duty, Setup, Step
from hfsdsl.verify.hours import Openings, Periods, part_of, within

MOST_READINGS = 2000


@dataclass(frozen=True, slots=True)
class Work:
    """A step or a setup, with the crews that it needs and the duties that it has."""

    start: int
    end: int
    crews: Sequence[Crew]
    duties: Sequence[Duty]
    advancing: Periods

    @staticmethod
    def of(openings: Openings, unit: Unit | None, work: Step | Setup) -> "Work":
        start, end = work.start, work.end
        duties = work.duties or [Duty(name, start, end) for name in work.crew]
        if unit is None:
            return Work(start, end, (), duties, [(start, end)])
        if isinstance(work, Step):
            return Work(start, end, unit.crews, duties, openings.of_step(unit, start, end))
        crews = [unit.setup_crew] if unit.setup_crew else []
        return Work(start, end, crews, duties, openings.of_setup(unit, start, end))

    def crew_of(self, duty: Duty) -> Crew | None:
        return self.crews[duty.line] if duty.line < len(self.crews) else None

    def serving(self, line: int) -> Iterator[tuple[int, list[Duty]]]:
        """Who serves in one crew, from each moment at which that may change."""
        duties = [duty for duty in self.duties if duty.line == line]
        periods = part_of(self.crews[line], self.advancing)
        if not periods:
            yield self.start, duties
        changes = {time for duty in duties for time in (duty.start, duty.end)}
        for start, end in periods:
            for time in sorted({start, *(time for time in changes if start < time < end)}):
                yield time, [duty for duty in duties if duty.start <= time < duty.end]

    @property
    def size(self) -> int:
        """Of the crew that `min/operator` counts."""
        return len(next(self.serving(0))[1] if self.crews else self.duties)

    def is_misplaced(self, duty: Duty) -> bool:
        """Whether a duty is at another share, or at other times, than its crew's."""
        crew = self.crews[duty.line]
        periods, part = self.advancing, part_of(crew, self.advancing)
        is_inside = self.start <= duty.start <= duty.end <= self.end
        served = within(periods, duty.start, duty.end)
        return (
            not is_inside
            or duty.share != crew.share
            or served != within(part, duty.start, duty.end)
        )

    def is_staffed(self) -> bool:
        sizes = ({len(duties) for _, duties in self.serving(n)} for n in range(len(self.crews)))
        pairs = zip(sizes, self.crews, strict=True)
        return all(len(size) == 1 and crew.fewest <= min(size) <= crew.most for size, crew in pairs)


def with_lines(plant: Plant, work: Work) -> tuple[Duty, ...]:
    """A file does not say which crew a duty is in. This is the reading that fits, if one does."""

    def readings(duty: Duty) -> list[Duty]:
        alike = (
            replace(duty, line=line, share=crew.share)
            for line, crew in enumerate(work.crews)
            if abs(crew.share - duty.share) < 1e-6
            and duty.operator in plant.pools[crew.pool].members
        )
        return [each for each in alike if not work.is_misplaced(each)] or [duty]

    choices = list(map(readings, work.duties))
    candidates = islice(product(*choices), MOST_READINGS)
    fitting = (duties for duties in candidates if replace(work, duties=duties).is_staffed())
    return next(fitting, tuple(first for first, *_ in choices))
