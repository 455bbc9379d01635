"""Rows that no plan breaks, and that tell a solver how loads push the latest events out."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from math import ceil, inf

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.bounds.crew_loads import least_labour, lines_of
from hfsdsl.models.pipe_waits import Campaigns, forced_waits
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.models.route_flows import Passage
from hfsdsl.plant.calendar.clock_set import merged
from hfsdsl.plant.expressions import Term
from hfsdsl.plant.ir import PLANNING_RULES
from hfsdsl.plant.problem import Problem

SUPPORTED = PLANNING_RULES
MOST_WEEKS = 500  # of pauses to go through for one cut


def load_cuts(
    model: Model,
    problem: Problem,
    grid: Grid,
    passages: Sequence[Passage],
    latest: Mapping[Term, tuple[Linear, int]],
    choose_ends: bool,
    bottlenecks: Collection[str] = (),
) -> None:
    """Adds valid inequalities from the loads of units and pools to a model.

    `latest` has each max term's variable in ticks, and a floor for it in seconds.

    With `choose_ends`, each unit's first and last batch are variables, and ageing counts:
    more rows, and stronger. So do the waits that are forced by the pipes of `bottlenecks`.
    """
    if not problem.plant.features <= SUPPORTED:
        return
    by_unit = defaultdict(list)
    for passage in passages:
        by_unit[passage.node.unit.name].append(passage)
    units = {
        u: Campaigns(model, problem, own, may_return=bool(bottlenecks))
        for u, own in by_unit.items()
    }
    waits = forced_waits(model, problem, units, bottlenecks) if bottlenecks else {}
    for name, campaigns in units.items():
        _Load(model, problem, campaigns, waits.get(name, ())).cut(grid, latest, choose_ends)
    for term, (variable, floor) in latest.items():
        _pool_cuts(model, problem, passages, term, grid.tick * variable, floor)
    _hours_cuts(model, problem, passages)


class _Load:
    """A unit's work, in seconds, with a setup before each batch, the first one included."""

    def __init__(
        self, model: Model, problem: Problem, campaigns: Campaigns, waits: Sequence[Linear]
    ) -> None:
        self.model, self.plant, self.campaigns, self.waits = model, problem.plant, campaigns, waits
        self.unit, self.passages = campaigns.unit, campaigns.passages
        self.calendar, self.origin = problem.plant.calendar, Origin("load", self.unit.name)

    def cut(self, grid: Grid, latest: Mapping[Term, tuple[Linear, int]], choose_ends: bool) -> None:
        name, change = self.unit.name, self.campaigns.change
        terms = [
            t for t in latest if all(p.timed_network.leads(t)[name] > -inf for p in self.passages)
        ]
        if not terms:
            return
        load = self.campaigns.setups + total(passage.stay for passage in self.passages)
        heads = [p.node.head - change[p.timed_network.product] for p in self.passages]
        if choose_ends:
            used = self.model.integer(f"{name} used", 0, 1)
            for passage in self.passages:
                most = self.model.bounds(passage.count)[1]
                self.model.add(most * used >= passage.count, self.origin)
            first, last = self._choice("first", used), self._choice("last", used)
        for term in terms:
            variable, floor = latest[term]
            tails = [_tail(term, passage) for passage in self.passages]
            down = self._downtime(floor - max(tails))
            ends = Linear(constant=min(min(heads) + min(tails) + down, floor))
            if choose_ends:
                weighted = zip([*heads, *tails], [*first, *last], strict=True)
                ends = total(seconds * chosen for seconds, chosen in weighted) + down * used
            self.model.add(grid.tick * variable >= load + ends, self.origin)
            for waits in self.waits:  # they may pass while the unit is down
                row = grid.tick * variable >= load + ends - down * used + waits
                self.model.add(row, self.origin)
            if choose_ends and min(tails) >= 0:
                self._ageing_cut(grid.tick * variable, load + ends)

    def _downtime(self, until: int) -> int:
        """The seconds that it is down between any first start and this time."""
        since = max(0, *(passage.node.head for passage in self.passages))
        windows = self.plant.availability.forbidden(self.unit.name, since, max(since, until))
        within = ((max(window.start, since), min(window.end, until)) for window in windows)
        return sum(end - start for start, end in merged(w for w in within if w[0] < w[1]))

    def _ageing_cut(self, time: Linear, load: Linear) -> None:
        """Waits are load too, less what pauses can take; a line in time stays above that."""
        waits = [passage.node.ageing for passage in self.passages]
        last = self.model.bounds(time)[1]
        if not any(waits) or last > MOST_WEEKS * self.calendar.week:
            return
        pauses = list(self.calendar.pauses(0, last))
        free = list(accumulate(min(length, max(waits)) for _, length in pauses))
        percent = ceil(100 * max(free, default=0) / max(last, 1))
        above = (100 * taken - percent * at for (at, _), taken in zip(pauses, free, strict=True))
        ageing = total(wait * p.count for wait, p in zip(waits, self.passages, strict=True))
        room = (100 + percent) * time + max([0, *above])
        self.model.add(room >= 100 * (load + ageing), self.origin)

    def _choice(self, label: str, used: Linear) -> list[Linear]:
        name = f"{label} on {self.unit.name}"
        chosen = [self.model.binary(f"{p.timed_network.product} {name}") for p in self.passages]
        self.model.add(total(chosen).equals(used), self.origin)
        for passage, choice in zip(self.passages, chosen, strict=True):
            self.model.add(choice <= passage.count, self.origin)
        return chosen


def _tail(term: Term, passage: Passage) -> int:
    """The least time from the end of the counted stay to the term's event, on any way onward."""
    node, leads = passage.node, passage.timed_network.leads(term)
    matches = term.matches(node.unit.name, passage.timed_network.product)
    tails = []
    for onward, held in node.held.items():
        stay = node.shortest + held
        own = {"start": 0, "end": node.shortest, "release": stay}[term.event] if matches else -inf
        tails.append(max(own, node.shortest + node.wait + leads[onward]) - stay)
    return int(min(tails))


def _labour(passage: Passage, pool: str) -> Linear:
    lines = lines_of(passage.node, pool)
    return int(least_labour(passage.timed_network, passage.node, lines)) * passage.count


def _pool_cuts(
    model: Model,
    problem: Problem,
    passages: Sequence[Passage],
    term: Term,
    time: Linear,
    floor: int,
) -> None:
    by_pool = defaultdict(list)
    for passage in passages:
        unit = passage.node.unit
        tail = passage.timed_network.leads(term)[unit.name] - passage.node.shortest
        for pool in dict.fromkeys(crew.pool for crew in unit.crews if tail >= 0):
            by_pool[pool].append((passage, int(tail)))
    for pool, work in by_pool.items():
        idle = min(p.node.head for p, _ in work) + min(tail for _, tail in work)
        labour = total(_labour(passage, pool) for passage, _ in work)
        size = len(problem.plant.pools[pool].members)
        model.add(size * (time - min(idle, floor)) >= labour, Origin("load", pool))


def _hours_cuts(model: Model, problem: Problem, passages: Sequence[Passage]) -> None:
    """A pool that everyone leaves has only so many hours to give."""
    for name, pool in problem.plant.pools.items():
        untils = {each: problem.plant.operators[each].available_until for each in pool.members}
        if all(untils.values()):
            stays = (end.seconds - problem.operator_from(n) for n, end in untils.items() if end)
            labour = total(_labour(passage, name) for passage in passages)
            model.add(labour <= sum(max(stay, 0) for stay in stays), Origin("hours", name))
