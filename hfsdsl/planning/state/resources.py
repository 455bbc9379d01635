"""The state in which some work leaves the units and the operators."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.clock_times import is_held_for_next
from hfsdsl.plant.concepts.duties import STAFFING_DEPENDS_ON_TIMES, crew_size, duties_of
from hfsdsl.plant.concepts.stock import ledgers, with_releases_settled
from hfsdsl.plant.ir import Limit, Plant, Receipt, Unit
from hfsdsl.plant.measure import setup_seconds
from hfsdsl.plant.problem import Problem, UnitState
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from hfsdsl.plant.source import Span
from hfsdsl.plant.unit_sequence import unit_sequence
from hfsdsl.verify.review import Review, Stay


@dataclass(frozen=True)
class State:
    """When each unit and operator is free, and what each unit has held since it was cleaned."""

    units: Mapping[str, UnitState] = field(default_factory=dict)
    operators: Mapping[str, int] = field(default_factory=dict)

    @staticmethod
    def before(problem: Problem) -> "State":
        return State(problem.unit_states, problem.operators_free)

    def after(self, plant: Plant, plan: Plan) -> "State":
        units, operators = dict(self.units), dict(self.operators)
        review = Review(plant, plan, None)
        for unit, stays in review.units_in_use():
            before = units.get(unit.name, UnitState(last=unit.last))
            stays = unit_sequence(unit.setups, before.last, stays)
            free = max(before.free, *(stay.release for stay in stays))
            units[unit.name] = UnitState(free, stays[-1].product, used=_use(plant, before, stays))
        # Otherwise people have gaps between their duties, which `Problem.booked` lists.
        if plant.features.isdisjoint(STAFFING_DEPENDS_ON_TIMES):
            for step in (step for batch in plan for step in batch.steps):
                _occupy(operators, step)
                if step.setup:
                    _occupy(operators, step.setup)
        return State(units, operators)


def state_now(plant: Plant, frozen_work: FrozenWork) -> State:
    """The state at the moment of a replan, with the setups that have begun."""
    # A batch that is held until drawn keeps its unit for as long as new steps draw from it, too.
    done = with_releases_settled(plant, frozen_work.done, frozen_work.under_way, frozen_work.now)
    state = State().after(plant, done + frozen_work.under_way)
    units, operators = dict(state.units), dict(state.operators)
    for name, end in _drawn_until(plant, frozen_work):
        before = units.get(name, UnitState(last=plant.units[name].last))
        units[name] = replace(before, free=max(before.free, end))
    latest = (batch.steps[-1] for batch in frozen_work.under_way)
    held = {s.unit for s in latest if s.unit in plant.units and is_held_for_next(plant, s)}
    for batch, step, setup in _setups_begun(plant, frozen_work):
        before = units.get(step.unit, UnitState(last=plant.units[step.unit].last))
        if step.unit not in held and (before.free <= max(setup.start, frozen_work.now)):
            units[step.unit] = replace(before, prepared=(batch.product, setup))
            _occupy(operators, setup)
    return State(units | {name: UnitState(used=units[name].used) for name in held}, operators)


def _drawn_until(plant: Plant, frozen_work: FrozenWork) -> Iterator[tuple[str, int]]:
    """Units with stock in them at the start, and the end of each begun step that drew on it."""
    for ledger in ledgers(plant, frozen_work.begun, frozen_work.now).values():
        for draw in ledger.draws:
            sources = (supply.source for supply, _ in draw.takes)
            yield from (
                (s.unit, draw.step.end) for s in sources if isinstance(s, Receipt) and s.unit
            )


def inheriting(problem: Problem) -> Plant:
    """The plant with the problem's state written into it, so that a round can be checked alone."""
    plant = problem.plant
    units, operators = dict(plant.units), dict(plant.operators)
    for name, state in problem.unit_states.items():
        opens = Limit(problem.unit_state(name).free, units[name].span)
        units[name] = replace(units[name], last=state.last, available_from=opens)
    for name in problem.operators_free.keys() & operators.keys():
        comes = Limit(problem.operator_from(name), Span("the earlier work"))
        operators[name] = replace(operators[name], available_from=comes)
    return replace(plant, units=units, operators=operators)


def _use(plant: Plant, before: UnitState, stays: Sequence[Stay]) -> tuple[int, ...]:
    """Of a unit since its last clean, for each of its rules."""
    unit = plant.units[stays[0].step.unit]
    used = list(before.used or [0] * len(unit.cleaning))
    for stay in stays if unit.cleaning else ():
        step, formula = stay.step, unit.time.get(stay.product)
        time = (
            formula.seconds(stay.batch.amount, crew_size(step))
            if formula
            else step.end - step.start
        )
        for place, rule in enumerate(unit.cleaning):
            is_cleaned = step.setup and setup_seconds(plant, step) >= rule.seconds
            used[place] = (0 if is_cleaned else used[place]) + rule.use(time)
    return tuple(used)


def _occupy(operators: dict[str, int], work: Step | Setup) -> None:
    for name in work.crew:
        operators[name] = max(operators.get(name, 0), work.end)


def _setups_begun(plant: Plant, frozen_work: FrozenWork) -> Iterator[tuple[Batch, Step, Setup]]:
    begun = {(batch.name, step.stage) for batch in frozen_work.begun for step in batch.steps}
    for batch in frozen_work.old:
        for step in batch.steps:
            setup, unit = step.setup, plant.units.get(step.unit)
            has_begun = setup and setup.start < min(frozen_work.now, setup.end)
            has_begun = has_begun and (batch.name, step.stage) not in begun
            if setup and unit and has_begun and _can_finish(plant, unit, setup, frozen_work.now):
                yield batch, step, setup


def _can_finish(plant: Plant, unit: Unit, setup: Setup, now: int) -> bool:
    if setup.end <= now:
        return True
    availability, pool = plant.availability, unit.setup_crew.pool if unit.setup_crew else ""
    down = availability.forbidden(unit.name, now, setup.end)
    if any(window.start < setup.end and now < window.end for window in down):
        return False
    hours = availability.on(unit.name).setup
    return not availability.pauses(unit.name).between(now, setup.end) and all(
        duty.operator in plant.operators
        and not hours.without(availability.presence(pool, duty.operator)).between(
            max(duty.start, now), duty.end
        )
        for duty in duties_of(setup)
    )
