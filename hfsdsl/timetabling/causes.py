"""What each activity of a finished plan waited for."""

from collections.abc import Container

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.timetabling.earliest import push_later
from hfsdsl.timetabling.graph import Graph
from hfsdsl.timetabling.precedence import Activity, Precedence, Reason
from hfsdsl.timetabling.windows import Push, pushes

MOST_PUSHES = 100


class Causes:
    """The precedence graph of a plan, as it stands."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self._plant, self._calendar = plant, plant.calendar
        graph = Graph(Problem(plant, ()), plan, as_drafted=True)
        self._routes = {id(batch): route for batch, route in zip(plan, graph.routes, strict=True)}
        for activity in graph.activities:
            activity.start = min(activity.start, 0)
        push_later(graph)
        # Work that was put off to save waiting ends just in time, but holds nothing up.
        self._put_off = {each for each in graph.activities if each.start < each.drafted.start}
        for activity in graph.activities:
            activity.start = activity.drafted.start

    def last_of(self, batch: Batch) -> Activity:
        return self._routes[id(batch)][-1]

    def of(
        self, activity: Activity, but: Container[Activity]
    ) -> tuple[Precedence | None, Precedence | Push | None]:
        """The work that it waited for last, and the rule, if any, that then kept it waiting."""
        start = activity.start
        floors = [(each.earliest_start(self._calendar), each) for each in activity.waits_for]
        floors = [(floor, each) for floor, each in floors if floor <= start]
        binding = [each for floor, each in floors if floor == start]
        ready = max((floor for floor, _ in floors), default=min(start, 0))
        dates = [each for floor, each in floors if floor == ready and not each.before.activity]
        if ready > 0 and dates:  # no earlier work holds it up
            is_explained = ready == start or self._last_push(activity, ready)
            return None, dates[0] if is_explained else None
        earlier = [
            (floor, each)
            for floor, each in floors
            if each.before.activity and each.before.activity not in but and (each.lag or 0) >= 0
            if each.reason is not Reason.MOST_LAG
        ]
        _, latest = max(earlier, key=lambda pair: self._rank(*pair), default=(0, None))
        waits = sorted(binding, key=lambda each: each is not latest)
        return latest, waits[0] if waits else self._last_push(activity, ready)

    def _rank(self, floor: int, precedence: Precedence) -> tuple[int, bool, int]:
        """Among equals, the unit goes first, then the crew, then the batch's own earlier step."""
        return floor, precedence.before.activity not in self._put_off, -precedence.reason.value

    def _last_push(self, activity: Activity, ready: int) -> Push | None:
        """The rule on hours that brings it from that time to just its start."""
        start, push = activity.start, None
        activity.start = ready
        for _ in range(MOST_PUSHES):
            later = max(pushes(self._plant, activity), key=lambda each: each.start, default=None)
            if activity.start >= start or later is None:
                break
            activity.start, push = later.start, later
        activity.start = start
        return push if push and push.start == start else None
