"""Named crews for a duty in which those who leave are relieved.

The calendar is cut wherever someone of the pool leaves. Between two cuts a crew cannot change, so
each such piece of a duty has a crew of its own, which keeps all who have not left.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.arithmetic import only_if
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.people.presence import absences
from hfsdsl.models.compact.time.stretches import last_tick, locate
from hfsdsl.models.compact.variables import Duty, Post
from hfsdsl.plant.calendar import Period


def relieved_posts(context: ModelContext, duty: Duty) -> Iterator[Post]:
    """Each person's possible place in each piece of a duty."""
    model, pool = context.model, context.plant.pools[duty.crew.pool]
    origin = because("handover", duty.interval.name, pool.handover)
    away = {name: absences(context, [pool.name], name, duty.runs) for name in pool.members}
    cuts = sorted({0, context.calendar_end, *(at for own in away.values() for at, _ in own)})
    before: Mapping[str, Linear] = {}
    for cut, piece, is_on in _pieces(context, duty, cuts):
        name = piece.name if piece else f"{duty.interval.name} past the calendar"
        crew = {}
        for person in pool.members:
            is_back = max((end for start, end in away[person] if start <= cut), default=0)
            comes = context.grid.up(max(is_back, context.problem.operator_from(person)))
            if piece and comes > model.bounds(piece.start)[1]:
                continue
            works = crew[person] = model.binary(f"{name} by {person}")
            if piece:
                model.add(piece.start >= comes, because("hours", person), when=[works])
                if is_back <= cut:
                    model.add(works >= before.get(person, 0) + is_on - 1, origin)
            else:
                model.add(works <= is_on, origin)
            yield Post(duty, piece, person, works)
        if piece:
            model.add(total(crew.values()).equals(only_if(model, name, duty.heads, is_on)), origin)
        before = crew


def _pieces(
    context: ModelContext, duty: Duty, cuts: Sequence[int]
) -> Iterator[tuple[int, Interval | None, Linear]]:
    """Each piece that the duty may have, with its cut and the condition that it does.

    The last has no interval: it stands for all that lies past the model's calendar.
    """
    model, whole, grid = context.model, duty.interval, context.grid
    periods: list[Period] = list(pairwise(cuts))
    when = duty.has_people(model)
    last = last_tick(context, whole, duty.is_in_step and duty.visit.may_take_no_time)
    starts = locate(context, f"{whole.name} first crew", whole.start, periods, when).chosen
    ends = locate(context, f"{whole.name} last crew", last, periods, when).chosen
    over = (start - end for start, end in zip(starts, ends, strict=True))
    for (cut, after), begins, stops, goes_on in zip(
        periods, starts, ends, accumulate(over), strict=False
    ):
        if model.bounds(goes_on + stops)[1] <= 0:
            continue
        name = f"{whole.name} from {cut}"
        first, end = grid.up(cut), min(grid.up(after), context.horizon)
        is_on = model.binary(f"{name} goes on")
        origin = because("handover", name)
        model.add(is_on.equals(goes_on + stops), origin)
        piece = Interval(
            name,
            model.integer(f"{name} start", first, end, integral=context.whole_times),
            model.integer(f"{name} end", first, end, integral=context.whole_times),
        )
        model.add(piece.start.equals(whole.start), origin, when=[begins])
        model.add(piece.start <= first, origin, when=[1 - begins])
        model.add(piece.end.equals(whole.end), origin, when=[stops])
        model.add(piece.end >= end, origin, when=[1 - stops])
        yield cut, piece, is_on
    if model.bounds(ends[-1])[1] > 0:
        yield cuts[-1], None, ends[-1]
