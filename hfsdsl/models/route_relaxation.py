"""The choice of routes alone, with loads in place of sequences. Its optimum is a true bound.

Batches of a product share one flow, so the model grows with the orders and not with their square.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.load_cuts import load_cuts
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import TimedNetwork
from hfsdsl.models.quantity import Quantity
from hfsdsl.models.route_flows import Passage, route_flow
from hfsdsl.plant.concepts.routes import largest_mass
from hfsdsl.plant.expressions import Expression, Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES
from hfsdsl.plant.measure import MINUTE

SUPPORTED = PLANNING_RULES


def relaxation(
    preprocessed: Preprocessed,
    level: Expression,
    floors: Mapping[Term, Fraction],
    bottlenecks: Collection[str] = (),
) -> tuple[Model, Quantity] | None:
    """A model of routes and loads without sequences, whose optimum bounds a level.

    None where the level has no part that routes can tell anything about.
    """
    if not preprocessed.problem.plant.features <= SUPPORTED:
        return None
    maxima = [term for _, term in level.terms if term.kind is Kind.MAX]
    if not maxima or any(weight < 0 for weight, _ in level.terms):
        return None
    model, grid = Model("Routes and loads"), preprocessed.grid
    passages = [
        p for groups in _alike(preprocessed.groups) for p in _flow(model, preprocessed, groups)
    ]
    horizon = grid.up(preprocessed.horizon({}, 0))
    latest = {}
    for term in maxima:
        floor = int(floors[term] * MINUTE)
        variable = model.integer("latest", grid.down(floor), max(horizon, grid.up(floor)))
        latest[term] = variable, floor
        _paths(model, term, passages, grid.tick * variable, floor)
    load_cuts(
        model,
        preprocessed.problem,
        grid,
        passages,
        latest,
        choose_ends=True,
        bottlenecks=bottlenecks,
    )
    tick = Fraction(grid.tick, MINUTE)
    goal = Quantity.added(
        [Quantity.single(w * tick, latest[t][0]) for w, t in level.terms if t in latest],
        level.constant + sum(w * floors[t] for w, t in level.terms if t not in latest),
    )
    model.objective, model.objective_scale = goal.steps, goal.scale
    return model, goal


def _alike(groups: Sequence[BatchGroup]) -> list[list[BatchGroup]]:
    """Batches under way are left out, which only loosens the bound."""
    classes = defaultdict(list)
    for group in groups:
        if group.lot:
            classes[group.product, group.lot.order.earliest].append(group)
    return list(classes.values())


def _flow(
    model: Model, preprocessed: Preprocessed, groups: Sequence[BatchGroup]
) -> Sequence[Passage]:
    sized: dict[TimedNetwork, list[Linear]] = defaultdict(list)
    for group in groups:
        for timed_network, count in _sizes(model, preprocessed, group).items():
            sized[timed_network].append(count)
    passages: list[Passage] = []
    most = sum(group.most for group in groups)
    for timed_network, counts in sized.items():
        batches = model.define(f"{timed_network.product} batches", total(counts), 0, most)
        passages += route_flow(
            model, timed_network.product, [timed_network], batches, most
        ).passages
    return passages


def _sizes(
    model: Model, preprocessed: Preprocessed, group: BatchGroup
) -> Mapping[TimedNetwork, Linear]:
    origin = Origin("demand", group.name)
    counts = {
        timed_network: model.integer(f"{group.name} batches", 0, group.most)
        for timed_network in group.timed_networks
    }
    model.add(total(counts.values()) >= group.fewest, origin)
    model.add(total(counts.values()) <= group.most, origin)
    if group.lot and group.lot.amount is not None:
        plant, grains = preprocessed.problem.plant, preprocessed.grid.grains
        wanted = grains(group.lot.amount)
        masses = (
            min(grains(largest_mass(plant, group.product, r.network)), wanted) for r in counts
        )
        made = total(mass * count for mass, count in zip(masses, counts.values(), strict=True))
        model.add(made >= wanted, origin)
    return counts


def _paths(model: Model, term: Term, passages: Sequence[Passage], time: Linear, floor: int) -> None:
    """Any batch that takes a slow unit pushes the term out by itself."""
    for passage in passages:
        path = passage.node.head + passage.timed_network.leads(term)[passage.node.unit.name]
        if path > floor:
            taken = model.binary(f"{passage.timed_network.product} takes {passage.node.unit.name}")
            origin = Origin("path", passage.timed_network.product)
            model.add(passage.count <= 0, origin, when=[1 - taken])
            model.add(time >= floor + (int(path) - floor) * taken, origin)
