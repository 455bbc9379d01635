"""Finds others to take over the running duties of people who are not there, or are needed twice."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from hfsdsl.plant.calendar import Hours, Period
from hfsdsl.plant.concepts.duties import duties_of, staffed
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Duty, Plan, Step

MOST_RELIEFS = 200  # of one duty


def with_relief(plant: Plant, begun: Plan, now: int, old: Plan) -> Plan:
    """The begun batches, with each duty from `now` on given to someone who can do it.

    A duty that nobody can take over stays as it is, and is then reported as a contradiction.
    """
    running = [step for batch in begun for step in batch.steps if step.end > now and step.crew]
    diary = _Bookings(plant, now, old)
    # Those who are at work keep it, and can then be seen to have no time to relieve others.
    duties = [(step, duty) for step in running for duty in duties_of(step)]
    kept = {
        (id(step), duty): diary.book_while_able(step, duty)
        for step, duty in sorted(duties, key=lambda pair: pair[1].start)
    }
    relieved = {}
    for step in running:
        pieces = [each for d in duties_of(step) for each in diary.cover(step, d, kept[id(step), d])]
        if tuple(pieces) != duties_of(step):
            crew, listed = staffed(pieces, step.start, step.end)
            relieved[id(step)] = replace(step, crew=crew, duties=listed)
    return tuple(
        replace(batch, steps=tuple(relieved.get(id(step), step) for step in batch.steps))
        for batch in begun
    )


class _Bookings:
    """The duties of each operator from now on, as they are booked."""

    def __init__(self, plant: Plant, now: int, old: Plan) -> None:
        self._plant, self._now = plant, now
        self._booked: dict[str, list[tuple[Period, Duty, Step]]] = defaultdict(list)
        self._planned: dict[str, list[Duty]] = defaultdict(list)
        for step in (step for batch in old for step in batch.steps if not step.has_begun(now)):
            for duty in duties_of(step):
                self._planned[duty.operator].append(duty)

    def book_while_able(self, step: Step, duty: Duty) -> int:
        """Returns when its person must be relieved: its end, if they need not be."""
        start = max(duty.start, self._now)
        if start >= duty.end or self._pool(step, duty) is None:
            return duty.end
        end = self._able_until(duty.operator, step, duty, start)
        goes = (
            duty.operator in self._plant.operators
            and self._plant.operators[duty.operator].available_until
        )
        if (
            goes
            and end == goes.seconds
            and not self._plant.pools[self._pool(step, duty) or ""].handover
        ):
            return duty.end  # an `until` that cuts a duty short is more likely a slip than news
        self._book(step, replace(duty, start=start, end=end))
        return end

    def cover(self, step: Step, duty: Duty, time: int) -> Iterator[Duty]:
        """The duty up to a time, and from then on in pieces by those who relieve its person."""
        pieces = [replace(duty, end=time)] if time > duty.start or time == duty.end else []
        members = self._plant.pools[pool].members if (pool := self._pool(step, duty)) else ()
        for _ in range(MOST_RELIEFS):
            if (start := self._runs(step).first_open(time)) >= duty.end:
                yield from pieces
                return
            options = [
                replace(
                    duty, operator=name, start=start, end=self._able_until(name, step, duty, start)
                )
                for name in members
            ]
            piece = max(options, key=lambda each: (each.end, -self._upset(each)), default=None)
            if piece is None or piece.end <= start:
                break
            self._book(step, piece)
            pieces.append(piece)
            time = piece.end
        yield duty

    def _able_until(self, name: str, step: Step, duty: Duty, start: int) -> int:
        """The first moment of a duty, from a start on, at which someone is away or busy."""
        plant, runs = self._plant, self._runs(step)
        if name not in plant.operators:
            return duty.end
        presence = plant.availability.presence(self._pool(step, duty) or "", name)
        end, booked = min(runs.without(presence).first_open(start), duty.end), self._booked[name]
        for time in sorted(runs.first_open(max(first, start)) for (first, _), _, _ in booked):
            then = [(other, its) for (first, last), other, its in booked if first <= time < last]
            is_full = duty.share + sum(other.share for other, _ in then) > 1
            if time < end and (is_full or any(its is step for _, its in then)):
                return time
        return end

    def _book(self, step: Step, duty: Duty) -> None:
        periods = self._runs(step).periods(duty.start, duty.end)
        self._booked[duty.operator] += ((period, duty, step) for period in periods)

    def _upset(self, duty: Duty) -> int:
        """How much of its person's own planned work a duty would push aside."""
        planned = self._planned[duty.operator]
        return sum(max(min(d.end, duty.end) - max(d.start, duty.start), 0) for d in planned)

    def _runs(self, step: Step) -> Hours:
        return self._plant.availability.on(step.unit).runs

    def _pool(self, step: Step, duty: Duty) -> str | None:
        crews = self._plant.units[step.unit].crews if step.unit in self._plant.units else ()
        return crews[duty.line].pool if duty.line < len(crews) else None
