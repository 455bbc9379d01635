"""A capacity that work draws on only while it advances.

Work in the same hours stands still together, so it overlaps in those hours just where it overlaps
in working time. Work in different hours is compared in the hours that it has in common.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Cumulative, Interval, Origin
from hfsdsl.models.compact.arithmetic import only_if
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.time.progress import passed
from hfsdsl.models.compact.time.stretches import Stretch, has_length
from hfsdsl.models.compact.variables import Duty
from hfsdsl.plant.calendar import Hours


@dataclass(frozen=True)
class Claim:
    """A demand during an interval, which begins and ends in the hours in which it counts."""

    interval: Interval
    hours: Hours
    heads: Linear
    share: Fraction


class Capacities:
    """Adds the constraints, and shares between them what it works out about each interval."""

    def __init__(self, context: ModelContext) -> None:
        self.context = context
        self.own_times: dict[tuple[Interval, Hours], tuple[Interval, Linear]] = {}

    def claim(self, duty: Duty, interval: Interval, peoples_hours: Hours, heads: Linear) -> Claim:
        """For a duty or a piece of it, which can advance only in its people's hours."""
        hours = self.context.plant.availability.common(duty.runs, peoples_hours)
        if duty.is_in_step and duty.visit.may_take_no_time and not hours.is_whole:
            # Work of no length fits in where other work resumes, which an interval cannot tell.
            lasts = has_length(self.context, interval)
            heads = only_if(self.context.model, f"{interval.name} heads", heads, lasts)
        return Claim(interval, hours, heads, duty.crew.share)

    def limit(
        self,
        claims: Sequence[Claim],
        step: Fraction,
        capacity: int,
        origin: Origin,
        missing: Callable[[Hours], Mapping[Stretch, int]],
        implied: bool = False,
    ) -> None:
        """The capacity is in steps of attention. `missing` tells what some hours lack of it."""
        for kinds in self._open_together(dict.fromkeys(claim.hours for claim in claims)):
            common = self.context.plant.availability.common(*kinds)
            own = [claim for claim in claims if claim.hours in kinds]
            if len(kinds) > 1:
                own = [self._in_own_time(claim, common) for claim in own]
            for stretch, steps in missing(common).items():
                if interval := self._fixed(stretch, common, in_own_time=len(kinds) > 1):
                    own.append(Claim(interval, common, Linear(constant=steps), step))
            intervals = tuple(claim.interval for claim in own)
            demands = tuple(int(claim.share / step) * claim.heads for claim in own)
            rule = Cumulative(intervals, demands, capacity, origin, implied)
            self.context.model.constraints.append(rule)

    def _open_together(self, kinds: Collection[Hours]) -> list[tuple[Hours, ...]]:
        """Each set of these hours that is, at some time, all that are open."""
        if len(kinds) == 1:
            return [tuple(kinds)]
        end = self.context.calendar_end
        edges = sorted({at for hours in kinds for period in hours.periods(0, end) for at in period})
        sets = (tuple(h for h in kinds if h.first_open(at) == at) for at in edges if at < end)
        return [together for together in dict.fromkeys(sets) if together]

    def _in_own_time(self, claim: Claim, hours: Hours) -> Claim:
        context, interval = self.context, claim.interval
        name = f"{interval.name} in common hours"
        if (interval, hours) not in self.own_times:
            start = passed(context, f"{name} start", interval.start, hours)
            own = Interval(name, start, passed(context, f"{name} end", interval.end, hours))
            self.own_times[interval, hours] = own, has_length(context, own)
        own, is_in_them = self.own_times[interval, hours]
        return Claim(own, hours, only_if(context.model, name, claim.heads, is_in_them), claim.share)

    def _fixed(self, stretch: Stretch, hours: Hours, in_own_time: bool) -> Interval | None:
        """From the first to the last moment of a stretch that is in some hours."""
        grid = self.context.grid
        start, end = (at * grid.tick for at in stretch)
        if in_own_time:
            start, end = (hours.passed(min(at, self.context.calendar_end)) for at in (start, end))
        else:
            start, end = hours.first_open(start), hours.end_of(start, hours.between(start, end))
        ends = (Linear(constant=grid.down(at)) for at in (start, end))
        return Interval(f"absent {stretch[0]} to {stretch[1]}", *ends) if start < end else None
