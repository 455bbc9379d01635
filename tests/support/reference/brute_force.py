"""The true optimum of a tiny plant, by trying everything.

It shares no code with the models, the search or the checker. Batches are put in one at a time, on
every route and at every place on each unit. Then every crew is tried, and both orders of any two
jobs that want the same person. A branch is left only once it cannot beat the best plan so far.

All demand blocks are planned together. The objective must not reward delay.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import inf
from typing import NamedTuple

from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from tests.support.reference.batch_choices import batch_sets, routes, with_crews
from tests.support.reference.earliest_times import Draft, Work, at, earliest_times


class TooManyPlans(Exception):
    """The search has timed as many part plans as its `effort` allows."""


@dataclass(frozen=True)
class Optimum:
    objective: tuple[Fraction, ...]
    surplus: Fraction  # the least among the plans with that objective
    plan: Plan


def optimum(plant, batching="fewest", *, keep=(), now=0, effort=inf):
    """None if the plant has no plan. What began in `keep` before `now` stays; it must be valid."""
    search = _Search(plant, batching, keep, now, effort)
    search.run()
    return search.best


def has_plan(plant, batching="fewest", *, effort=inf):
    search = _Search(plant, batching, (), 0, effort, any_will_do=True)
    search.run()
    return search.best is not None


@dataclass(frozen=True)
class _Lot:
    order: object
    amount: Fraction | None
    steps: tuple[Work, ...]


class _Node(NamedTuple):
    lots: tuple[_Lot, ...]
    queues: dict[str, tuple[Work, ...]]  # by unit
    wanted: list  # each unfinished order, with the sets of batches that could complete it
    draft: Draft
    times: dict[Work, int] | None


class _Search:
    def __init__(self, plant, batching, keep, now, effort, any_will_do=False):
        if any(w < 0 for level in plant.objective for w, _ in level.terms):
            raise NotImplementedError("brute force takes no negative weight in an objective")
        self.plant, self.now, self.any_will_do = plant, now, any_will_do
        self.effort, self.best = effort, None
        self.begun = [batch for batch in keep if batch.steps[0].start < now]
        self.begun.sort(key=lambda batch: batch.steps[0].start)
        self.begun_setups = {
            (step.unit, step.start if step.start < now else None, batch.product): step.setup
            for batch in keep
            for step in batch.steps
            if step.setup and step.setup.start < now and not _is_broken_off(plant, step, now)
        }
        self.wanted = [
            (order, batch_sets(plant, order, batching, self._masses_begun(order)))
            for order in plant.orders
        ]
        self.horizon = _horizon(plant, self.wanted, keep, now)

    def run(self):
        ways = [self._ways_on(batch) for batch in self.begun]
        for lots in product(*ways) if all(sets for _, sets in self.wanted) else ():
            steps = [step for lot in lots for step in lot.steps]
            queues = dict.fromkeys(self.plant.units, ())
            for step in sorted(steps, key=lambda step: step.earliest):
                queues[step.unit.name] += (step,) * (step.kept is not None)
            placings = _placings(queues, [step for step in steps if step.kept is None])
            self._explore(self._node(lots, placed, self.wanted) for placed in placings)

    def _masses_begun(self, order):
        return [batch.amount for batch in self.begun if batch.order == order.name]

    def _ways_on(self, batch):
        kept = [step for step in batch.steps if step.start < self.now]
        units, crews = tuple(s.unit for s in kept), tuple(len(s.crew) for s in kept)
        for route in routes(self.plant, batch.product):
            capacities = (self.plant.units[name].capacity.get(batch.product) for name in route)
            fits = all(not (batch.amount and most) or batch.amount <= most for most in capacities)
            is_over = len(kept) == len(batch.steps)
            if fits and route[: len(kept)] == units and is_over == (route == units):
                for choice in with_crews(self.plant, route, batch.amount):
                    if choice.crews[: len(kept)] == crews:
                        yield self._lot(self.plant.order_named[batch.order], choice, kept)

    def _lot(self, order, choice, kept=()):
        steps = []
        for name, size in zip(choice.units, choice.crews, strict=True):
            unit, stage = self.plant.units[name], self.plant.stage_of(name)
            length = unit.time[order.product].seconds(choice.amount, size)
            earliest = max(order.earliest, self._opens(unit))
            steps.append(Work(unit, length, unit.crew, size, earliest, order=order, stage=stage))
        for step, following in pairwise(steps):
            step.following = following
        for step, old in zip(steps, kept, strict=False):
            step.earliest, step.kept = old.start, old.crew
        return _Lot(order, choice.amount, tuple(steps))

    def _opens(self, unit):
        return max(unit.available_from.seconds if unit.available_from else 0, self.now, 0)

    def _node(self, lots, queues, wanted):
        wanted = [(order, sets) for order, sets in wanted if sets != [()]]
        draft = self._draft(lots, queues, wanted)
        return _Node(lots, queues, wanted, draft, self._times(draft))

    def _times(self, draft, at_least=None):
        self.effort -= 1
        if self.effort < 0:
            raise TooManyPlans
        return earliest_times(draft, self.horizon, at_least)

    def _explore(self, nodes):
        timed = [node for node in nodes if node.times is not None]
        for node in sorted(timed, key=lambda node: self._score(node.draft, node.times)):
            staffings = self._staffings(node.draft, node.times)
            if not node.wanted:
                for draft, times in staffings:
                    *objective, surplus = self._score(draft, times)
                    self.best = Optimum(tuple(objective), surplus, _plan(node.lots, draft, times))
            elif any(staffings):
                self._explore(self._with_one_more(node))

    def _with_one_more(self, node):
        (order, sets), *others = node.wanted
        rests = defaultdict(list)
        for choices in sets:
            rests[choices[:1]].append(choices[1:])
        for first, rest in rests.items():
            added = tuple(self._lot(order, choice) for choice in first)
            for queues in _placings(node.queues, added[0].steps if added else ()):
                yield self._node(node.lots + added, queues, [(order, rest), *others])

    def _draft(self, lots, queues, wanted):
        steps = tuple(step for lot in lots for step in lot.steps)
        gaps = [(step, step.length, step.following) for step in steps if step.following]
        for step in steps:
            if step.following and (most := step.stage.wait_at_most.get(step.order.product)):
                gaps.append((step.following, -step.length - most.seconds, step))
        setups = {}
        for queue in queues.values():
            for before, step in pairwise((None, *queue)):
                if setup := self._setup(before, step, [order.product for order, _ in wanted]):
                    setups[step] = setup
                    gaps.append((setup, setup.length, step))
                if before:
                    gaps.append((*before.event("release"), setup or step))
        surplus = sum(
            max(sum(lot.amount for lot in lots if lot.order is order) - order.amount, 0)
            for order in self.plant.orders
            if order.amount is not None
        )
        return Draft(self.plant, steps, setups, tuple(gaps), len(lots), surplus, not wanted)

    def _setup(self, before, step, to_come):
        """While batches are still to come, the shortest setup that this step could end up with."""
        unit, made = step.unit, step.order.product
        held = before.order.product if before else unit.last
        others = to_come if step.kept is None else ()
        length = min(unit.setups.between(earlier, made) for earlier in (held, *others))
        size = unit.setup_crew.most if unit.setup_crew else 0
        if before is None or before.kept is not None:
            key = unit.name, None if step.kept is None else step.earliest, made
            if length and (old := self.begun_setups.get(key)):
                if others:
                    return None
                return Work(unit, length, unit.setup_crew, size, old.start, old.crew)
        return Work(unit, length, unit.setup_crew, size, self._opens(unit)) if length else None

    def _score(self, draft, times):
        return (*(draft.value(level, times) for level in self.plant.objective), draft.surplus)

    def _is_promising(self, draft, times):
        if times is None or self.best is None:
            return times is not None
        to_beat = (*self.best.objective, self.best.surplus)
        return not self.any_will_do and self._score(draft, times) < to_beat

    def _staffings(self, draft, times):
        if not self._is_promising(draft, times):
            return
        unstaffed = [work for work in draft.work if work.size and work not in draft.crews]
        if clash := _clash(draft, times):
            options = (draft.in_turn(*pair) for pair in (clash, clash[::-1]))
        elif unstaffed:
            work = min(unstaffed, key=lambda work: (work.kept is None, times[work]))
            options = (draft.staffed(work, names) for names in _crews(draft, work))
        else:
            if not draft.is_whole or _is_balanced(draft):
                yield draft, times
            return
        for option in options:
            yield from self._staffings(option, self._times(option, times))


def _is_broken_off(plant, step, now):
    setup, down = step.setup, plant.units[step.unit].down
    leaving = filter(None, (plant.operators[name].available_until for name in setup.crew))
    stops = [*(limit.seconds for limit in leaving), *(w.start for w in down if w.end > now)]
    return now < setup.end and any(stop < setup.end for stop in stops)


def _placings(queues, steps):
    if not steps:
        yield queues
        return
    step, queue = steps[0], queues[steps[0].unit.name]
    for place in range(len(queue), sum(other.kept is not None for other in queue) - 1, -1):
        longer = (*queue[:place], step, *queue[place:])
        yield from _placings({**queues, step.unit.name: longer}, steps[1:])


def _clash(draft, times):
    for one, other in combinations(draft.crews, 2):
        is_overlap = (
            times[one] < times[other] + other.length and times[other] < times[one] + one.length
        )
        if is_overlap and set(draft.crews[one]) & set(draft.crews[other]):
            return one, other
    return None


def _crews(draft, work):
    """Of people who are alike and have no job yet, it does not matter who is taken."""
    if work.kept is not None:
        return [work.kept]
    plant, jobs = draft.plant, Counter(name for names in draft.crews.values() for name in names)

    def kind(name):
        operator = plant.operators[name]
        pools = [pool.name for pool in plant.pools.values() if name in pool.members]
        shifts = [shift.has(pool, name) for shift in plant.calendar.shifts for pool in pools]
        is_plain = not (jobs[name] or operator.available_from or operator.available_until)
        return repr((pools, shifts)) if is_plain else name

    people = sorted(plant.pools[work.rule.pool].members, key=jobs.__getitem__)
    crews = {}
    for names in combinations(people, work.size):
        crews.setdefault(tuple(sorted(map(kind, names))), names)
    return crews.values()


def _is_balanced(draft):
    made = defaultdict(Counter)
    for step in draft.steps:
        if step.size:
            made[step.rule.pool, step.order.block].update(draft.crews[step])
    counts = ([made[key][name] for name in draft.plant.balanced_members(*key)] for key in made)
    return all(max(steps) - min(steps) <= 1 for steps in counts if steps)


def _horizon(plant, wanted, keep, now):
    """A time after every date in the plant, with room for all work in a row and a spare week."""
    units, stages = plant.units.values(), plant.stages
    limits = [thing.available_from for thing in (*units, *plant.operators.values())]
    moments = [now, *(limit.seconds for limit in limits if limit)]
    moments += [window.end for unit in units for window in unit.down]
    moments += [order.earliest for order in plant.orders]
    moments += [step.release for batch in keep for step in batch.steps]
    required = sum(60 * max(rule.expression.constant, 0) for rule in plant.requirements)
    kg = max((kg for unit in units for kg in unit.capacity.values()), default=0)
    step = max(
        formula.seconds(kg, crew) + unit.setups.longest
        for unit in units
        for formula in unit.time.values()
        for crew in unit.crew_sizes
    )
    wait = max((w.seconds for stage in stages for w in stage.wait_at_least.values()), default=0)
    batches = len(keep) + sum(max(map(len, sets), default=0) for _, sets in wanted)
    spare = plant.calendar.week if plant.calendar.shifts else 0
    return int(max(moments) + required + batches * len(stages) * (step + wait) + spare)


def _plan(lots, draft, times):
    def step_of(work):
        setup = draft.setups.get(work)
        return Step(
            work.stage.name,
            work.unit.name,
            *(at(work, event, times) for event in ("start", "end", "release")),
            draft.crews.get(work, ()),
            setup and Setup(times[setup], at(setup, "end", times), draft.crews.get(setup, ())),
        )

    numbers, plan = Counter(), []
    for lot in sorted(lots, key=lambda lot: times[lot.steps[0]]):
        order = lot.order
        numbers[order.name] += 1
        name = f"{order.name}/{numbers[order.name]}"
        plan.append(
            Batch(name, order.name, order.product, lot.amount, tuple(map(step_of, lot.steps)))
        )
    return tuple(plan)
