"""The coarsest steps of time and mass that lose no optimum. Models count in these."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from hfsdsl.models.preprocessing.calendar_cycle import follows_calendar
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node
from hfsdsl.plant.calendar import WEEK
from hfsdsl.plant.ir import PLANNING_RULES, Feature, Plant, Stock
from hfsdsl.plant.problem import Problem

SUPPORTED = PLANNING_RULES  # for a tick of more than a second


@dataclass(frozen=True)
class Grid:
    """The units of time and mass in which a model counts."""

    tick: int  # in seconds
    grain: Fraction  # in kilograms

    def up(self, seconds: float) -> int:
        return int(-(-seconds // self.tick))

    def down(self, seconds: float | Fraction) -> int:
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
    """The greatest common divisors of a problem's times and of its masses."""
    sizes = {
        timed_network.network.size for group in groups for timed_network in group.timed_networks
    }
    masses = [size.low if size.is_fixed else Fraction(1) for size in sizes if size]
    is_coarse = problem.plant.features <= SUPPORTED and earliest_is_best(problem.plant)
    tick = gcd(*_times(problem, groups)) if is_coarse else 1
    return Grid(_fine_enough_for_overlaps(tick or 60, problem.plant), common_step(masses))


def _times(problem: Problem, groups: Sequence[BatchGroup]) -> Iterator[int]:
    """Every time that can push a step later. An earliest plan is made of sums of these."""
    plant = problem.plant
    yield from _step_lengths(groups)
    yield from (lot.order.earliest for lot in problem.lots)
    yield from map(problem.operator_from, plant.operators)
    yield from (order.due.seconds for order in plant.orders if order.due)
    yield from (order.earliest for lot in problem.lots for order, _ in lot.shares)
    yield from _stock_times(problem)
    for batch in problem.done + problem.under_way + problem.previous + problem.earlier:
        yield from (time for step in batch.steps for time in (step.start, step.end, step.release))
    for name, unit in plant.units.items():
        state = problem.unit_state(name)
        yield from (state.free, state.prepared[1].end if state.prepared else 0)
        yield from (*unit.setups.cells.values(), *unit.setups.repeat.values())
        yield from (window.end for window in unit.down)
        yield from (cleaning.seconds for cleaning in unit.cleaning)
    yield from (time for duty in problem.booked for time in (duty.start, duty.end))
    yield from (pin.at or 0 for pin in plant.pins)
    yield from _lags(problem, groups)
    if follows_calendar(plant):
        yield from _calendar_edges(plant)
    if Feature.HANDOVER in plant.features and Feature.BALANCE in plant.features:
        yield 1  # a step may run a second into a shift, so that it counts for one more person


def _stock_times(problem: Problem) -> Iterator[int]:
    plant = problem.plant
    for item, opening in problem.opening_stock.items() if plant.recipes else ():
        yield from (plant.calendar.working(supply.enters) for supply in opening.supplies)
        rules = plant.stock.get(item, Stock())
        yield rules.keeps.seconds if rules.keeps else 0
        can_stand_still = plant.calendar.has_pauses or Feature.OWN_HOURS in plant.features
        if (rules.keeps or rules.room) and can_stand_still:
            yield 1  # a batch may enter one second after a standstill
        if (rules.keeps and rules.room) or Feature.HOLDS_UNTIL_DRAWN in plant.features:
            yield 1  # a second may decide which supply a draw takes


def _lags(problem: Problem, groups: Sequence[BatchGroup]) -> Iterator[int]:
    calendar = problem.plant.calendar
    for node in _nodes(groups):
        lags = (node.link.least, node.link.most, *node.unit.takes.values())
        yield from (lag.seconds for lag in lags if lag)
        if node.link.most and (calendar.has_pauses or not node.hours.runs.is_whole):
            yield 1  # a step may end one second after a standstill
    for step in (batch.steps[-1] for batch in problem.under_way):
        yield step.actual_end or 0
        yield problem.plant.availability.on(step.unit).runs.between(step.start, step.end)


def _calendar_edges(plant: Plant) -> Iterator[int]:
    """Where all edges on the clock share a step, those in working time do too."""
    calendar, availability = plant.calendar, plant.availability
    seconds = [shift.clock_set(calendar.local, calendar.closed) for shift in calendar.all_shifts]
    for unit in plant.units:
        hours = availability.on(unit)
        seconds += (hours.opens.seconds, hours.runs.seconds, hours.setup.seconds)
        if plant.units[unit].weekly_down:
            seconds.append(availability.weekly_down(unit))
    yield WEEK
    yield from (edge for each in set(seconds) for edge in each.edges)
    for person in plant.operators.values():
        yield from (edge for window in person.off for edge in (window.start, window.end))
        if person.available_until and Feature.HANDOVER in plant.features:
            yield person.available_until.seconds


def _nodes(groups: Sequence[BatchGroup]) -> Iterator[Node]:
    for timed_network in {each for group in groups for each in group.timed_networks}:
        yield from timed_network.nodes.values()


def _step_lengths(groups: Sequence[BatchGroup]) -> Iterator[int]:
    for timed_network in {each for group in groups for each in group.timed_networks}:
        size = timed_network.network.size
        is_open = size is not None and not size.is_fixed
        for node in timed_network.nodes.values():
            yield from (node.time[0], *(crew.seconds for crew in node.unit.crews))
            if node.time[0] != node.time[1]:
                formula = node.unit.time[timed_network.product]
                by_amount = formula.needs_amount and is_open
                is_whole = formula.per_operator.denominator == 1 and not by_amount
                yield int(formula.per_operator) if is_whole else 1
            if transfer := node.link.transfer:
                is_fixed = not (transfer.needs_amount and is_open)
                yield transfer.seconds(size.low if size else None, 0) if is_fixed else 1


def _fine_enough_for_overlaps(tick: int, plant: Plant) -> int:
    """A tick such that each overlap is a whole number of them, if all lengths are."""
    parts = lcm(*(stage.overlap.share.denominator for stage in plant.stages if stage.overlap))
    return 1 if tick % parts else tick // parts
