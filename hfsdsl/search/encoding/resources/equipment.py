"""A plant's units, as records for the kernels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hfsdsl.plant import ir
from hfsdsl.plant.problem import Problem
from hfsdsl.search.encoding.resources.calendars import HoursBuilder
from hfsdsl.search.encoding.resources.teams import Staff
from hfsdsl.search.kernels.records.resources import Activity, Cleaning, Setups
from hfsdsl.search.kernels.records.shop import (
    FREES,
    HOLDS_TO_END,
    HOLDS_TO_START,
    NEVER,
    NOTHING,
    Unit,
)

HOLDS = {ir.Hold.UNTIL_NEXT_STARTS: HOLDS_TO_START, ir.Hold.UNTIL_NEXT_ENDS: HOLDS_TO_END}


@dataclass(frozen=True)
class UnitBuilder:
    """Makes the record of each unit. Units with the same setups share their tables."""

    problem: Problem
    products: Mapping[str, int]
    staff: Staff
    tables: HoursBuilder
    _setups: dict[int, tuple[Setups, Setups]] = field(default_factory=dict)

    def units(self) -> dict[str, Unit]:
        units = self.problem.plant.units
        return {name: self._unit(index, unit) for index, (name, unit) in enumerate(units.items())}

    def _unit(self, index: int, unit: ir.Unit) -> Unit:
        plant, products, crew = self.problem.plant, self.products, unit.crew
        state, stage = self.problem.unit_state(unit.name), plant.stage_of(unit.name)
        windows = sum(
            1 + (window.end - window.start) // plant.calendar.week for window in unit.down
        )
        windows += sum(len(window.weekdays) for window in unit.weekly_down)
        work, setup = self._work(unit, windows), self._setup(unit, windows)
        setups, forbidden = self._setup_tables(unit.setups)
        product, begun = state.prepared or ("", None)
        setup_hours = plant.availability.on(unit.name).setup
        is_whole = work.opens.is_whole and setup.runs.is_whole and not (work.shifts or windows)
        return Unit(
            index=index,
            stage=plant.stage_index[unit.stage],
            hold=HOLDS.get(stage.hold, HOLDS_TO_START if stage.transfer else FREES),
            work=work,
            setup=setup,
            setups=setups,
            forbidden_setups=forbidden,
            cleaning=[
                Cleaning(rule.seconds, rule.most_use, rule.counts_steps, used)
                for rule, used in zip(
                    unit.cleaning, state.used or [0] * len(unit.cleaning), strict=True
                )
            ],
            fewest=crew.fewest if crew else 0,
            most=max(min(crew.most, len(plant.pools[crew.pool].members)), crew.fewest)
            if crew
            else 0,
            seats=max((len(each.pool.seats) for each in work.crews + setup.crews), default=0),
            opens=state.free,
            closes=unit.available_until.seconds if unit.available_until else NEVER,
            latest_start=unit.available_until.latest_start if unit.available_until else NEVER,
            down=self.tables.on_clock(plant.availability.downtime(unit.name)),
            windows=windows,
            product=products[state.last] if state.last else NOTHING,
            prepared=products.get(product, NOTHING),
            prepared_length=setup_hours.between(begun.start, begun.end) if begun else 0,
            prepared_at=begun.end if begun else 0,
            is_plain=is_whole and not (unit.cleaning or forbidden.cells),
            is_reserved=windows > 0,
            holds_stock=stage.hold_until_drawn is not None,
        )

    def _work(self, unit: ir.Unit, windows: int) -> Activity:
        plant = self.problem.plant
        hours = plant.availability.on(unit.name)
        opens, runs = map(self.tables.in_working_time, (hours.opens, hours.runs))
        crews = [
            self.staff.crew(rule, runs, line, is_setup=False)
            for line, rule in enumerate(unit.crews)
        ]
        if plant.stage_of(unit.name).within_shift and plant.availability.has_shifts(unit.name):
            longest = max(
                shift.periods[-1][1] - shift.periods[0][0] if unit.unattended else shift.length
                for shift in plant.calendar.shifts_of(unit.works)
            )
            return Activity(opens, runs, crews, self.tables.shifts(unit.works), longest, False)
        return Activity(opens, runs, crews, [], NEVER, opens.is_whole and not (crews or windows))

    def _setup(self, unit: ir.Unit, windows: int) -> Activity:
        hours = self.tables.in_working_time(self.problem.plant.availability.on(unit.name).setup)
        rule = unit.setup_crew
        crews = [self.staff.crew(rule, hours, 0, is_setup=True)] if rule else []
        return Activity(hours, hours, crews, [], NEVER, hours.is_whole and not (crews or windows))

    def _setup_tables(self, setups: ir.Setups) -> tuple[Setups, Setups]:
        """The times, and the changes that are forbidden."""
        if id(setups) not in self._setups:
            cells = dict.fromkeys(setups.forbidden_cells, 1)
            repeats = dict.fromkeys(setups.forbidden_repeats, 1)
            forbidden = ir.Setups(setups.row, setups.column, cells, repeats)
            products = list(self.products)
            self._setups[id(setups)] = _table(setups, products), _table(forbidden, products)
        return self._setups[id(setups)]


def _table(setups: ir.Setups, products: Sequence[str]) -> Setups:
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
