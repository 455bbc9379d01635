"""The coarsest steps of time and mass that lose no optimum. Models count in these."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.plant.ir import BASIC_RULES, Plant
from hfsdsl.plant.problem import Problem

SUPPORTED = BASIC_RULES  # for a tick of more than a second


@dataclass(frozen=True)
class Grid:
    tick: int  # in seconds
    grain: Fraction  # in kilograms

    def up(self, seconds: float) -> int:
        return int(-(-seconds // self.tick))

    def down(self, seconds: float) -> int:
        return int(seconds // self.tick)

    def grains(self, kg: Fraction) -> int:
        """Rounded up, which is exact for the mass of any batch."""
        return -(-kg // self.grain)


def common_step(values: Iterable[Fraction]) -> Fraction:
    """The largest number of which all are multiples; 1 if all are zero."""
    values = list(values)
    numerator = gcd(*(value.numerator for value in values))
    return Fraction(numerator or 1, lcm(*(value.denominator for value in values)))


def earliest_is_best(plant: Plant) -> bool:
    """Whether starting every step as early as its sequence allows loses nothing."""
    return all(level.is_regular for level in plant.objective) and all(
        not any(term.is_timed for _, term in requirement.expression.terms)
        if requirement.is_equality
        else requirement.expression.is_regular
        for requirement in plant.requirements
    )


def grid_of(problem: Problem, groups: Sequence[BatchGroup]) -> Grid:
    sizes = {
        timed_network.network.size for group in groups for timed_network in group.timed_networks
    }
    masses = [size.low if size.is_fixed else Fraction(1) for size in sizes if size]
    is_coarse = problem.plant.features <= SUPPORTED and earliest_is_best(problem.plant)
    tick = gcd(*_times(problem, groups)) if is_coarse else 1
    return Grid(tick or 60, common_step(masses))


def _times(problem: Problem, groups: Sequence[BatchGroup]) -> Iterator[int]:
    """Every time that can push a step later. An earliest plan is made of sums of these."""
    plant = problem.plant
    yield from _step_lengths(groups)
    yield from (lot.order.earliest for lot in problem.lots)
    yield from map(problem.operator_from, plant.operators)
    yield from (order.due.seconds for order in plant.orders if order.due)
    for batch in problem.done + problem.under_way + problem.previous:
        yield from (time for step in batch.steps for time in (step.start, step.end, step.release))
    for name, unit in plant.units.items():
        state = problem.unit_state(name)
        yield from (state.free, state.prepared[1].end if state.prepared else 0)
        yield from (*unit.setups.cells.values(), *unit.setups.repeat.values())
        yield from (window.end for window in unit.down)
    shifts = plant.calendar.shifts
    for stage in plant.stages:
        for limit in (*stage.wait_at_least.values(), *stage.wait_at_most.values()):
            yield 1 if shifts else limit.seconds  # a step may end one second after a pause
    if any(stage.within_shift for stage in plant.stages) or any(s.staffed for s in shifts):
        yield from (shift.length for shift in shifts)
        yield from (worked.end for worked in plant.calendar.worked_shifts(0, 0))


def _step_lengths(groups: Sequence[BatchGroup]) -> Iterator[int]:
    for timed_network in {
        timed_network for group in groups for timed_network in group.timed_networks
    }:
        size = timed_network.network.size
        for node in timed_network.nodes.values():
            yield node.shortest
            if node.shortest != node.longest:
                formula = node.unit.time[timed_network.product]
                by_mass = formula.per_amount and size and not size.is_fixed
                is_whole = formula.per_operator.denominator == 1 and not by_mass
                yield int(formula.per_operator) if is_whole else 1
