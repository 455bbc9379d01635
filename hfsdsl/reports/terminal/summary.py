"""What `check` prints: the plant as it was understood."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from rich.console import Console

from hfsdsl.plant.calendar import DAY, Shift
from hfsdsl.plant.ir import Order, Plant, Pool
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.equipment import accepted, capacity, crew_size, stage_rules
from hfsdsl.reports.formatting.clock import WEEKDAYS, Clock, day_name
from hfsdsl.reports.formatting.text import counted, crew_names, duration, listed, mass
from hfsdsl.reports.terminal.screen import INDENT, Screen


def print_summary(plant: Plant, console: Console) -> None:
    screen = Screen(console)
    if plant.title:
        screen.paragraph(plant.title, "bold")
    counts = (
        counted(len(plant.stages), "stage"),
        counted(len(plant.units), "unit"),
        counted(len(plant.products), "product"),
        counted(len(plant.operators), "operator"),
        counted(len(plant.orders), "order"),
    )
    screen.paragraph(", ".join(counts))
    _stages(screen, plant)
    if plant.pools:
        screen.heading("Operators")
        screen.table(("", "", ""), map(_pool, plant.pools.values()))
    screen.heading("Time")
    screen.table(("", ""), _calendar(plant))
    if plant.orders:
        screen.heading("Demand")
        screen.table(("", "", "", ""), _demand(plant))
    screen.heading("Objective")
    screen.paragraph(f"minimize {' then '.join(wording.level_names(plant))}", indent=INDENT)
    for requirement in plant.requirements:
        screen.paragraph(" ".join(requirement.span.text.split()), indent=INDENT)
    screen.show()


def _stages(screen: Screen, plant: Plant) -> None:
    for stage in plant.stages:
        screen.heading(f"Stage {stage.name}", "; ".join(stage_rules(stage)))
        rows = (
            (
                unit.name,
                accepted(plant, unit),
                capacity(unit),
                crew_size(unit),
                f"up to {duration(unit.setups.longest)}" if unit.setups.longest else "",
                ", ".join(name for name in plant.units if name in (unit.feeds or ())),
            )
            for unit in (plant.units[name] for name in stage.units)
        )
        header = ("Unit", "Products", "Capacity", "Crew", "Setup", "Feeds")
        screen.table(header, rows, right=["Capacity"])


def _pool(pool: Pool) -> tuple[str, ...]:
    size = f"{len(pool.members):,}" + (", balanced" if pool.balanced else "")
    return pool.name, size, crew_names(pool.members)


def _calendar(plant: Plant) -> Iterator[tuple[str, str]]:
    calendar = plant.calendar
    if calendar.origin is None:
        yield "Start", "no date is given, so times are in minutes"
    else:
        yield "Start", Clock(calendar).end(0, year=True)
    if not calendar.shifts:
        yield "Shifts", "none: the plant never stops"
    for shift in calendar.shifts:
        yield f"Shift {shift.name}".strip(), _shift(shift)
    if calendar.closed:
        yield "Closed", listed([_days(*closure) for closure in calendar.closed], 10)


def _shift(shift: Shift) -> str:
    days = " ".join(WEEKDAYS[day] for day in sorted(shift.weekdays))
    hours = "-".join(_hour(second) for second in (shift.periods[0][0], shift.periods[-1][1]))
    parts = [f"{'daily' if len(shift.weekdays) == 7 else days} {hours}"]
    if breaks := len(shift.periods) - 1:
        parts.append(counted(breaks, "break"))
    parts.append(f"{duration(shift.length)} of work")
    parts += [f"{len(names)} of {pool}" for pool, names in shift.staffed.items()]
    return ", ".join(parts)


def _hour(second: int) -> str:
    hours, minutes = divmod((second if second == DAY else second % DAY) // 60, 60)
    return f"{hours:02}:{minutes:02}"


def _days(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _demand(plant: Plant) -> Iterator[tuple[str, ...]]:
    blocks: dict[date | None, list[Order]] = defaultdict(list)
    for order in plant.orders:
        blocks[order.block].append(order)
    for block in sorted(blocks, key=lambda block: block or date.min):
        orders = blocks[block]
        kg = sum((order.amount for order in orders if order.amount), Fraction(0))
        batches = sum(order.batches or 0 for order in orders)
        amounts = [mass(kg or None), counted(batches, "batch") if batches else ""]
        lines = sum(len(order.lines) or 1 for order in orders)
        yield (
            day_name(block, year=True) if block else "",
            counted(len(orders), "order"),
            " and ".join(filter(None, amounts)),
            f"merged from {lines:,} lines" if lines > len(orders) else "",
        )
