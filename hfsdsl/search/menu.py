"""Which moves a problem has a use for, and how often each is tried."""

from hfsdsl.search.kernels import moves
from hfsdsl.search.kernels.shop import MIN, SUM
from hfsdsl.search.layout import Layout


def menu_of(layout: Layout) -> list[int]:
    shop, plant = layout.shop, layout.problem.plant
    has_parallel = any(len(stage.units) > 1 for stage in plant.stages)
    has_routes = has_parallel or any(stage.optional for stage in plant.stages)
    has_sizes = any(
        len(order.ways) > 1 or any(way.low < way.high for way in order.ways)
        for order in shop.orders
    )
    has_teams = any(max(len(u.pool.seats), len(u.setup_pool.seats)) > 1 for u in shop.units)
    shares = {
        moves.POSTPONE: 4,
        moves.BRING_FORWARD: 4,
        moves.SWAP: 2,
        moves.TRADE_PLACES: 3 * has_parallel,
        moves.REROUTE: 4 * has_routes,
        moves.SWAP_UNITS: 1 * has_routes,
        moves.LOOSEN: 1 * has_routes,
        moves.RESIZE: 3 * has_sizes,
        moves.RECREW: 1 * has_teams,
        moves.DELAY: 3 * _may_gain_by_waiting(layout),
    }
    return [kind for kind, share in shares.items() for _ in range(share)]


def _may_gain_by_waiting(layout: Layout) -> bool:
    problem = layout.problem
    return (
        bool(problem.previous)
        or not all(level.is_regular for level in problem.plant.objective)
        or any(
            requirement.is_equality or (term.kind in (SUM, MIN) and weight < 0)
            for requirement in layout.shop.requirements
            for term, weight in zip(requirement.terms, requirement.weights, strict=True)
        )
    )
