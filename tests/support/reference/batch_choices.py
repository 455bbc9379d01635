"""Every set of batches that meets an order, listed straight from the rules of the language."""

from fractions import Fraction
from itertools import combinations_with_replacement, count, product
from math import ceil, floor
from typing import NamedTuple


class Choice(NamedTuple):
    """One batch, but for its times and the names of its crews."""

    units: tuple[str, ...]
    amount: Fraction | None
    crews: tuple[int, ...]


def batch_sets(plant, order, batching="fewest", begun=()):
    """Sorted tuples of choices that make what the masses in `begun` leave of an order."""
    masses = {route: _masses(plant, order.product, route) for route in routes(plant, order.product)}
    if order.amount is None:
        loads = [(route, kg) for route in masses for kg in masses[route]]
        sets = combinations_with_replacement(loads, max(order.batches - len(begun), 0))
    else:
        masses = {route: kgs for route, kgs in masses.items() if kgs and None not in kgs}
        sets = _in_mass(masses, order.amount - sum(begun), batching)
    return sorted(
        {
            tuple(sorted(choices))
            for loads in sets
            for choices in product(*(with_crews(plant, *load) for load in loads))
        }
    )


def routes(plant, made):
    places = [
        [name for name in stage.units if made in plant.units[name].time] + [None] * stage.optional
        for stage in plant.stages
        if made not in stage.skip
    ]
    for picked in product(*places):
        route = tuple(filter(None, picked))
        feeds = (plant.units[name].feeds for name in route)
        if route and all(f is None or to in f for f, to in zip(feeds, route[1:], strict=False)):
            yield route


def with_crews(plant, route, kg):
    sizes = product(*(plant.units[name].crew_sizes for name in route))
    return [Choice(route, kg, crews) for crews in sizes]


def _masses(plant, made, route):
    first, *_ = units = [plant.units[name] for name in route]
    full = first.capacity.get(made)
    if full is None:
        needs_amount = (unit.time[made].needs_amount or made in unit.minimum for unit in units)
        return [] if any(needs_amount) else [None]
    kgs = {full}
    if first.fill:
        low, high = (share * full for share in first.fill)
        kgs.update(map(Fraction, range(max(ceil(low), 1), floor(high) + 1)))
    least = max(unit.minimum.get(made, 0) for unit in units)
    most = min(unit.capacity.get(made, full) for unit in units)
    return [kg for kg in sorted(kgs) if least <= kg <= most]


def _in_mass(masses, wanted, batching):
    if wanted <= 0:
        return [()]
    found = []
    for size in count(1) if masses else ():
        if (size - 1) * min(map(min, masses.values())) >= wanted:
            break
        for chosen in combinations_with_replacement(masses, size):
            enough = [kgs for kgs in product(*map(masses.get, chosen)) if sum(kgs) >= wanted]
            least = min(map(sum, enough), default=None)
            found += [
                tuple(zip(chosen, kgs, strict=True))
                for kgs in enough
                if sum(kgs) == least and least - min(kgs) < wanted
            ]
        if found and batching == "fewest":
            break
    return found
