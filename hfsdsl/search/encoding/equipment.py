"""A plant's calendar and units, as records for the kernels."""

from datetime import datetime, time
from itertools import accumulate

from hfsdsl.plant import ir
from hfsdsl.plant.calendar import DAY
from hfsdsl.plant.problem import Problem
from hfsdsl.search.kernels.clock import Clock, end_mark
from hfsdsl.search.kernels.shop import (
    FREES,
    HOLDS_TO_END,
    HOLDS_TO_START,
    NEVER,
    NOTHING,
    Pool,
    Setups,
    Unit,
)

HOLDS = {
    ir.Hold.NONE: FREES,
    ir.Hold.UNTIL_NEXT_STARTS: HOLDS_TO_START,
    ir.Hold.UNTIL_NEXT_ENDS: HOLDS_TO_END,
}
# Closed days this long after the last order may start are left to the checker.
FORESIGHT_WEEKS = 520


def clock_of(problem: Problem) -> Clock:
    plant = problem.plant
    calendar = plant.calendar
    is_read = any(shift.staffed for shift in calendar.shifts) or any(
        stage.within_shift or stage.wait_at_least or stage.wait_at_most for stage in plant.stages
    )
    clock = Clock([], [], [], [], calendar.week, NEVER)
    if not (calendar.shifts and is_read):
        return clock
    clock.longest_shift = max(shift.length for shift in calendar.shifts)
    latest = max([problem.now, *(lot.order.earliest for lot in problem.lots)])
    closures = (calendar.working_at(datetime.combine(last, time())) for _, last in calendar.closed)
    regular = max([0, *(at for at in closures if at < latest + FORESIGHT_WEEKS * calendar.week)])
    for worked in calendar.worked_shifts(0, regular + 2 * calendar.week + DAY):
        start = worked.start
        for first, last in worked.shift.periods:
            if start + last - first > 0:
                clock.starts.append(max(start, 0))
                clock.shift_ends.append(worked.end)
                clock.shifts.append(calendar.shifts.index(worked.shift))
            start += last - first
    clock.starts.append(clock.shift_ends[-1])
    clock.clocks += map(calendar.start_clock, clock.starts)
    return clock


def units_of(problem: Problem, products: dict[str, int], pools: dict[str, Pool]) -> dict[str, Unit]:
    plant, nobody = problem.plant, Pool([], is_round_robin=False)
    tables: dict[int, Setups] = {}
    units = {}
    for index, (name, unit) in enumerate(plant.units.items()):
        state, stage = problem.unit_state(name), plant.stage_of(name)
        if id(unit.setups) not in tables:
            tables[id(unit.setups)] = _setups(unit.setups, list(products))
        crew, setup_crew = unit.crew, unit.setup_crew
        down = sorted((end_mark(w.closing.latest_start, w.start), w.end) for w in unit.down)
        units[name] = Unit(
            index=index,
            stage=plant.stage_index[unit.stage],
            hold=HOLDS[stage.hold],
            within_shift=bool(stage.within_shift and plant.calendar.shifts),
            setups=tables[id(unit.setups)],
            pool=pools[crew.pool] if crew else nobody,
            fewest=crew.fewest if crew else 0,
            most=max(min(crew.most, len(plant.pools[crew.pool].members)), crew.fewest)
            if crew
            else 0,
            setup_pool=pools[setup_crew.pool] if setup_crew else nobody,
            setup_heads=setup_crew.fewest if setup_crew else 0,
            opens=state.free,
            closes=unit.available_until.seconds if unit.available_until else NEVER,
            latest_start=unit.available_until.latest_start if unit.available_until else NEVER,
            down_starts=[mark for mark, _ in down],
            down_ends=list(accumulate((end for _, end in down), max)),
            product=products[state.last] if state.last else NOTHING,
            prepared=products.get(state.prepared[0], NOTHING) if state.prepared else NOTHING,
            prepared_from=state.prepared[1].start if state.prepared else 0,
            prepared_at=state.prepared[1].end if state.prepared else 0,
        )
    return units


def _setups(setups: ir.Setups, products: list[str]) -> Setups:
    if not setups.longest:
        return Setups([], [], [], [])
    rows = _numbered([setups.row.get(product, -1) for product in products])
    columns = _numbered([setups.column.get(product, -1) for product in products])
    return Setups(
        row=[rows[setups.row.get(product, -1)] * len(columns) for product in products],
        column=[columns[setups.column.get(product, -1)] for product in products],
        cells=[setups.cells.get((row, column), 0) for row in rows for column in columns],
        repeat=[setups.repeat.get(product, 0) for product in products],
    )


def _numbered(keys: list[int]) -> dict[int, int]:
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}
