"""Changes that give an infeasible plant a plan. Each is proven by a plan that was found."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import dataclass

from hfsdsl.planning.infeasibility.oracle import FeasibilityOracle
from hfsdsl.planning.infeasibility.relaxations import (
    Sort,
    candidates,
    loosened,
    pool_at,
    relaxed,
    shortage,
    tightest,
)
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Hold, Plant
from hfsdsl.plant.schedule import Status
from hfsdsl.plant.source import Span
from hfsdsl.verify.wording import counted, duration, end_time, period

MOST_REMEDIES = 6
SHARE = 0.25  # of the time left, for one question
MEASURABLE = (Sort.CLOSING, Sort.LONGEST_WAIT, Sort.POOL_SIZE)


@dataclass
class _Margin:
    """How far to loosen some statements, in seconds or people."""

    spans: Set[Span]
    enough: int
    too_little: int = 0

    @property
    def doubt(self) -> str:
        return "" if self.enough - self.too_little == 1 else " Less may do; time ran out."


def remedies(plant: Plant, core: Mapping[Span, Sort], oracle: FeasibilityOracle) -> list[str]:
    """They hold for the whole plant, which may have more conflicts than this one."""
    margins: dict[Span, _Margin] = {}
    droppable: list[Span] = []
    useless = 0
    for span in sorted(core, key=lambda span: core[span].value):
        if len(margins) + len(droppable) == MOST_REMEDIES or oracle.is_over:
            break
        status = oracle.status(relaxed(plant, {span}), SHARE)
        useless += status is Status.INFEASIBLE
        if status is Status.FEASIBLE and core[span] in MEASURABLE:
            margins[span] = _first_margin(plant, {span}, oracle)
        elif status is Status.FEASIBLE:
            droppable.append(span)
    if core and useless == len(core):
        return [
            "Lifting just one of them is not enough: the plant has another conflict too.",
            *(_all_later(plant, oracle) if Sort.CLOSING in core.values() else ()),
        ]
    for margin in margins.values():
        _narrow(plant, margin, oracle)
    return [
        *(_loosening(plant, span, core[span], margin) for span, margin in margins.items()),
        *(_dropping(span, core[span]) for span in droppable),
    ]


def kept_work_involved(
    plant: Plant, core: Collection[Span], frozen_work: FrozenWork | None
) -> Iterator[str]:
    """Names each batch under way that a statement of the conflict bears on."""
    for batch in frozen_work.under_way if frozen_work else ():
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


def _all_later(plant: Plant, oracle: FeasibilityOracle) -> Iterator[str]:
    closings = {span for span, sort in candidates(plant).items() if sort is Sort.CLOSING}
    if len(closings) > 1 and oracle.status(relaxed(plant, closings), SHARE) is Status.FEASIBLE:
        margin = _first_margin(plant, closings, oracle)
        _narrow(plant, margin, oracle)
        by = _working_time(plant, margin.enough)
        yield f"Move every `deadline` and `until` later by {by}.{margin.doubt}"


def _first_margin(plant: Plant, spans: Set[Span], oracle: FeasibilityOracle) -> _Margin:
    """From the plan just found, for which the statements were lifted."""
    if pool := pool_at(plant, min(spans)):
        ample = shortage(plant, pool)
    else:
        steps = [step for batch in oracle.plan for step in batch.steps]
        first = min([0, tightest(plant, spans), *(step.start for step in steps)])
        last = max([0, *(step.release for step in steps)])
        ample = plant.calendar.start_clock(last) - plant.calendar.start_clock(first - 1)
    return _Margin(spans, _least_for_latest_plan(plant, spans, ample, oracle))


def _least_for_latest_plan(
    plant: Plant, spans: Set[Span], enough: int, oracle: FeasibilityOracle
) -> int:
    def will_do(amount: int) -> bool:
        return not oracle.is_over and oracle.holds(loosened(plant, spans, amount), oracle.plan)

    return bisect_left(range(enough), True, key=will_do)


def _narrow(plant: Plant, margin: _Margin, oracle: FeasibilityOracle) -> None:
    """Halves the doubt, and in turn tries a hair less: a plan found is often the best already."""
    is_hair = True
    while margin.enough - margin.too_little > 1:
        amount = margin.enough - 1 if is_hair else (margin.enough + margin.too_little) // 2
        match oracle.status(loosened(plant, margin.spans, amount), SHARE):
            case Status.FEASIBLE:
                margin.enough = _least_for_latest_plan(plant, margin.spans, amount, oracle)
            case Status.INFEASIBLE:
                margin.too_little = amount
            case _:
                return
        is_hair = not is_hair


def _loosening(plant: Plant, span: Span, sort: Sort, margin: _Margin) -> str:
    amount = margin.enough
    if pool := pool_at(plant, span):
        people, total = counted(amount, "operator"), len(pool.members) + amount
        return f"Add {people} to {pool.name} ({_place(span)}), making {total}.{margin.doubt}"
    new = tightest(plant, {span}) + amount
    if sort is Sort.LONGEST_WAIT:
        return f"Lengthen {_quoted(span)} by {duration(amount)}, to {duration(new)}.{margin.doubt}"
    by, to = _working_time(plant, amount), end_time(plant.calendar, new)
    return f"Move {_quoted(span)} later by {by}, to {to}.{margin.doubt}"


def _working_time(plant: Plant, seconds: int) -> str:
    return duration(seconds) + (" of working time" if plant.calendar.shifts else "")


def _dropping(span: Span, sort: Sort) -> str:
    if sort is Sort.HEAD_COUNT:
        return f"Staff {_quoted(span)} in full."
    return f"Drop {_quoted(span)}."


def _quoted(span: Span) -> str:
    return f"`{' '.join(span.text.split())}` ({_place(span)})"


def _place(span: Span) -> str:
    return f"{span.file}:{span.line}"
