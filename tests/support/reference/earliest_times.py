"""The earliest times of a plan whose routes, sequences and crews are all decided.

Each rule either pushes some work later or sets it a latest time, and pushing one thing never lets
another start sooner. So pushing until nothing moves gives the earliest time of everything at once.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import ceil

from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import Crew, Hold, Order, Plant, Stage, Unit


@dataclass(eq=False, slots=True)
class Work:
    """A step or, without an order, a setup."""

    unit: Unit
    length: int
    rule: Crew | None
    size: int
    earliest: int = 0
    kept: tuple[str, ...] | None = None  # the crew, if it has begun; then it cannot move
    order: Order | None = None
    stage: Stage | None = None
    following: "Work | None" = None

    def event(self, name):
        """The work whose start fixes this event, and the time from that start."""
        if name == "release" and self.following and self.stage.hold is not Hold.NONE:
            is_piped = self.stage.hold is Hold.UNTIL_NEXT_ENDS
            return self.following, self.following.length * is_piped
        return self, 0 if name == "start" else self.length


@dataclass(frozen=True)
class Draft:
    plant: Plant
    steps: tuple[Work, ...]
    setups: dict[Work, Work]  # by the step that follows
    gaps: tuple[tuple[Work, int, Work], ...]  # the least time from one start to another
    batches: int
    surplus: Fraction
    is_whole: bool  # else more batches will come, and every value is a lower bound
    crews: dict[Work, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def work(self):
        return (*self.steps, *self.setups.values())

    def in_turn(self, first, second):
        return replace(self, gaps=(*self.gaps, (first, first.length, second)))

    def staffed(self, work, names):
        return replace(self, crews={**self.crews, work: names})

    def matching(self, term):
        return [step for step in self.steps if term.matches(step.unit.name, step.order.product)]

    def value(self, expression, times, without=None):
        parts = (w * self._sixtieths(t, times) for w, t in expression.terms if t is not without)
        return Fraction(sum(parts), 60) + expression.constant

    def _sixtieths(self, term, times):
        match term.kind:
            case Kind.SUM | Kind.MAX:
                moments = [at(step, term.event, times) for step in self.matching(term)]
                return sum(moments) if term.kind is Kind.SUM else max(moments, default=0)
            case Kind.COUNT:
                return 60 * len(self.matching(term))
            case Kind.TARDINESS:
                late = {}
                for step in self.steps:
                    if due := step.order.due:
                        cost = step.order.weight * (at(step, "end", times) - due.seconds)
                        late[step.order.name] = max(late.get(step.order.name, 0), cost)
                return sum(late.values())
            case Kind.SETUPS:
                return sum(setup.length for setup in self.setups.values())
            case Kind.LABOUR:
                return sum(work.length * work.size for work in self.work)
            case Kind.BATCHES:
                return 60 * self.batches
            case Kind.SURPLUS:
                return 60 * self.surplus
        raise NotImplementedError("brute force takes a min only as the right side of a require")


def at(work, event, times):
    anchor, offset = work.event(event)
    return times[anchor] + offset


def on_the_clock(calendar, work, event, times):
    """What falls with a start comes after a pause, and the end of some work before it."""
    anchor, offset = work.event(event)
    time = times[anchor] + offset
    return calendar.start_clock(time - 1) + 1 if offset else calendar.start_clock(time)


def _is_past(draft, limit, work, event, times):
    if limit.pause_clock is None:
        return at(work, event, times) > limit.seconds
    return on_the_clock(draft.plant.calendar, work, event, times) > limit.pause_clock


def earliest_times(draft, horizon, at_least=None):
    """Each work's start, or None if no times keep the rules."""
    times = dict(at_least) if at_least else {work: work.earliest for work in draft.work}
    while _keep_gaps(draft, times) and _is_in_time(draft, times, horizon):
        pushes = [
            (w, time) for rule in _PUSHES for w, time in rule(draft, times) if time > times[w]
        ]
        if not pushes:
            return times
        for work, time in pushes:
            times[work] = max(times[work], time)
    return None


def _keep_gaps(draft, times):
    for _ in range(len(times) + 1):
        moved = False
        for first, gap, second in draft.gaps:
            if times[second] < times[first] + gap:
                times[second], moved = times[first] + gap, True
        if not moved:
            return True
    return False


def _is_in_time(draft, times, horizon):
    for work, start in times.items():
        if start > (horizon if work.kept is None else work.earliest):
            return False
        limits = [draft.plant.operators[name].available_until for name in draft.crews.get(work, ())]
        if work.order and work.kept is None:
            limits.append(work.order.deadline)
        if any(limit and _is_past(draft, limit, work, "end", times) for limit in limits):
            return False
        closes = work.unit.available_until
        if closes and _is_past(draft, closes, work, "release", times):
            return False
    return all(_may_hold(draft, rule, times) for rule in draft.plant.requirements)


def _may_hold(draft, requirement, times):
    terms = requirement.expression.terms
    if any(term.kind is Kind.MIN for _, term in terms):
        return True
    if any(term.is_timed and (weight < 0 or requirement.is_equality) for weight, term in terms):
        raise NotImplementedError("brute force takes no require that a delay could help")
    if not draft.is_whole and any(weight < 0 for weight, _ in terms):
        return True
    excess = draft.value(requirement.expression, times)
    return excess == 0 if requirement.is_equality and draft.is_whole else excess <= 0


def _downtime(draft, times):
    for work, start in times.items():
        for window in work.unit.down:
            if start < window.end and _is_past(draft, window.closing, work, "release", times):
                yield work, window.end


def _waits(draft, times):
    calendar = draft.plant.calendar
    for step in draft.steps:
        least = step.stage.wait_at_least.get(step.order.product)
        most = step.stage.wait_at_most.get(step.order.product)
        if step.following and (least or most):
            ends = on_the_clock(calendar, step, "end", times)
            goes_on = calendar.start_clock(times[step.following])
            if least and goes_on - ends < least.seconds:
                yield step.following, calendar.working(ends + least.seconds)
            if most and goes_on - ends > most.seconds:
                tail = min(step.length, 1)
                yield step, calendar.working(goes_on - most.seconds - tail) + tail - step.length


def _within_shift(draft, times):
    for step in draft.steps:
        if step.stage.within_shift:
            for worked in draft.plant.calendar.worked_shifts(times[step], times[step]):
                if times[step] + step.length > worked.end:
                    yield step, worked.end


def _staff_hours(draft, times):
    plant = draft.plant
    for work, names in draft.crews.items():
        start, end = times[work], times[work] + work.length
        for name in names:
            if comes := plant.operators[name].available_from:
                yield work, comes.seconds
        ends = on_the_clock(plant.calendar, work, "end", times)
        for worked in plant.calendar.worked_shifts(start, end):
            is_in_it = plant.calendar.end_clock(worked.start, worked.start - 1) < ends
            if is_in_it and not all(worked.shift.has(work.rule.pool, n) for n in names):
                yield work, worked.end


def _required_minimums(draft, times):
    for expression in (requirement.expression for requirement in draft.plant.requirements):
        for weight, term in expression.terms:
            if term.kind is Kind.MIN:
                least = ceil(60 * draft.value(expression, times, without=term) / -weight)
                for anchor, offset in (step.event(term.event) for step in draft.matching(term)):
                    yield anchor, least - offset


_PUSHES = (_downtime, _waits, _within_shift, _staff_hours, _required_minimums)
