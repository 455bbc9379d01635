"""The latest times for all but each batch's last step, so that no product stands about."""

from collections.abc import Iterator

from hfsdsl.plant import measure
from hfsdsl.plant.expressions import MAKESPAN, Kind, Term
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.timetabling.earliest import plan_of, settle
from hfsdsl.timetabling.graph import Graph
from hfsdsl.timetabling.precedence import Activity, Event, Reason, add_precedence
from hfsdsl.timetabling.windows import pulls


def with_least_waiting(problem: Problem, plan: Plan) -> Plan | None:
    """A valid plan with its earlier steps put off as far as they can be, and no batch later.

    Steps stay where moving them would change a term, or take them further from an older plan.
    """
    graph = Graph(problem, plan)
    plant, calendar = problem.plant, problem.plant.calendar
    _hold_terms(graph)
    _hold_near_previous(graph)
    for route in graph.routes:
        for activity in (activity for activity in route if not activity.is_fixed):
            for each in (activity, activity.setup):
                if isinstance(each, Activity):
                    each.start = max(route[-1].step.start, each.start)

    def move(activity: Activity) -> Iterator[Activity]:
        limits = [(activity, each.latest_start(calendar)) for each in activity.holds_up]
        is_in_order = all(start >= activity.start for _, start in limits)
        for other, start in list(pulls(plant, activity)) if is_in_order else limits:
            # The plan is valid as it stands, so nothing has to go before where it was.
            if not other.is_fixed and (start := max(start, other.drafted.start)) < other.start:
                other.start = start
                yield other

    preceding = {a: [each.before.activity for each in a.waits_for] for a in graph.activities}
    return plan_of(graph) if settle(graph.activities[::-1], move, preceding) else None


def _hold_terms(graph: Graph) -> None:
    plan = graph.problem.whole(graph.draft)
    for term in (term for term in graph.plant.terms if _may_suffer(term, graph.plant)):
        latest = max(measure.event_times(term, plan), default=0)
        for activity in (activity for route in graph.routes for activity in route):
            if term.matches(activity.step.unit, activity.batch.product):
                for event in _events(term, activity):
                    limit = latest if term.kind is Kind.MAX else event.time
                    add_precedence(event, graph.at(limit), Reason.PIN)


def _may_suffer(term: Term, plant: Plant) -> bool:
    if term.kind is Kind.WAITING:  # less waiting in all can be more after some stage
        return bool(term.units or plant.requirements)
    return term.is_timed and term != MAKESPAN


def _events(term: Term, activity: Activity) -> list[Event]:
    if term.kind is Kind.WAITING:
        onward = (each.after for each in activity.holds_up if each.reason is Reason.EARLIER_STEP)
        return [event for event in onward if isinstance(event, Event)]
    return {"start": [activity.begins], "end": [activity.ends], "release": activity.releases}[
        term.event
    ]


def _hold_near_previous(graph: Graph) -> None:
    routes = {id(batch): route for batch, route in zip(graph.draft, graph.routes, strict=True)}
    for old, new in graph.problem.counterparts(graph.draft):
        starts = {step.stage: step.start for step in old.steps}
        for activity in (a for a in routes[id(new)] if a.step.stage in starts):
            limit = max(starts[activity.step.stage], activity.start)
            add_precedence(activity.begins, graph.at(limit), Reason.PIN)
