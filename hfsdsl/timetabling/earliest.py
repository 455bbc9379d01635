"""The earliest times that a draft's routes, crews and sequences allow.

Every rule only ever pushes work later, so pushing until nothing moves finds the earliest times.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from heapq import heappop, heappush

from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.concepts.duties import STAFFING_DEPENDS_ON_TIMES, staffed
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Duty, Plan, Setup, Step
from hfsdsl.timetabling.graph import Graph
from hfsdsl.timetabling.precedence import Activity
from hfsdsl.timetabling.windows import pushes

# A draft whose rules push each other in a circle is given up once a step has moved so often.
MOST_MOVES = 300
FEW_MOVES = 25  # for an old plan, whose sequences are often impossible by now


def timed(
    problem: Problem, draft: Plan, *, keep_starts: bool = False, most_moves: int = MOST_MOVES
) -> Plan | None:
    """The draft at its earliest times, or None if none fit. The checker has yet to see it.

    With `keep_starts`, no step is brought forward; setups are, wherever that is safe.
    """
    graph = Graph(problem, draft)
    keeps_crews = bool(problem.plant.features & STAFFING_DEPENDS_ON_TIMES)
    for activity in graph.activities:
        is_kept = keep_starts and (not activity.is_setup or (keeps_crews and activity.places))
        activity.start = max(activity.start if is_kept else 0, problem.now)
    return plan_of(graph) if push_later(graph, most_moves) else None


def push_later(graph: Graph, most_moves: int = MOST_MOVES) -> bool:
    """Moves the activities on from where they are until all rules hold. False if they never do."""
    plant, calendar = graph.plant, graph.plant.calendar

    def move(activity: Activity) -> list[Activity]:
        start = max((each.earliest_start(calendar) for each in activity.waits_for), default=-NEVER)
        if start <= activity.start:
            start = max((push.start for push in pushes(plant, activity)), default=start)
        if start <= activity.start:
            return []
        if start > NEVER // 2:
            raise OverflowError
        activity.start = start
        return [activity]

    following = {
        activity: [each.after.activity for each in activity.holds_up]
        for activity in graph.activities
    }
    try:
        return settle(graph.activities, move, following, most_moves)
    except OverflowError:
        return False


def settle(
    activities: Sequence[Activity],
    move: Callable[[Activity], Iterable[Activity]],
    affected: Mapping[Activity, Iterable[Activity | None]],
    most_moves: int = MOST_MOVES,
) -> bool:
    """Calls `move`, first to last, until it moves nothing. It returns the activities that moved."""
    places: dict[Activity | None, int] = {activity: n for n, activity in enumerate(activities)}
    holders = defaultdict(list)
    for activity in activities:
        for event in activity.releases:
            holders[event.activity].append(activity)
    queue, queued = list(range(len(activities))), set(range(len(activities)))
    moves: Counter[Activity] = Counter()
    while queue:
        queued.remove(place := heappop(queue))
        for moved in move(activities[place]):
            moves[moved] += 1
            if moves[moved] > most_moves:
                return False
            for other in (moved, *affected[moved], *holders[moved]):
                if (place := places.get(other, -1)) >= 0 and place not in queued:
                    queued.add(place)
                    heappush(queue, place)
    return True


def plan_of(graph: Graph) -> Plan:
    """The draft, with the times that its activities have."""
    return tuple(
        replace(batch, steps=tuple(_step(graph.plant, activity) for activity in route))
        for batch, route in zip(graph.draft, graph.routes, strict=True)
    )


def _step(plant: Plant, activity: Activity) -> Step:
    drafted, setup = activity.step, activity.setup
    if activity.is_fixed:
        is_open = any(not event.activity.is_fixed for event in activity.releases)
        return replace(drafted, release=activity.release) if is_open else drafted
    if isinstance(setup, Activity):
        setup = Setup(setup.start, setup.ends.time, *_staff(plant, setup))
    crew, duties = _staff(plant, activity)
    start, end = activity.start, activity.ends.time
    return Step(drafted.stage, drafted.unit, start, end, activity.release, crew, setup, duties)


def _staff(plant: Plant, activity: Activity) -> tuple[tuple[str, ...], tuple[Duty, ...]]:
    """Places with handovers lose their names when the work moves."""
    drafted, start, end = activity.drafted, activity.start, activity.ends.time
    has_moved = (drafted.start, drafted.end) != (start, end)
    if not has_moved and (drafted.duties or not activity.places):
        return drafted.crew, drafted.duties
    duties = [
        Duty(
            UNNAMED if has_moved and plant.pools[crew.pool].handover else name,
            begins.time,
            ends.time,
            crew.share,
            line,
        )
        for name, line, crew, begins, ends in activity.places
    ]
    return staffed(duties, start, end)
