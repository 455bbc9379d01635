"""A lower bound for the surplus, from the sizes that batches can have."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.problem import Problem, receipts_left, stock_to_come


def least_added_surplus(problem: Problem, groups: Sequence[BatchGroup]) -> Fraction:
    """It is negative where new draws may use up what was made before."""
    plant, floor = problem.plant, Fraction(0)
    least_made: dict[str, Fraction] = defaultdict(Fraction)
    most_drawn: dict[str, Fraction] = defaultdict(Fraction)
    for group in groups:
        sizes = [way.network.size for way in group.timed_networks if way.network.size]
        recipe = plant.recipes.get(group.product, ())
        for line in lines_ahead(plant, group.begun) if group.begun else recipe:
            largest = max((size.high for size in sizes), default=None)
            most_drawn[line.item] += group.most * line.amount(largest)
        if group.lot and group.lot.amount is not None:
            good = plant.yield_of(group.product)
            least = max(group.fewest * min(size.low for size in sizes), group.lot.amount)
            if group.is_for_stock:
                least_made[group.product] = good * least
            else:
                floor += good * (least - group.lot.amount)
    for item in plant.stock_orders:
        received, made = receipts_left(problem, item), least_made[item]
        never_short = received - max(stock_to_come(problem, item), Fraction(0))
        floor += min(made, max(made + received - most_drawn[item], never_short))
    return floor
