"""The choice of routes alone, with loads in place of sequences. Its optimum is a true bound.

Batches of a product share one flow, so the model grows with the orders and not with their square.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.cuts import load_cuts
from hfsdsl.models.flows import Passage, route_flow
from hfsdsl.models.outline import Outline
from hfsdsl.models.quantity import Quantity
from hfsdsl.models.reach import Lot, Reach
from hfsdsl.plant.expressions import Expression, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.routes import largest_mass


def relaxation(
    outline: Outline, level: Expression, floors: Mapping[Term, Fraction]
) -> tuple[Model, Quantity] | None:
    """None where the level has no part that routes can tell anything about."""
    maxima = [term for _, term in level.terms if term.kind is Kind.MAX]
    if not maxima or any(weight < 0 for weight, _ in level.terms):
        return None
    model, grid = Model("Routes and loads"), outline.grid
    passages = [p for lots in _alike(outline.lots) for p in _flow(model, outline, lots)]
    horizon = grid.up(outline.horizon({}, 0))
    latest = {}
    for term in maxima:
        floor = int(floors[term] * MINUTE)
        variable = model.integer("latest", grid.down(floor), max(horizon, grid.up(floor)))
        latest[term] = variable, floor
        _paths(model, term, passages, grid.tick * variable, floor)
    load_cuts(model, outline.problem, grid, passages, latest, choose_ends=True)
    tick = Fraction(grid.tick, MINUTE)
    goal = Quantity.added(
        [Quantity.single(w * tick, latest[t][0]) for w, t in level.terms if t in latest],
        level.constant + sum(w * floors[t] for w, t in level.terms if t not in latest),
    )
    model.objective, model.objective_scale = goal.steps, goal.scale
    return model, goal


def _alike(lots: Sequence[Lot]) -> list[list[Lot]]:
    """Batches under way are left out, which only loosens the bound."""
    groups = defaultdict(list)
    for lot in lots:
        if lot.need:
            groups[lot.product, lot.need.order.earliest].append(lot)
    return list(groups.values())


def _flow(model: Model, outline: Outline, lots: Sequence[Lot]) -> Sequence[Passage]:
    sized: dict[Reach, list[Linear]] = defaultdict(list)
    for lot in lots:
        for reach, count in _sizes(model, outline, lot).items():
            sized[reach].append(count)
    passages: list[Passage] = []
    most = sum(lot.most for lot in lots)
    for reach, counts in sized.items():
        batches = model.define(f"{reach.product} batches", total(counts), 0, most)
        passages += route_flow(model, reach.product, [reach], batches, most).passages
    return passages


def _sizes(model: Model, outline: Outline, lot: Lot) -> Mapping[Reach, Linear]:
    origin = Origin("demand", lot.name)
    counts = {reach: model.integer(f"{lot.name} batches", 0, lot.most) for reach in lot.reaches}
    model.add(total(counts.values()) >= lot.fewest, origin)
    model.add(total(counts.values()) <= lot.most, origin)
    if lot.need and lot.need.kg is not None:
        plant, grains = outline.problem.plant, outline.grid.grains
        wanted = grains(lot.need.kg)
        masses = (min(grains(largest_mass(plant, lot.product, r.network)), wanted) for r in counts)
        made = total(mass * count for mass, count in zip(masses, counts.values(), strict=True))
        model.add(made >= wanted, origin)
    return counts


def _paths(model: Model, term: Term, passages: Sequence[Passage], time: Linear, floor: int) -> None:
    """Any batch that takes a slow unit pushes the term out by itself."""
    for passage in passages:
        path = passage.node.head + passage.reach.leads(term)[passage.node.unit.name]
        if path > floor:
            taken = model.binary(f"{passage.reach.product} takes {passage.node.unit.name}")
            origin = Origin("path", passage.reach.product)
            model.add(passage.count <= 0, origin, when=[1 - taken])
            model.add(time >= floor + (int(path) - floor) * taken, origin)
