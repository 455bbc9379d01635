"""The precedence graph of a plan: its routes, its sequences on the units, and its orders."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from hfsdsl.plant.concepts.duties import crew_size, duties_of
from hfsdsl.plant.concepts.links import link, step_length
from hfsdsl.plant.ir import Crew, Hold, Part, Pin, Unit
from hfsdsl.plant.measure import setup_seconds
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step
from hfsdsl.plant.unit_sequence import unit_sequence
from hfsdsl.timetabling.precedence import Activity, Event, Moment, Place, Reason, add_precedence
from hfsdsl.timetabling.shared_resources import sequence_people, sequence_tools
from hfsdsl.timetabling.stock import link_stock


class _Visit(NamedTuple):
    """One step among those on a unit."""

    product: str
    step: Step
    release: int  # as drafted
    activity: Activity


class Graph:
    """The activities of a draft, each at its drafted start, with all precedences between them.

    Lengths and setups are those that the rules give, or with `as_drafted` those that the draft has.
    """

    def __init__(self, problem: Problem, draft: Plan, *, as_drafted: bool = False) -> None:
        self.problem, self.plant, self.draft = problem, problem.plant, draft
        self._as_drafted = as_drafted
        self._kept = {batch.name: len(batch.steps) for batch in problem.under_way}
        self.activities: list[Activity] = []  # those that may move, in the draft's order of time
        self.routes = [self._route(batch) for batch in draft]
        for route in self.routes:
            for earlier, later in pairwise(route):
                self._link(earlier, later)
        held = link_stock(problem, draft, self.routes)
        self._sequence_units(held)
        self.activities.sort(key=lambda activity: (activity.drafted.start, activity.drafted.end))
        sequence_people(problem, self.activities)
        sequence_tools(problem, self.routes)
        self._add_order_rules()

    def at(self, time: int) -> Moment:
        return Moment(time, self.plant.calendar.start_clock(time))

    def _route(self, batch: Batch) -> list[Activity]:
        route: list[Activity] = []
        for place, step in enumerate(batch.steps):
            hours = self.plant.availability.on(step.unit)
            is_fixed = place < self._kept.get(batch.name, 0)
            if is_fixed or self._as_drafted:
                length = hours.runs.between(step.start, step.end)
            else:
                earlier, heads = route[-1].step.unit if route else None, crew_size(step)
                length = step_length(
                    self.plant, batch.product, batch.amount, step.unit, heads, earlier
                )
            activity = Activity(batch, step, step, length, hours.opens, hours.runs, step.start)
            activity.is_fixed, activity.releases = is_fixed, [activity.ends]
            if not is_fixed:
                unit = self.plant.units.get(step.unit)
                self._add(activity, unit.crews if unit else ())
            route.append(activity)
        return route

    def _add(self, activity: Activity, crews: tuple[Crew, ...]) -> None:
        """Of a place with handovers, only the first to serve is taken."""
        duties = [duty for duty in duties_of(activity.drafted) if duty.line < len(crews)]
        for line, crew in enumerate(crews):
            own = [duty for duty in duties if duty.line == line]
            seconds, first = crew.length(activity.length), min((d.start for d in own), default=0)
            is_last = crew.part is Part.LAST and seconds
            begins = activity.before_last(seconds) if is_last else activity.begins
            ends = activity.ends if is_last else activity.after(seconds)
            names = (duty.operator for duty in own if duty.start == first)
            activity.places += (Place(name, line, crew, begins, ends) for name in names)
        self.activities.append(activity)

    def _link(self, earlier: Activity, later: Activity) -> None:
        batch, stage = earlier.batch, earlier.step.stage
        if earlier.step.unit not in self.plant.units:
            add_precedence(earlier.ends, later.begins, Reason.EARLIER_STEP, stage)
            return
        rules = link(self.plant, batch.product, earlier.step.unit, later.step.unit)
        if rules.overlap is None:
            add_precedence(earlier.ends, later.begins, Reason.EARLIER_STEP, stage)
        else:
            done, left = map(rules.overlap_seconds, (earlier.length, later.length))
            add_precedence(earlier.after(done), later.begins, Reason.OVERLAP, stage)
            add_precedence(earlier.ends, later.before_last(left), Reason.OVERLAP, stage)
        if rules.least:
            add_precedence(earlier.ends, later.begins, Reason.LEAST_LAG, stage, rules.least.seconds)
        if rules.most:
            add_precedence(
                later.begins, earlier.ends, Reason.MOST_LAG, later.step.stage, -rules.most.seconds
            )
        if rules.hold is Hold.UNTIL_NEXT_ENDS:
            earlier.releases = [later.ends]
        elif rules.holds_unit:
            earlier.releases = [
                later.after(min(rules.transfer_seconds(batch.amount), later.length))
            ]

    def _sequence_units(self, held: dict[str, list[Activity]]) -> None:
        """`held` has, for units with stock in them at the start, the steps that draw from it."""
        visits: dict[str, list[_Visit]] = defaultdict(list)
        for activity in (activity for route in self.routes for activity in route):
            is_there = any(not event.activity.is_fixed for event in activity.releases)
            if is_there and activity.step.unit in self.plant.units:
                step = activity.step
                visits[step.unit].append(
                    _Visit(activity.batch.product, step, step.release, activity)
                )
        for name, own in visits.items():
            self._sequence_unit(self.plant.units[name], own, held.get(name, []))

    def _sequence_unit(self, unit: Unit, visits: list[_Visit], drawing: list[Activity]) -> None:
        state = self.problem.unit_state(unit.name)
        last, frees, is_first = state.last, [activity.ends for activity in drawing], True
        for product, step, _, activity in unit_sequence(unit.setups, last, visits):
            free, length = state.free, unit.setups.between(last, product)
            if is_first and not activity.is_fixed:
                free, length = self.problem.opening(unit.name, product)
                if state.prepared and state.prepared[0] == product:
                    activity.setup = state.prepared[1]
            if not activity.is_fixed:
                length = length if activity.setup else self._setup_length(unit, step, length)
                first = self._setup(unit, activity, length) if length else activity
                for event in frees:
                    add_precedence(event, first.begins, Reason.UNIT, unit.name)
                add_precedence(self.at(free), first.begins, Reason.UNIT_OPENS, unit.name)
            if closes := unit.available_until:
                clock = closes.pause_clock or self.at(closes.seconds).on_clock
                for event in activity.releases:
                    add_precedence(
                        event, Moment(closes.seconds, clock), Reason.UNIT_CLOSES, unit.name, 0
                    )
            last, frees, is_first = product, activity.releases, False

    def _setup_length(self, unit: Unit, step: Step, by_rule: int) -> int:
        """A draft asks for a clean by a setup of just that length."""
        if not (self._as_drafted or unit.cleaning):
            return by_rule
        drafted = setup_seconds(self.plant, step)
        is_clean = any(rule.seconds == drafted > by_rule for rule in unit.cleaning)
        return drafted if is_clean or self._as_drafted else by_rule

    def _setup(self, unit: Unit, before: Activity, length: int) -> Activity:
        step, hours = before.step, self.plant.availability.on(unit.name).setup
        size = unit.setup_crew.most if unit.setup_crew else 0
        drafted = step.setup
        if drafted is None or not (drafted.duties or self._as_drafted or len(drafted.crew) == size):
            drafted = Setup(
                hours.start_to_end_by(step.start, length), step.start, (UNNAMED,) * size
            )
        setup = Activity(before.batch, step, drafted, length, hours, hours, drafted.start)
        before.setup, setup.releases = setup, [setup.ends]
        add_precedence(setup.ends, before.begins, Reason.SETUP)
        self._add(setup, (unit.setup_crew,) if unit.setup_crew else ())
        return setup

    def _add_order_rules(self) -> None:
        plant, serving = self.plant, defaultdict(list)
        for batch, route in zip(self.draft, self.routes, strict=True):
            for name in batch.orders if route else ():
                serving[name].append(route)
        for each in plant.orders:
            starts = [route[0].begins for route in serving[each.name]]
            for start in starts if each.earliest else ():
                add_precedence(self.at(each.earliest), start, Reason.RELEASE_DATE, each.name)
            for other in (predecessor.order for predecessor in each.after):
                ends: list[Event | Moment] = [self.at(self.problem.order_ends.get(other, 0))]
                ends += (route[-1].ends for route in serving[other])
                for end, start in ((end, start) for end in ends for start in starts):
                    add_precedence(end, start, Reason.PREDECESSOR, other)
        for pin in plant.pins:
            self._pin(pin, [r for r in serving[pin.order] if pin.batch in (None, r[0].batch.name)])

    def _pin(self, pin: Pin, routes: list[list[Activity]]) -> None:
        if pin.at is None or not routes:
            return
        first = min(routes, key=lambda route: route[0].step.start)
        if pinned := next((a for a in first if pin.stage in (None, a.step.stage)), None):
            add_precedence(self.at(pin.at), pinned.begins, Reason.PIN, pin.order)
            add_precedence(pinned.begins, self.at(pin.at), Reason.PIN, pin.order)
        for route in (route for route in routes if route is not first):
            add_precedence(first[0].begins, route[0].begins, Reason.PIN, pin.order)
