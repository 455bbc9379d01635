"""The state in which some work leaves the units and the operators."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Hold, Limit, Plant, Unit
from hfsdsl.plant.problem import Problem, UnitState
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from hfsdsl.plant.source import Span
from hfsdsl.plant.unit_sequence import unit_sequence
from hfsdsl.verify.review import Review


@dataclass(frozen=True)
class State:
    units: Mapping[str, UnitState] = field(default_factory=dict)
    operators: Mapping[str, int] = field(default_factory=dict)

    @staticmethod
    def before(problem: Problem) -> "State":
        return State(problem.unit_states, problem.operators_free)

    def after(self, plant: Plant, plan: Plan) -> "State":
        units, operators = dict(self.units), dict(self.operators)
        for name, stays in Review(plant, plan, None).by_unit.items():
            if name in plant.units:
                unit = plant.units[name]
                before = units.get(name, UnitState(last=unit.last))
                last = unit_sequence(unit.setups, before.last, stays)[-1].product
                units[name] = UnitState(max(before.free, *(s.release for s in stays)), last)
        for work in (w for batch in plan for step in batch.steps for w in (step, step.setup) if w):
            _occupy(operators, work)
        return State(units, operators)


def state_now(plant: Plant, frozen_work: FrozenWork) -> State:
    state = State().after(plant, frozen_work.begun)
    units, operators = dict(state.units), dict(state.operators)
    held = {
        step.unit
        for step in (batch.steps[-1] for batch in frozen_work.under_way)
        if step.unit in plant.units and plant.stage_of(step.unit).hold is not Hold.NONE
    }
    for batch, step, setup in _setups_begun(plant, frozen_work):
        before = units.get(step.unit, UnitState(last=plant.units[step.unit].last))
        if step.unit not in held and (before.free <= max(setup.start, frozen_work.now)):
            units[step.unit] = replace(before, prepared=(batch.product, setup))
            _occupy(operators, setup)
    return State(units | dict.fromkeys(held, UnitState()), operators)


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


def _occupy(operators: dict[str, int], work: Step | Setup) -> None:
    for name in work.crew:
        operators[name] = max(operators.get(name, 0), work.end)


def _setups_begun(plant: Plant, frozen_work: FrozenWork) -> Iterator[tuple[Batch, Step, Setup]]:
    for batch in frozen_work.old:
        for step in batch.steps:
            setup, unit = step.setup, plant.units.get(step.unit)
            has_begun = (
                setup and setup.start < frozen_work.now <= step.start and setup.start < setup.end
            )
            if setup and unit and has_begun and _can_finish(plant, unit, setup, frozen_work.now):
                yield batch, step, setup


def _can_finish(plant: Plant, unit: Unit, setup: Setup, now: int) -> bool:
    if setup.end <= now:
        return True
    if any(window.start < setup.end and now < window.end for window in unit.down):
        return False
    crew = [plant.operators.get(name) for name in setup.crew]
    return all(
        person and not (person.available_until and person.available_until.seconds < setup.end)
        for person in crew
    )
