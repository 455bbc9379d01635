"""Single changes that give an infeasible plant a plan. Each is proven by a plan that was found."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from hfsdsl.planning.inquiry import Inquiry
from hfsdsl.planning.lifting import Sort, lifted, limit_at, loosened, pool_at, shortage
from hfsdsl.planning.past import Past
from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Status
from hfsdsl.plant.source import Span
from hfsdsl.verify.wording import counted, duration, end_time, period

MOST_REMEDIES = 6
SHARE = 0.25  # of the time left, for one question
MEASURABLE = (Sort.CLOSING, Sort.LONGEST_WAIT, Sort.POOL_SIZE)


@dataclass
class _Margin:
    """How far to loosen one statement, in seconds or people."""

    span: Span
    enough: int
    too_little: int = 0


def remedies(plant: Plant, core: Mapping[Span, Sort], inquiry: Inquiry) -> list[str]:
    """They hold for the whole plant, which may have more conflicts than this one."""
    margins: list[_Margin] = []
    droppable: list[Span] = []
    useless = 0
    for span in sorted(core, key=lambda span: core[span].value):
        if len(margins) + len(droppable) == MOST_REMEDIES or inquiry.is_over:
            break
        status = inquiry.status(lifted(plant, {span}), SHARE)
        useless += status is Status.INFEASIBLE
        if status is Status.FEASIBLE and core[span] in MEASURABLE:
            ample = _ample(plant, span, inquiry)
            margins.append(_Margin(span, _least_for_latest_plan(plant, span, ample, inquiry)))
        elif status is Status.FEASIBLE:
            droppable.append(span)
    if core and useless == len(core):
        return ["Lifting just one of them is not enough: the plant has another conflict too."]
    for margin in margins:
        _narrow(plant, margin, inquiry)
    return [
        *(_loosening(plant, margin, core[margin.span]) for margin in margins),
        *(_dropping(span, core[span]) for span in droppable),
    ]


def kept_work_involved(plant: Plant, core: Collection[Span], past: Past | None) -> Iterator[str]:
    """Names each batch under way that a statement of the conflict bears on."""
    for batch in past.under_way if past else ():
        step = batch.steps[-1]
        unit, stage = plant.units[step.unit], plant.stage_of(step.unit)
        order = plant.order_named.get(batch.order)
        is_held = stage.hold is not Hold.NONE
        limits = [
            *((*unit.down, unit.available_until) if is_held else ()),
            stage.wait_at_least.get(batch.product),
            stage.wait_at_most.get(batch.product),
            order.deadline if order else None,
        ]
        if span := next((limit.span for limit in limits if limit and limit.span in core), None):
            when = period(plant.calendar, step.start, step.end)
            yield (
                f"{batch.name} is kept on {unit.name} {when}"
                f"{' and stays there until it can go on' * is_held}, so {_quoted(span)} bears on "
                "it. If that is not what happened, correct the saved plan."
            )


def _ample(plant: Plant, span: Span, inquiry: Inquiry) -> int:
    """An amount with which the statement is as good as lifted, for the plan just found."""
    if pool := pool_at(plant, span):
        return shortage(plant, pool)
    steps = [step for batch in inquiry.plan for step in batch.steps]
    first = min([0, limit_at(plant, span).seconds, *(step.start for step in steps)])
    last = max([0, *(step.release for step in steps)])
    return plant.calendar.start_clock(last) - plant.calendar.start_clock(first - 1)


def _least_for_latest_plan(plant: Plant, span: Span, enough: int, inquiry: Inquiry) -> int:
    def will_do(amount: int) -> bool:
        return not inquiry.is_over and inquiry.holds(loosened(plant, span, amount), inquiry.plan)

    return bisect_left(range(enough), True, key=will_do)


def _narrow(plant: Plant, margin: _Margin, inquiry: Inquiry) -> None:
    """Halves the doubt, and in turn tries a hair less: a plan found is often the best already."""
    is_hair = True
    while margin.enough - margin.too_little > 1:
        amount = margin.enough - 1 if is_hair else (margin.enough + margin.too_little) // 2
        match inquiry.status(loosened(plant, margin.span, amount), SHARE):
            case Status.FEASIBLE:
                margin.enough = _least_for_latest_plan(plant, margin.span, amount, inquiry)
            case Status.INFEASIBLE:
                margin.too_little = amount
            case _:
                return
        is_hair = not is_hair


def _loosening(plant: Plant, margin: _Margin, sort: Sort) -> str:
    span, amount = margin.span, margin.enough
    less = "" if amount - margin.too_little == 1 else " Less may do; time ran out."
    if pool := pool_at(plant, span):
        people, total = counted(amount, "operator"), len(pool.members) + amount
        return f"Add {people} to {pool.name} ({_place(span)}), making {total}.{less}"
    new = limit_at(plant, span).seconds + amount
    if sort is Sort.LONGEST_WAIT:
        return f"Lengthen {_quoted(span)} by {duration(amount)}, to {duration(new)}.{less}"
    by = f"{duration(amount)}{' of working time' * bool(plant.calendar.shifts)}"
    return f"Move {_quoted(span)} later by {by}, to {end_time(plant.calendar, new)}.{less}"


def _dropping(span: Span, sort: Sort) -> str:
    if sort is Sort.HEAD_COUNT:
        return f"Staff {_quoted(span)} in full."
    return f"Drop {_quoted(span)}."


def _quoted(span: Span) -> str:
    return f"`{' '.join(span.text.split())}` ({_place(span)})"


def _place(span: Span) -> str:
    return f"{span.file}:{span.line}"
