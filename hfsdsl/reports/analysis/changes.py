"""How a replan differs from the plan that it replaces, in plain words."""

from collections.abc import Iterator

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Changes, Setup, Step
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis.work_lists import outcome
from hfsdsl.reports.formatting.amounts import batch_amount
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration, first_few

Row = tuple[str, Batch, str]  # the kind of change, the batch, and the details


def change_rows(plant: Plant, changes: Changes) -> list[Row]:
    """Each batch that moved, was reported on, is new or was dropped. Crews alone do not count."""
    rows = [
        ("moved" if _moves(old, new) else "changed", new, "; ".join(words))
        for old, new in changes.moved
        if (words := list(_differences(plant, old, new)))
    ]
    for kind, batches in (("new", changes.new), ("dropped", changes.dropped)):
        rows += [(kind, batch, _placement(plant.calendar, batch)) for batch in batches]
    return rows


def change_counts(rows: list[Row]) -> str:
    kinds = [kind for kind, _, _ in rows]
    shown = ("moved", *["changed"] * ("changed" in kinds), "new", "dropped")
    return ", ".join(f"{kinds.count(kind):,} {kind}" for kind in shown)


def crew_changes(plant: Plant, changes: Changes, names: Names) -> str:
    """One sentence on the batches that differ in nothing but their crews; empty without any."""
    batches = [
        names.batch(new)
        for old, new in changes.moved
        if _crews(old) != _crews(new) and not any(_differences(plant, old, new))
    ]
    if not batches:
        return ""
    return f"Only the crew changes for {counted(len(batches), 'batch')}: {first_few(batches, 3)}."


def route(batch: Batch) -> str:
    return " > ".join(step.unit for step in batch.steps)


def _differences(plant: Plant, old: Batch, new: Batch) -> Iterator[str]:
    if (news := outcome(plant, new)) and news != outcome(plant, old):
        yield news
    if new.is_scrapped:
        return
    if old.amount != new.amount:
        was, amount = (batch_amount(plant, batch) or "no amount" for batch in (old, new))
        yield f"{amount} in place of {was}"
    if set(old.orders) != set(new.orders):
        yield f"serves {first_few(new.orders, 3)}"
    elif len(new.serves) > 1 and dict(old.serves) != dict(new.serves):
        yield f"other amounts for {first_few(new.orders, 3)}"
    if _moves(old, new):
        yield from list(_movement(plant.calendar, old, new)) or _small_changes(old, new)


def _moves(old: Batch, new: Batch) -> bool:
    return list(map(_place, old.steps)) != list(map(_place, new.steps))


def _place(step: Step) -> Step:
    """A step without its people, its release, and what was reported of it."""
    setup = step.setup and Setup(step.setup.start, step.setup.end)
    return Step(step.stage, step.unit, step.start, step.end, release=0, setup=setup)


def _crews(batch: Batch) -> list[set[str]]:
    return [set(work.crew) for step in batch.steps for work in (step, step.setup) if work]


def _movement(calendar: Calendar, old: Batch, new: Batch) -> Iterator[str]:
    if route(old) != route(new):
        yield f"on {route(new)} in place of {route(old)}"
    pairs = zip(("starts", "ends"), _span(calendar, old), _span(calendar, new), strict=True)
    for verb, before, after in pairs:
        if before != after:
            direction = "later" if after > before else "earlier"
            yield f"{verb} {duration(abs(after - before))} {direction}"


def _small_changes(old: Batch, new: Batch) -> list[str]:
    pairs = zip(old.steps, new.steps, strict=True)
    units = [b.unit for a, b in pairs if (a.start, a.end) != (b.start, b.end)]
    return [f"another time on {', '.join(units)}" if units else "other setup times"]


def _span(calendar: Calendar, batch: Batch) -> tuple[int, int]:
    return batch.steps[0].start_clock(calendar), batch.steps[-1].end_clock(calendar)


def _placement(calendar: Calendar, batch: Batch) -> str:
    return f"{Clock(calendar).between(*_span(calendar, batch))} on {route(batch)}"
