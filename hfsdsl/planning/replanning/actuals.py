"""Writes what really happened into a saved plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from hfsdsl.planning.infeasibility.prechecks.start_times import Covered
from hfsdsl.planning.replanning.held_stock import StepName, with_stock_held
from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.clock_times import is_held_for_next
from hfsdsl.plant.concepts.duties import crew_size, duties_of, staffed, vacancies
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Part, Plant
from hfsdsl.plant.ir.actuals import Actual, StepStatus
from hfsdsl.plant.schedule import Batch, Plan, Step
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.plant.wording import clock_time

MOST_DELAYS = 50  # of one step, from one stretch of its last crew's hours to the next


@dataclass(frozen=True)
class ActualPlan:
    """A plan as it really went, as far as that is known."""

    batches: Plan
    not_started: frozenset[StepName] = frozenset()  # though planned to have, by now


def as_it_went(
    plant: Plant, plan: Plan, now: int, news: Sequence[Actual], lengths: Mapping[StepName, int]
) -> ActualPlan:
    """The plan with the news in it, and with running steps put back by pauses that are new.

    `lengths` are those of steps that stood still in the saved plan, without the standstills.
    Raises PlantError for news that cannot be true.
    """
    by_batch: dict[str, list[Actual]] = defaultdict(list)
    for each in news:
        by_batch[each.batch].append(each)
    errors = [error for batch in plan for error in _faults(plant, batch, by_batch[batch.name], now)]
    if errors:
        raise PlantError(errors)
    not_started: set[StepName] = set()
    batches = []
    for batch in plan:
        rows = by_batch[batch.name]
        by_stage = {row.stage: row for row in rows}
        steps = []
        for step in batch.steps:
            row, length = by_stage.get(step.stage), lengths.get((batch.name, step.stage))
            steps.append(_step(plant, step, row, length, now))
            if any(
                r.fate is StepStatus.NOT_STARTED and r.stage in (None, step.stage) for r in rows
            ):
                steps[-1] = replace(steps[-1], actual_start=None, actual_end=None)
                not_started.add((batch.name, step.stage))
            elif _is_paused_since_start(plant, steps[-1], now):
                not_started.add((batch.name, step.stage))
        if rows or tuple(steps) != batch.steps:
            batch = _with_outcome(plant, _in_line(plant, batch, steps), rows, now)
        batches.append(batch)
    actual = with_stock_held(plant, plan, tuple(batches), not_started, now)
    return ActualPlan(actual, frozenset(not_started))


def _faults(plant: Plant, batch: Batch, rows: Sequence[Actual], now: int) -> Iterator[Diagnostic]:
    calendar, steps = plant.calendar, {step.stage: step for step in batch.steps}
    started = {row.stage for row in rows if row.started is not None}
    begun = [s.has_begun(now) or s.stage in started for s in batch.steps]
    for place, row in enumerate(rows):
        step, what = steps.get(row.stage or ""), f"{batch.name} in {row.stage or 'every stage'}"
        start = step.start_clock(calendar) if step and row.started is None else row.started
        is_told = (
            row.started is not None or row.ended is not None or row.unit or row.amount is not None
        )
        upto = batch.steps.index(step) + 1 if step else 1
        if any(other.stage == row.stage for other in rows[:place]):
            message, hint = f"there is a row for {what} already", "join the two"
        elif row.fate is StepStatus.NOT_STARTED and is_told:
            message, hint = f"{what} has not started, yet this row says how it went", "clear one"
        elif row.started is not None and row.started > calendar.start_clock(now):
            message = (
                f"{what} cannot have started at {clock_time(calendar, row.started)}, after --now"
            )
            hint = "to fix a start that is yet to come, use `pin`"
        elif is_told and not all(begun[:upto] if row.amount is None or row.unit else begun[:1]):
            late = batch.steps[begun.index(False)]
            message = f"{batch.name} was not to start in {late.stage} before --now"
            hint = "say when it `started` there, or use `pin` for work that is yet to come"
        elif row.fate is StepStatus.SCRAPPED and not begun[0]:
            message, hint = (
                f"{batch.name} has not begun, so it cannot be scrapped",
                "say when it `started`",
            )
        elif start is not None and row.ended is not None and row.ended < start:
            message = (
                f"{what} cannot have ended before it started, at {clock_time(calendar, start)}"
            )
            hint = "correct `started` or `ended`"
        else:
            continue
        yield Diagnostic("actuals", message, row.span, hint)


def _step(plant: Plant, step: Step, row: Actual | None, length: int | None, now: int) -> Step:
    calendar, availability = plant.calendar, plant.availability
    length = step.end - step.start if length is None else length
    new = step
    if row and row.unit:
        new = replace(new, unit=row.unit, setup=None)
    runs = availability.on(new.unit).runs
    if row and row.started is not None:
        new = replace(new, start=calendar.working(row.started), actual_start=row.started)
        # Overtime goes on until the step is over, or its hours begin.
        overtime = min(calendar.start_clock(runs.first_open(new.start)) - row.started, length)
        if new.setup and new.setup.end > new.start:
            new = replace(new, setup=None)
        if overtime == length:
            ended = row.started + length
            new = replace(new, end=calendar.working(ended), actual_end=ended)
        elif step.actual_end is None or step.actual_end < row.started:
            new = replace(new, end=runs.end_of(new.start, length - overtime), actual_end=None)
    elif step.has_begun(now) and _has_pauses(plant, new):
        paused = availability.pauses(new.unit).between(step.start, step.end)
        lost = min(length - runs.between(step.start, step.end), paused)
        if lost > 0 and (end := runs.end_of(step.end, lost)) > now:
            new = replace(new, end=end, actual_end=None)
    if row and row.ended is not None:
        new = replace(new, end=calendar.working(row.ended), actual_end=row.ended)
    elif new.end != step.end and new.end > now and new.unit in plant.units:
        new = _awaiting_last_crew(plant, new)
    return _restaffed(plant, step, new)


def _awaiting_last_crew(plant: Plant, step: Step) -> Step:
    """A step whose end has moved goes on until those who are to finish it are there."""
    unit, runs = plant.units[step.unit], plant.availability.on(step.unit).runs
    crews = [crew for crew in unit.crews if crew.part is Part.LAST]
    end = step.end
    for _ in range(MOST_DELAYS):
        rules = (Covered(plant.availability, runs, crew, crew.fewest) for crew in crews)
        start = max([step.start, *(rule.next_start(step.start, end) for rule in rules)])
        if start == step.start:
            return step if end == step.end else replace(step, end=end, actual_end=None)
        if start >= NEVER or (end := runs.end_of(start, runs.between(step.start, end))) >= NEVER:
            break
    return step


def _restaffed(plant: Plant, old: Step, new: Step) -> Step:
    """The same people in the same places, at the step's new times."""
    unit = plant.units.get(old.unit)
    if not (old.duties and unit) or (old.start, old.end) == (new.start, new.end):
        return new
    runs = plant.availability.on(new.unit).runs
    places = {d.line: d for d in vacancies(unit.crews, crew_size(old), runs, new.start, new.end)}
    duties = []
    for duty in (duty for duty in duties_of(old) if duty.line in places):
        line, place = [d for d in old.duties if d.line == duty.line], places[duty.line]
        start = (
            place.start
            if duty.start == min(d.start for d in line)
            else max(duty.start, place.start)
        )
        end = place.end if duty.end == max(d.end for d in line) else min(duty.end, place.end)
        duties += [replace(duty, start=start, end=end)] * (start < end or place.start == place.end)
    crew, listed = staffed(duties, new.start, new.end)
    return replace(new, crew=crew, duties=listed)


def _has_pauses(plant: Plant, step: Step) -> bool:
    unit = plant.units.get(step.unit)
    return unit is not None and bool(unit.pauses or unit.weekly_pauses)


def _is_paused_since_start(plant: Plant, step: Step, now: int) -> bool:
    if not _has_pauses(plant, step) or step.actual_start is not None or step.start >= now:
        return False
    return plant.availability.pauses(step.unit).between(step.start, now) == now - step.start


def _in_line(plant: Plant, batch: Batch, steps: list[Step]) -> Batch:
    """A step is over once the next is known to have started, and releases follow the new times."""
    for place, old in enumerate(batch.steps):
        step, later = steps[place], steps[place + 1] if place + 1 < len(steps) else None
        is_known = step.unit in plant.units
        rules = link(plant, batch.product, step.unit) if is_known else None
        must_be_over = later and later.actual_start is not None and not (rules and rules.overlap)
        if later and must_be_over and step.actual_end is None and step.end > later.start:
            cut = replace(step, start=min(step.start, later.start), end=later.start)
            step = _restaffed(plant, step, cut)
        release = step.end if old.release == old.end else max(old.release, step.end)
        if later and rules and is_held_for_next(plant, step):
            runs = plant.availability.on(later.unit).runs
            release = rules.release(batch.amount, step.end, (later.start, later.end), runs)
        steps[place] = replace(step, release=max(release, step.end))
    return replace(batch, steps=tuple(steps))


def _with_outcome(plant: Plant, batch: Batch, rows: Sequence[Actual], now: int) -> Batch:
    for row in (row for row in rows if row.amount is not None):
        left, serves = row.amount or Fraction(0), []
        for order, amount in batch.serves:  # the last to be served go short
            serves += [(order, min(amount, left))] * (left > 0)
            left -= min(amount, left)
        batch = replace(batch, actual_amount=row.amount, serves=tuple(serves))
    for row in (row for row in rows if row.fate is StepStatus.SCRAPPED):
        stages = [step.stage for step in batch.steps]
        upto = stages.index(row.stage) + 1 if row.stage in stages else len(stages)
        *earlier, last = (step for step in batch.steps[:upto] if step.has_begun(now))
        if last.end > now and (row.ended is None or row.stage != last.stage):
            last = _restaffed(plant, last, replace(last, end=max(now, last.start), actual_end=None))
        release = max(last.end, min(last.release, now))
        steps = (
            *(replace(s, release=min(s.release, release)) for s in earlier),
            replace(last, release=release),
        )
        batch = replace(batch, steps=steps, is_scrapped=True)
    return batch
