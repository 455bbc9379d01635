"""Which moves a problem has a use for, and how often each is tried."""

from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels.moves import neighbourhoods
from hfsdsl.search.kernels.records.shop import MIN, SUM


def move_weights_of(encoded: EncodedProblem) -> list[int]:
    shop, plant = encoded.shop, encoded.problem.plant
    has_parallel = any(len(stage.units) > 1 for stage in plant.stages)
    has_routes = has_parallel or any(stage.optional for stage in plant.stages)
    has_sizes = any(
        len(order.graphs) > 1
        or (bool(order.jobs[0].makes) and len(order.jobs) > order.fewest)
        or any(graph.low < graph.high for graph in order.graphs)
        for order in shop.orders
    )
    has_setups = any(unit.setups.cells for unit in shop.units)
    has_teams = any(unit.seats > 1 for unit in shop.units)
    shares = {
        neighbourhoods.POSTPONE: 4,
        neighbourhoods.BRING_FORWARD: 4,
        neighbourhoods.SWAP: 2,
        neighbourhoods.TRADE_PLACES: 3 * has_parallel,
        neighbourhoods.REROUTE: 4 * has_routes,
        neighbourhoods.SWAP_UNITS: 1 * has_routes,
        neighbourhoods.LOOSEN: 1 * has_routes,
        neighbourhoods.RESIZE: 3 * has_sizes,
        neighbourhoods.RECREW: 1 * has_teams,
        neighbourhoods.CLEAN: 2 * any(unit.cleaning for unit in shop.units),
        neighbourhoods.DELAY: 3 * _may_gain_by_waiting(encoded),
        neighbourhoods.MOVE_CAMPAIGN: 4 * (shop.has_materials and has_parallel and has_setups),
        neighbourhoods.RERANK: 2 * any(len(order.shares) > 1 for order in shop.orders),
    }
    return [kind for kind, share in shares.items() for _ in range(share)]


def _may_gain_by_waiting(encoded: EncodedProblem) -> bool:
    problem = encoded.problem
    return (
        bool(problem.previous)
        or not all(level.is_regular for level in problem.plant.objective)
        or any(
            requirement.is_equality or (term.kind in (SUM, MIN) and weight < 0)
            for requirement in encoded.shop.requirements
            for term, weight in zip(requirement.terms, requirement.weights, strict=True)
        )
    )
