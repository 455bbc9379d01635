"""How long groups of units must work, from the least that each batch asks of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from heapq import nsmallest
from itertools import accumulate, pairwise
from math import ceil, inf

from hfsdsl.models.bounds.own_hours import time_for_steps, time_to_do
from hfsdsl.models.bounds.recipe_queues import RecipeQueues
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork
from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.expressions import MAKESPAN, Term
from hfsdsl.plant.ir import Unit
from hfsdsl.plant.problem import Problem

# Groups of units grow with the products; past this many in a stage, only the smallest count.
UNIT_SETS_TRIED = 32
WEIGHTS_TRIED = 8


@dataclass(frozen=True)
class Visit:
    """The least that each batch of a group costs in one stage."""

    group: BatchGroup
    units: frozenset[str]
    head: int
    stay: int
    tail: float  # from release to the term's event; negative if that comes first
    ageing: int  # clock seconds of waiting in the unit, beyond `stay`
    choices: Sequence[tuple[TimedNetwork, Node]]

    @property
    def copies(self) -> int:
        return self.group.fewest

    @property
    def product(self) -> str:
        return self.group.product


def unit_loads(
    term: Term, groups: Sequence[BatchGroup], problem: Problem | None = None
) -> Iterator[float]:
    """Floors for a `max` term, in seconds.

    Setups and ageing count only where the problem is given, and `groups` are then all of its lots.
    """
    is_queued = problem and problem.plant.recipes and all(g.fewest == g.most for g in groups)
    queues = RecipeQueues(problem, groups) if problem and is_queued and term == MAKESPAN else None
    for unit_set, visits in _unit_sets(term, groups):
        setups = _least_setups(problem, groups, unit_set, visits) if problem else []
        if queues:
            yield _load_in_queue(queues, len(unit_set), visits, setups)
        if problem and not _is_linear(problem, unit_set, visits):
            yield _load_in_own_hours(term, problem, visits, setups)
        yield _unit_set_load(len(unit_set), visits, setups)
        if problem and any(v.ageing for v in visits) and all(v.tail >= 0 for v in visits):
            aged = [replace(visit, stay=visit.stay + visit.ageing) for visit in visits]
            longest = max(visit.ageing for visit in visits)
            yield _less_pauses(
                _unit_set_load(len(unit_set), aged, setups), longest, problem.plant.calendar
            )


def least_setup_time(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    """In seconds. In each stage, all batches need a setup but the first on each unit."""
    seconds = 0
    for visits in visits_by_stage(MAKESPAN, groups).values():
        units = frozenset().union(*(visit.units for visit in visits))
        seconds += sum(_least_setups(problem, groups, units, visits)[len(units) :])
    return seconds


def queueing_tardiness(groups: Sequence[BatchGroup]) -> Fraction:
    """In weighted seconds. At best, the smallest orders end first, and have the earliest dues."""
    floor = Fraction(0)
    for unit_set, visits in _unit_sets(MAKESPAN, [group for group in groups if group.lot]):
        orders = [(v, v.group.order.weight, v.group.order.due) for v in visits if v.group.order]
        dated = [(visit, weight, due.seconds) for visit, weight, due in orders if due]
        weights = sorted({weight for _, weight, _ in dated})
        tried = weights[:: len(weights) // WEIGHTS_TRIED + 1]
        layers = (
            (weight - lighter)
            * _lateness(len(unit_set), [(v, d) for v, w, d in dated if w >= weight])
            for lighter, weight in pairwise([Fraction(0), *tried])
        )
        floor = max(floor, sum(layers, Fraction(0)))
    return floor


def _lateness(units: int, orders: Sequence[tuple[Visit, int]]) -> int:
    idle = min(visit.head for visit, _ in orders) + int(min(visit.tail for visit, _ in orders))
    loads = accumulate(sorted(visit.copies * visit.stay for visit, _ in orders))
    dues = sorted(due for _, due in orders)
    return sum(max(idle + load // units - due, 0) for load, due in zip(loads, dues, strict=True))


def _unit_sets(
    term: Term, groups: Sequence[BatchGroup]
) -> Iterator[tuple[frozenset[str], list[Visit]]]:
    """Groups of units, each with the batches that have no other unit in that stage."""
    for visits in visits_by_stage(term, groups).values():
        unit_sets = sorted({visit.units for visit in visits}, key=lambda g: (len(g), sorted(g)))
        for unit_set in {*unit_sets[:UNIT_SETS_TRIED], frozenset().union(*unit_sets)}:
            yield unit_set, [visit for visit in visits if visit.units <= unit_set]


def visits_by_stage(term: Term, groups: Sequence[BatchGroup]) -> Mapping[str, list[Visit]]:
    by_stage = defaultdict(list)
    for group in groups:
        for choices in group.sure_steps():
            nodes = [node for _, node in choices]
            stay = min(node.stay for node in nodes)
            tail = (
                min(timed_network.leads(term)[node.unit.name] for timed_network, node in choices)
                - stay
            )
            if tail > -inf:
                units = frozenset(node.unit.name for node in nodes)
                head = min(node.head for node in nodes)
                ageing = min(node.ageing for node in nodes)
                visit = Visit(group, units, head, stay, tail, ageing, choices)
                by_stage[nodes[0].stage.name].append(visit)
    return by_stage


def _is_linear(problem: Problem, unit_set: frozenset[str], visits: Sequence[Visit]) -> bool:
    units = (problem.plant.units[name] for name in unit_set)
    networks = (timed_network for visit in visits for timed_network, _ in visit.choices)
    return not any(unit.weekly_down for unit in units) and all(n.is_linear for n in networks)


def _load_in_own_hours(
    term: Term, problem: Problem, visits: Sequence[Visit], setups: Sequence[int]
) -> float:
    """Some step ends only when the units have had hours enough for all, and its batch goes on."""
    availability = problem.plant.availability
    choices = {(network, node.unit.name) for visit in visits for network, node in visit.choices}
    nodes = defaultdict(list)
    for network, unit in choices:
        nodes[unit].append(network.nodes[unit])
    hours = [availability.on(unit) for unit in nodes]
    load = sum(v.copies * min(node.shortest for _, node in v.choices) for v in visits)
    if not any(each.setup.without(each.runs).seconds for each in hours):
        load += sum(setups[len(nodes) :])
    usable = [(availability.usable(u), min(node.head for node in nodes[u])) for u in nodes]
    end = time_to_do(usable, load)
    if any(each.opens is not each.runs for each in hours) and (n := sum(v.copies for v in visits)):
        end = max(end, time_for_steps(list(nodes.values()), n))
    return min(n.earliest(term, unit, int(end)) for n, unit in choices) if end > -inf else end


def _load_in_queue(
    queues: RecipeQueues, units: int, visits: Sequence[Visit], setups: Sequence[int]
) -> float:
    """The later a step starts, the fewer can end after it."""
    stage = visits[0].choices[0][1].stage.name
    heads, tails = queues.ends((visit.group for visit in visits), stage)
    lengths = [min(node.shortest for _, node in visit.choices) for visit in visits]
    held = max(visit.stay - length for visit, length in zip(visits, lengths, strict=True))
    queued = max(head + tail for head, tail in zip(heads, reversed(tails), strict=True))
    ends = (heads, [tail - held for tail in tails])
    return max(queued + min(lengths), _unit_set_load(units, visits, setups, ends))


def _less_pauses(seconds: float, longest_wait: int, calendar: Calendar) -> float:
    """In each pause, every unit can serve one wait for free."""
    for at, length in calendar.pauses(0, ceil(seconds)):
        if at > seconds:
            break
        seconds = max(seconds - min(length, longest_wait), at)
    return seconds


def _least_setups(
    problem: Problem,
    groups: Sequence[BatchGroup],
    unit_set: frozenset[str],
    visits: Sequence[Visit],
) -> list[int]:
    """For each batch, longest first, the setup it needs unless it is the first on its unit."""
    units = [problem.plant.units[name] for name in unit_set]
    setups = _least_changeovers(groups, units, visits)
    for rules in zip(*(unit.cleaning for unit in units), strict=False):
        if len({rule.counts_steps for rule in rules}) == 1:
            use = sum(v.copies * rules[0].use(min(n.time[0] for _, n in v.choices)) for v in visits)
            batches = sum(visit.copies for visit in visits)
            runs = min(ceil(use / max(1, *(rule.most_use for rule in rules))), batches)
            # At best, the cleans take the place of the longest setups.
            clean = min(rule.seconds for rule in rules)
            setups += [0] * (batches - len(setups))
            setups[:runs] = (max(seconds, clean) for seconds in setups[:runs])
    return setups


def _least_changeovers(
    groups: Sequence[BatchGroup], units: Sequence[Unit], visits: Sequence[Visit]
) -> list[int]:
    if not all(unit.setups.longest for unit in units):
        return []
    copies: dict[str, int] = defaultdict(int)
    for visit in visits:
        copies[visit.product] += visit.copies
    products: Counter[str] = Counter()
    for group in groups:
        products[group.product] += group.most
    rows = []
    for unit in units:
        # Two products of each row stand for all: at least one of them is another product.
        alike = defaultdict(list)
        for product in products.keys() & unit.time.keys():
            alike[unit.setups.row.get(product)].append(product)
        rows.append([product for members in alike.values() for product in members[:2]])
    setups = []
    for product, count in copies.items():
        changes = (
            unit.setups.between(earlier, product)
            for unit, earlier_ones in zip(units, rows, strict=True)
            for earlier in earlier_ones
            if earlier != product and product in unit.time
        )
        repeat = min(u.setups.between(product, product) for u in units if product in u.time)
        change = min(changes, default=repeat)
        setups += [min(change, repeat) if products[product] > count else change]
        setups += [min(change, repeat)] * (count - 1)
    return sorted(setups, reverse=True)


def _unit_set_load(
    units: int,
    visits: Sequence[Visit],
    setups: Sequence[int],
    queue: tuple[Sequence[int], Sequence[int]] | None = None,
) -> float:
    """Each unit in use adds a head and a tail to the load, and they finish no better than level."""
    heads = nsmallest(units, (v.head for v in visits for _ in range(min(v.copies, units))))
    tails = nsmallest(units, (v.tail for v in visits for _ in range(min(v.copies, units))))
    if queue:
        heads, tails = list(map(max, heads, queue[0])), list(map(max, tails, queue[1]))
    load = sum(visit.copies * visit.stay for visit in visits) + sum(setups)
    ends = accumulate(head + tail for head, tail in zip(heads, tails, strict=True))
    return min((load - sum(setups[:used]) + end) / used for used, end in enumerate(ends, 1))
