"""The duties of Model II: each part of a step, and each setup, that may draw on a pool."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.arithmetic import capped
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.time.progress import after_first, before_last
from hfsdsl.models.compact.variables import Duty, Job, Visit
from hfsdsl.plant.ir import Crew, Part


def add_duties(context: ModelContext) -> None:
    """Lists the duties of every job in `context.duties`, for `crews` to staff."""
    for job in context.jobs:
        context.pulse()
        for visit in job.visits:
            context.duties += _step_duties(context, job, visit)
            context.duties += _setup_duties(context, job, visit)


def _step_duties(context: ModelContext, job: Job, visit: Visit) -> Iterator[Duty]:
    """Units whose crews differ only in size share a duty."""
    alike: dict[object, dict[str, tuple[int, Crew]]] = defaultdict(dict)
    for unit in visit.crew:
        runs = context.plant.availability.on(unit).runs
        for line, crew in enumerate(context.plant.units[unit].crews):
            alike[line, crew.pool, crew.part, crew.seconds, crew.share, runs][unit] = line, crew
    for crews in alike.values():
        units, (line, crew) = list(crews), next(iter(crews.values()))
        name = f"{visit.name} {crew.pool}" + f" {line + 1}" * bool(line)
        sizes = {n for _, each in crews.values() for n in range(each.fewest, each.most + 1)}
        on_units = (c.most * visit.on[u] if line else visit.crew[u] for u, (_, c) in crews.items())
        heads = context.model.define(name, total(on_units), 0, max(sizes))
        interval, length = _part(context, name, visit, crew, units)
        yield Duty(
            job,
            visit,
            units,
            crew,
            line,
            sorted(sizes),
            heads,
            visit.work,
            interval,
            length,
            context.plant.availability.on(units[0]).runs,
        )


def _part(
    context: ModelContext, name: str, visit: Visit, crew: Crew, units: Sequence[str]
) -> tuple[Interval, Linear]:
    """When a crew is on duty, and for how long the step advances meanwhile."""
    nodes = [passage.node for unit in units for passage in visit.passages[unit]]
    if crew.part is Part.WHOLE or all(node.longest <= crew.seconds for node in nodes):
        return visit.work, visit.length
    ticks = context.grid.up(crew.seconds)
    if all(node.shortest >= crew.seconds for node in nodes):
        length = ticks * visit.on_any(units)
    else:
        length = capped(context.model, f"{name} length", visit.length, ticks)
    runs = context.plant.availability.on(units[0]).runs
    progress = [each for each in visit.progress if each.runs is runs]
    if crew.part is Part.LAST:
        begins = before_last(context, f"{name} start", visit, length, progress)
        return Interval(name, begins, visit.end), length
    may_be_empty = visit.may_take_no_time or len(units) < len(visit.on)
    ends = after_first(context, f"{name} end", visit, length, progress, may_be_empty)
    return Interval(name, visit.start, ends), length


def _setup_duties(context: ModelContext, job: Job, visit: Visit) -> Iterator[Duty]:
    for unit, setup in visit.changeovers.items():
        if (crew := context.plant.units[unit].setup_crew) and (interval := setup.interval):
            heads, runs = crew.most * setup.happens, context.plant.availability.on(unit).setup
            yield Duty(
                job,
                visit,
                [unit],
                crew,
                0,
                [crew.most],
                heads,
                interval,
                interval,
                setup.length,
                runs,
            )
