"""What `check` prints: the plant as it was understood."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from rich.console import Console

from hfsdsl.plant.calendar import OWN_SHIFTS, Shift
from hfsdsl.plant.ir import Operator, Order, Pin, Plant, Pool
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis import equipment, wording
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.clock import Clock, day_name, hour_name, weekday_names
from hfsdsl.reports.formatting.text import crew_names, duration, first_few
from hfsdsl.reports.terminal.material_rules import print_materials
from hfsdsl.reports.terminal.screen import INDENT, Screen

MOST_CLOSURES = 10


def print_summary(plant: Plant, console: Console) -> None:
    """Prints what was understood of a plant."""
    screen = Screen(console)
    if plant.title:
        screen.paragraph(plant.title, "bold")
    counts = (
        counted(len(plant.stages), "stage"),
        counted(len(plant.units), "unit"),
        counted(len(plant.products), "product"),
        *([counted(len(plant.materials), "material")] if plant.materials else []),
        counted(len(plant.operators), "operator"),
        counted(len(plant.orders), "order"),
    )
    screen.paragraph(", ".join(counts))
    _stages(screen, plant)
    if plant.pools:
        screen.heading("Operators")
        screen.table(("", "", ""), map(_pool, plant.pools.values()))
        screen.grouped({x.name: "; ".join(_hours(plant, x)) for x in plant.operators.values()})
    if plant.tools:
        screen.heading("Tools")
        screen.table(("", ""), ((each.name, f"{each.count:,}") for each in plant.tools.values()))
    print_materials(screen, plant)
    screen.heading("Time")
    screen.table(("", ""), _calendar(plant))
    if plant.orders:
        screen.heading("Demand")
        screen.table(("", "", "", ""), _demand(plant))
        screen.grouped({order.name: _after(order) for order in plant.orders})
    if plant.pins:
        screen.heading("Pins")
        screen.table(("", ""), (_pin(plant, pin) for pin in plant.pins))
    screen.heading("Objective")
    screen.paragraph(f"minimize {' then '.join(wording.level_names(plant))}", indent=INDENT)
    for requirement in plant.requirements:
        screen.paragraph(" ".join(requirement.span.text.split()), indent=INDENT)
    screen.show()


def _stages(screen: Screen, plant: Plant) -> None:
    for stage in plant.stages:
        screen.heading(f"Stage {stage.name}", "; ".join(equipment.stage_rules(stage)))
        rows = (
            (
                unit.name,
                equipment.accepted(plant, unit),
                equipment.capacity(plant, unit),
                equipment.crew_size(unit),
                f"up to {duration(unit.setups.longest)}" if unit.setups.longest else "",
                ", ".join(name for name in plant.units if name in (unit.feeds or ())),
            )
            for unit in (plant.units[name] for name in stage.units)
        )
        header = ("Unit", "Products", "Capacity", "Crew", "Setup", "Feeds")
        screen.table(header, rows, right=["Capacity"])
        rules = {name: equipment.unit_rules(plant, plant.units[name]) for name in stage.units}
        screen.grouped({name: "; ".join(each) for name, each in rules.items()})


def _pool(pool: Pool) -> tuple[str, ...]:
    rules = ", balanced" * bool(pool.balanced) + ", handover" * bool(pool.handover)
    return pool.name, f"{len(pool.members):,}{rules}", crew_names(pool.members)


def _hours(plant: Plant, operator: Operator) -> Iterator[str]:
    clock = Clock(plant.calendar)
    if operator.works != OWN_SHIFTS:
        yield equipment.works(operator.works)
    if operator.available_from:
        yield f"from {clock.start(operator.available_from.seconds)}"
    if operator.available_until:
        yield f"until {equipment.closing(clock, operator.available_until)}"
    yield from equipment.windows(clock, "off", operator.off)


def _calendar(plant: Plant) -> Iterator[tuple[str, str]]:
    calendar = plant.calendar
    if calendar.origin is None:
        yield "Start", "no date is given, so times are in minutes"
    else:
        yield "Start", Clock(calendar).end(0, year=True)
    if calendar.zone:
        yield "Time zone", calendar.zone
    others = [shift for shift in calendar.other_shifts if not shift.is_always]
    if not calendar.shifts:
        exception = ", but for those with `works`" if others else ""
        yield "Shifts", f"none: the plant never stops{exception}"
    for shift in calendar.shifts:
        yield f"Shift {shift.name}".strip(), _shift(shift)
    if calendar.closed:
        yield "Closed", _closures(calendar.closed)
    for name, closed in {shift.calendar: shift.closed for shift in others}.items():
        lines = [f"{x.name} {_shift(x)}".strip() for x in others if x.calendar == name]
        lines += [f"closed {_closures(closed)}"] if closed else []
        yield from (("" if row else f"Calendar {name}", text) for row, text in enumerate(lines))


def _shift(shift: Shift) -> str:
    days = _days(*shift.dates) if shift.dates else weekday_names(shift.weekdays, "daily")
    parts = [f"{days} {hour_name(shift.periods[0][0])}-{hour_name(shift.periods[-1][1])}"]
    if breaks := len(shift.periods) - 1:
        parts.append(counted(breaks, "break"))
    parts.append(f"{duration(shift.length)} of {'overtime' if shift.dates else 'work'}")
    parts += [f"{len(names)} of {pool}" for pool, names in shift.staffed.items()]
    return ", ".join(parts)


def _closures(closed: tuple[tuple[date, date], ...]) -> str:
    return first_few([_days(*closure) for closure in closed], MOST_CLOSURES)


def _days(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _demand(plant: Plant) -> Iterator[tuple[str, ...]]:
    blocks: dict[date | None, list[Order]] = defaultdict(list)
    for order in plant.orders:
        blocks[order.block].append(order)
    for block in sorted(blocks, key=lambda block: block or date.min):
        orders = blocks[block]
        total = amounts.totals((amounts.of_order(plant, order), order.amount) for order in orders)
        batches = sum(order.batches or 0 for order in orders)
        parts = [total, counted(batches, "batch") if batches else ""]
        lines = sum(len(order.lines) or 1 for order in orders)
        yield (
            day_name(block, year=True) if block else "",
            counted(len(orders), "order"),
            " and ".join(filter(None, parts)),
            f"merged from {lines:,} lines" if lines > len(orders) else "",
        )


def _after(order: Order) -> str:
    return f"after {', '.join(earlier.order for earlier in order.after)}" if order.after else ""


def _pin(plant: Plant, pin: Pin) -> tuple[str, str]:
    parts = [f"on {' or '.join(sorted(units))}" for units in pin.units.values()]
    parts += [] if pin.at is None else [f"at {Clock(plant.calendar).start(pin.at)}"]
    return pin.batch or pin.order, ", ".join(parts)
