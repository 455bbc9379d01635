"""A stage's and a unit's rules in a few words, for the summary and the layout drawing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction

from hfsdsl.plant.calendar import OWN_SHIFTS, Works
from hfsdsl.plant.ir import Crew, Hold, Limit, Part, Plant, Stage, Unit, WeeklyWindow, Window
from hfsdsl.plant.wording import counted
from hfsdsl.reports.formatting.amounts import of_product
from hfsdsl.reports.formatting.clock import Clock, hour_name, weekday_names
from hfsdsl.reports.formatting.text import duration, first_few, number, percent

MOST_WINDOWS = 3


def stage_rules(stage: Stage) -> Iterator[str]:
    if stage.optional:
        yield "optional"
    if stage.hold is not Hold.NONE:
        yield f"hold {stage.hold.value}"
    if stage.hold_until_drawn:
        yield "hold until drawn"
    if stage.skip:
        yield f"skipped by {first_few(sorted(stage.skip), 2)}"
    if stage.wait_at_least:
        yield f"wait at least {_waits(stage.wait_at_least)}"
    if stage.wait_at_most:
        yield f"wait at most {_waits(stage.wait_at_most)}"
    if stage.within_shift:
        yield "within shift"
    if stage.transfer:
        fixed = sorted(time.seconds(None, 0) for time in stage.transfer.time.values())
        by_amount = any(time.per_amount for time in stage.transfer.time.values())
        parts = [_from_to(fixed)] if any(fixed) else []
        yield f"transfer {' plus '.join(parts + ['a time by amount'] * by_amount) or 'at once'}"
    if stage.overlap:
        yield f"overlap after {percent(stage.overlap.share)}"
    for need in stage.needs:
        until = f" until {need.until}" if need.until != stage.name else ""
        yield f"needs {need.count:,} of {need.tools}{until}"


def unit_rules(plant: Plant, unit: Unit) -> Iterator[str]:
    """All but its products, capacity, crews, setup times and pipes."""
    clock = Clock(plant.calendar)
    if unit.works != OWN_SHIFTS:
        yield works(unit.works)
    if unit.unattended:
        yield "unattended"
    if unit.available_from:
        yield f"available from {clock.start(unit.available_from.seconds)}"
    if unit.available_until:
        yield f"available until {closing(clock, unit.available_until)}"
    yield from windows(clock, "down", unit.down, unit.weekly_down)
    yield from windows(clock, "pause", unit.pauses, unit.weekly_pauses)
    if minimum := _amounts(plant, unit, unit.minimum):
        yield f"minimum {minimum}"
    if loads := _amounts(plant, unit, {name: t.load for name, t in unit.time.items() if t.load}):
        yield f"loads of {loads}"
    if unit.setup_crew:
        yield f"setup crew {_crew(unit.setup_crew)}"
    for rule in unit.cleaning:
        use = counted(rule.most_use, "batch") if rule.counts_steps else duration(rule.most_use)
        yield f"clean {duration(rule.seconds)} every {use}"
    bans = (*unit.setups.forbidden_cells.values(), *unit.setups.forbidden_repeats.values())
    yield from (" ".join(span.text.split()) for span in sorted(set(bans)))
    for onward, lag in unit.takes.items():
        yield f"{duration(lag.seconds)} on the way to {onward}"


def works(names: Works) -> str:
    named = sorted(name or "the plant's shifts" for name in names)
    return f"works {', '.join(named)}"


def closing(clock: Clock, limit: Limit) -> str:
    return clock.end(limit.seconds) if limit.pause_clock is None else clock.by(limit.pause_clock)


def windows(
    clock: Clock, word: str, dated: tuple[Window, ...], weekly: tuple[WeeklyWindow, ...] = ()
) -> Iterator[str]:
    if dated:
        yield f"{word} {first_few([_window(clock, each) for each in dated], MOST_WINDOWS)}"
    for each in weekly:
        hours = f"{hour_name(each.start)}-{hour_name(each.end)}"
        yield f"{word} every {weekday_names(each.weekdays, 'day')} {hours}"


def accepted(plant: Plant, unit: Unit) -> str:
    count = len(_products(plant, unit))
    return "all" if count == len(plant.products) else f"{count} of {len(plant.products)}"


def _products(plant: Plant, unit: Unit) -> list[str]:
    skip = plant.stage_of(unit.name).skip
    return [product for product in unit.time if product not in skip]


def capacity(plant: Plant, unit: Unit) -> str:
    text = _amounts(plant, unit, unit.capacity)
    if text and unit.fill:
        text += f", fill {number(unit.fill[0] * 100)}-{number(unit.fill[1] * 100)}%"
    return text


def crew_size(unit: Unit) -> str:
    return "; ".join(map(_crew, unit.crews))


def _crew(crew: Crew) -> str:
    size = str(crew.most) if crew.fewest == crew.most else f"{crew.fewest}-{crew.most}"
    part = "" if crew.part is Part.WHOLE else f" for {crew.part.value} {duration(crew.seconds)}"
    share = "" if crew.share == 1 else f" at {percent(crew.share)}"
    return f"{size} of {crew.pool}{part}{share}"


def _window(clock: Clock, window: Window) -> str:
    if window.start == window.end:
        return "outside working hours"
    return clock.stretch(window.start, window.end)


def _amounts(plant: Plant, unit: Unit, by_product: Mapping[str, Fraction]) -> str:
    """The range for the products that a unit accepts, in each of their measures."""
    values = defaultdict(list)
    for product in (product for product in _products(plant, unit) if product in by_product):
        shown = of_product(plant, product)
        values[shown.unit].append(by_product[product] * shown.factor)
    ranges = {name: dict.fromkeys((min(each), max(each))) for name, each in values.items()}
    return " or ".join(f"{'-'.join(map(number, ends))} {name}" for name, ends in ranges.items())


def _waits(limits: Mapping[str, Limit]) -> str:
    return _from_to([limit.seconds for limit in limits.values()])


def _from_to(seconds: list[int]) -> str:
    least, most = duration(min(seconds)), duration(max(seconds))
    return least if least == most else f"{least} to {most}"
