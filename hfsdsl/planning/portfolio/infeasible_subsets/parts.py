"""Groups of orders that are worth trying alone, and the problem of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import inf

from hfsdsl.plant.expressions import MAKESPAN, Expression
from hfsdsl.plant.ir import Order, Pin, Setups, Unit
from hfsdsl.plant.problem import Lot, Problem

GROUP_SIZES = (1, 6, 12)  # in batches; an order is never split
MOST_BATCHES = 40
MOST_PRODUCTS_COMPARED = 40


def loosened(problem: Problem) -> Problem:
    """Without intermediates, room, balance, requirements, or a setup that a detour avoids."""
    plant = problem.plant
    begun = {name for batch in problem.done + problem.under_way for name in batch.orders}
    not_begun = plant.order_named.keys() - begun
    lots = tuple(lot for lot in problem.lots if not plant.is_for_stock(lot.order.name))
    materials = set(plant.materials)
    bought = {
        product: tuple(line for line in recipe if line.item in materials)
        for product, recipe in plant.recipes.items()
    }
    products = {lot.order.product for lot in problem.lots}
    units = {
        name: unit
        if not problem.under_way and _setups_are_direct(problem, unit, products)
        else replace(unit, setups=Setups(), cleaning=())
        for name, unit in plant.units.items()
    }
    loose = replace(
        plant,
        units=units,
        pools={name: replace(pool, balanced=None) for name, pool in plant.pools.items()},
        objective=(Expression.of(MAKESPAN),),
        requirements=(),
        pins=tuple(pin for pin in plant.pins if pin.order in not_begun),
        stages=tuple(replace(stage, hold_until_drawn=None) for stage in plant.stages),
        recipes={product: lines for product, lines in bought.items() if lines},
        stock={item: replace(s, room=None) for item, s in plant.stock.items() if item in materials},
    )
    states = {name: replace(state, prepared=None) for name, state in problem.unit_states.items()}
    return Problem(loose, lots, (), (), problem.now, states, problem.operators_free)


def part_of(loose: Problem, lots: Sequence[Lot]) -> Problem:
    """Just these lots, with the pins and the `after` clauses among their orders."""
    orders = [order for lot in lots for order in [o for o, _ in lot.shares] or [lot.order]]
    names = {order.name for order in orders}

    def within(order: Order) -> Order:
        return replace(order, after=tuple(each for each in order.after if each.order in names))

    pins = tuple(pin for pin in loose.plant.pins if pin.order in names)
    plant = replace(loose.plant, orders=tuple(map(within, orders)), pins=pins)
    kept = (
        replace(lot, order=within(lot.order), shares=tuple((within(o), a) for o, a in lot.shares))
        for lot in lots
    )
    return replace(loose, plant=plant, lots=tuple(kept))


def subsets(problem: Problem) -> Iterator[Sequence[Lot]]:
    """Single orders, then runs of orders that are due at about the same time."""
    ordered, pins = _by_urgency(problem), _pins(problem)

    def likeness(lot: Lot) -> object:
        if lot.shares or lot.order.after or lot.order.name in pins:
            return lot.order.name
        return lot.order.product, lot.amount, lot.most, lot.order.earliest, deadline_of(lot)

    seen = set()
    for size in GROUP_SIZES:
        subsets = defaultdict(list)
        batches = 0
        for lot in ordered:
            subsets[batches // size].append(lot)
            batches += lot.most
        for subset in filter(is_small, subsets.values()):
            if (key := tuple(map(likeness, subset))) not in seen:
                seen.add(key)
                yield subset


def urgent_groups(problem: Problem) -> Iterator[Sequence[Lot]]:
    """Each two that are pinned in turn, all pinned ones, and then also a few with deadlines."""
    pins, ordered = _pins(problem), _by_urgency(problem)
    pinned = [lot for lot in ordered if lot.order.name in pins]
    yield from pairwise(pinned) if len(pinned) > 2 else ()
    yield pinned
    urgent = [lot for lot in ordered if lot.order.name in pins or lot.order.deadline]
    if len(pinned) < len(urgent) and 2 * sum(lot.most for lot in urgent) <= problem.batch_count:
        yield urgent


def is_small(lots: Sequence[Lot]) -> bool:
    return 0 < sum(lot.most for lot in lots) <= MOST_BATCHES


def deadline_of(lot: Lot) -> float:
    return lot.order.deadline.seconds if lot.order.deadline else inf


def _pins(problem: Problem) -> dict[str, list[Pin]]:
    """By the name of their lot."""
    found = defaultdict(list)
    for pin in problem.plant.pins:
        found[problem.lot_names.get(pin.order, pin.order)].append(pin)
    return found


def _by_urgency(problem: Problem) -> list[Lot]:
    pins = _pins(problem)

    def urgency(lot: Lot) -> tuple[float, int]:
        times = (pin.at for pin in pins.get(lot.order.name, ()) if pin.at is not None)
        return min([deadline_of(lot), *times]), lot.order.earliest

    return sorted(problem.lots, key=urgency)


def _setups_are_direct(problem: Problem, unit: Unit, ordered: set[str]) -> bool:
    products, state = ordered & unit.time.keys(), problem.unit_state(unit.name)
    is_placed = unit.down or unit.weekly_down or unit.setup_crew or state.prepared
    is_ruled = unit.cleaning or unit.setups.forbidden_cells or unit.setups.forbidden_repeats
    if is_placed or is_ruled or len(products) > MOST_PRODUCTS_COMPARED:
        return False
    setup = unit.setups.between
    return all(
        setup(source, to) <= setup(source, via) + setup(via, to)
        for source, via, to in product(products | {state.last}, products, products)
    )
