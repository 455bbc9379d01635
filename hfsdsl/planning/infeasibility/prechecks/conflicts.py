"""Materials, tools, people and pins that leave no plan, as can be seen without solving."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hfsdsl.models.preprocessing.netting import needs
from hfsdsl.planning.infeasibility.prechecks.obstacles import ABSENCES, Move, Obstacles, blocking
from hfsdsl.planning.infeasibility.prechecks.orders import blocked_order
from hfsdsl.planning.infeasibility.prechecks.shortages import shortages
from hfsdsl.plant.concepts.routes import step_lengths
from hfsdsl.plant.ir import Feature, Pin, Plant
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.source import Diagnostic, Span
from hfsdsl.plant.wording import counted, listed, start_time


def evident_conflicts(problem: Problem, *, allows_more: bool = False) -> list[Diagnostic]:
    """A warning for each shortage, lack of tools or people, and pin that cannot hold.

    `allows_more` says that there may be more than the fewest batches.
    """
    found = (
        *shortages(problem, allows_more),
        *_blocked_lots(problem),
        *_broken_pins(problem, allows_more),
    )
    return [replace(each, level="warning") for each in found]


def _blocked_lots(problem: Problem) -> Iterator[Diagnostic]:
    """For lack of tools or of people."""
    plant = problem.plant
    if not plant.tools and not plant.features & ABSENCES:
        return
    obstacles = Obstacles(plant, in_full=True)
    lots = {(lot.order.product, lot.amount is None): lot for lot in problem.lots if lot.fewest}
    causes: dict[object, Diagnostic] = {}  # each is told once, however many products it stops
    for lot in lots.values():
        product, ways = lot.order.product, problem.networks(lot)
        if lacks := blocking(product, ways, partial(_lacks_tools, plant)):
            message = f"{product} cannot be made: {lacks[0][1]}"
            causes.setdefault(lacks[0][1], Diagnostic("too-few-tools", message, lot.order.span))
        elif blocked := blocking(product, ways, obstacles.at):
            cause = blocked_order(plant, lot.order, blocked)
            causes.setdefault(cause.related, cause)
    yield from causes.values()


def _broken_pins(problem: Problem, allows_more: bool) -> Iterator[Diagnostic]:
    lots = {lot.order.name: lot for lot in problem.lots}
    needless = dict(_needless(problem, allows_more))
    for pin in problem.plant.pins:
        lot = lots.get(problem.lot_names.get(pin.order, pin.order))
        if why := needless.get(pin.span) or _against(problem, pin, lot):
            message = f"the pin of {pin.batch or pin.order} cannot hold: {why}"
            yield Diagnostic("pin-cannot-hold", message, pin.span)


def _needless(problem: Problem, allows_more: bool) -> Iterator[tuple[Span, str]]:
    """The pins of batches for stock that nothing would draw, each with the reason."""
    plant, begun = problem.plant, problem.done + problem.under_way
    pins = [p for p in plant.pins if plant.is_for_stock(p.order) and (p.batch or p.at is not None)]
    if not pins:
        return
    # Days that are planned in turn may each begin a batch of their own.
    is_in_turn = len({order.block for order in plant.orders}) > 1
    allows_more |= is_in_turn and Feature.HOLDS_UNTIL_DRAWN not in plant.features
    unpinned = replace(problem, plant=replace(plant, pins=()))
    counts = Counter(batch.order for batch in begun)
    lots = (need.lot for need in needs(unpinned, allows_more=allows_more) if need.lot)
    counts.update({lot.order.name: lot.most for lot in lots})
    known = {batch.name for batch in begun + problem.previous}
    for pin in pins:
        count, number = counts[pin.order], int(pin.batch.rpartition("/")[2]) if pin.batch else 1
        if number > count and pin.batch not in known:
            most = f"{'at most' if allows_more else 'only'} {counted(count, 'batch')}"
            product = pin.order.removesuffix("@stock")
            yield pin.span, f"the plan needs {most if count else 'no batch'} of {product} for stock"


def _lacks_tools(plant: Plant, move: Move) -> str | None:
    if move.unit is None or not step_lengths(plant.units[move.unit], move.product, move.size)[0]:
        return None
    stage = plant.stage_of(move.unit)
    for need in (need for need in stage.needs if move.product in need.products):
        if need.count > (count := plant.tools[need.tools].count):
            return f"{stage.name} needs {need.count} of {need.tools}, and the plant has {count}"
    return None


def _against(problem: Problem, pin: Pin, lot: Lot | None) -> str | None:
    """Why a pin cannot hold. Work that has begun is not judged against it."""
    plant, begun = problem.plant, problem.done + problem.under_way
    own = [b for b in begun if (b.name == pin.batch if pin.batch else pin.order in b.orders)]
    is_ahead = all(
        batch in problem.under_way and all(pin.stage not in (None, s.stage) for s in batch.steps)
        for batch in own
    )
    if pin.at is not None and is_ahead and (own or lot):
        if pin.falls_in_pause:
            resumes = start_time(plant.calendar, pin.at)
            return f"no unit works at that time; work resumes at {resumes}"
        if pin.at < problem.now and not own:
            return "that time is past, and it has not begun"
    if own or lot is None:
        return None
    blocked = blocking(lot.order.product, problem.networks(lot), partial(_off_pin, plant, pin))
    # The reason that lies furthest along the route tells the most.
    return max(blocked, key=lambda each: _position(plant, each[0].unit))[1] if blocked else None


def _off_pin(plant: Plant, pin: Pin, move: Move) -> str | None:
    left = _position(plant, move.earlier) if move.earlier else -1
    reached = _position(plant, move.unit)
    for stage, units in pin.units.items():
        if left < plant.stage_index[stage] <= reached and move.unit not in units:
            where = (listed(sorted(each), "or") for each in pin.units.values())
            return f"no route of {move.product} leads through {' and '.join(where)}"
    if pin.at is None or move.unit is None or plant.units[move.unit].may_take_no_time:
        return None
    is_timed = plant.units[move.unit].stage == pin.stage if pin.stage else not move.earlier
    if is_timed and plant.availability.on(move.unit).opens.first_open(pin.at) != pin.at:
        return f"no step can start on {move.unit} at {start_time(plant.calendar, pin.at)}"
    return None


def _position(plant: Plant, unit: str | None) -> int:
    """Of a unit's stage; the end of a route lies after all."""
    return plant.stage_index[plant.units[unit].stage] if unit else len(plant.stages)
