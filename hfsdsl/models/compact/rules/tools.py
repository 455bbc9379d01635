"""Model II's rule for tools: at no time do batches hold more than there are."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hfsdsl.algebra.linear import ONE, Linear
from hfsdsl.algebra.model import Cumulative, Interval
from hfsdsl.models.compact.arithmetic import all_of
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.time.stretches import has_length
from hfsdsl.models.compact.variables import Job, Visit
from hfsdsl.plant.concepts.stock import with_releases_settled
from hfsdsl.plant.ir import ToolNeed
from hfsdsl.plant.schedule import Batch

Loan = tuple[ToolNeed, Interval, Linear]  # with the condition that it takes place


def tools(context: ModelContext) -> None:
    """A cumulative constraint for each kind of tool."""
    loans = defaultdict(list)
    for need, interval, when in _loans(context) if context.plant.tools else ():
        loans[need.tools].append((interval, need.count * when))
    for name, own in loans.items():
        rules = context.plant.tools[name]
        intervals, demands = zip(*own, strict=True)
        origin = because("tools", name, rules.span)
        for demand in demands:
            context.model.add(demand <= rules.count, origin)
        context.model.constraints.append(Cumulative(intervals, demands, rules.count, origin))


def _loans(context: ModelContext) -> Iterator[Loan]:
    problem = context.problem
    done = with_releases_settled(problem.plant, problem.done, problem.under_way, problem.now)
    for batch in problem.earlier + done:
        yield from _begun_loans(context, batch, None)
    for job in context.jobs:
        if job.group.begun:
            yield from _begun_loans(context, job.group.begun, job)
        for place, visit in enumerate(job.visits):
            for need in visit.stage.needs:
                if visit.product in need.products and not visit.kept:
                    name = f"{visit.name} {need.tools}"
                    end = _returned(context, name, job.visits[place:], need)
                    interval = Interval(name, visit.start, end)
                    lasts = has_length(context, interval) if visit.may_take_no_time else ONE
                    yield need, interval, all_of(context.model, name, [visit.present, lasts])


def _begun_loans(context: ModelContext, batch: Batch, job: Job | None) -> Iterator[Loan]:
    """Those of steps that cannot move, from now on. A job may put their end off."""
    plant, grid, now = context.plant, context.grid, context.problem.now
    steps = [step for step in batch.steps if step.stage in plant.stage_index]
    for step in steps:
        for need in plant.stages[plant.stage_index[step.stage]].needs:
            if batch.product not in need.products:
                continue
            name, until = f"{batch.name} {step.stage} {need.tools}", plant.stage_index[need.until]
            last = [each for each in steps if plant.stage_index[each.stage] <= until][-1]
            start = grid.down(max(step.start, now))
            end = Linear(constant=grid.up(last.release))
            if job and last is batch.steps[-1]:
                end = _returned(context, name, job.visits, need, start)
            elif last is batch.steps[-1]:
                end = context.emptied.get(batch.name, end)
            if context.model.bounds(end)[1] > start:
                interval = Interval(name, Linear(constant=start), end)
                yield need, interval, has_length(context, interval) if end.terms else ONE


def _returned(
    context: ModelContext, name: str, visits: Sequence[Visit], need: ToolNeed, earliest: int = 0
) -> Linear:
    """The release of the last step that a job makes in these visits, up to the need's stage."""
    index = context.plant.stage_index
    visits = [visit for visit in visits if index[visit.stage.name] <= index[need.until]]
    is_sure = len(visits) == 1 or not visits[-1].stage.optional
    if is_sure and context.model.bounds(visits[-1].release)[0] >= earliest:
        return visits[-1].release
    end = context.time(f"{name} returned", earliest)
    context.model.add(end >= visits[0].start, because("tools", name, need.span))
    for visit in visits:
        origin = because("tools", name, need.span)
        context.model.add(end >= visit.release, origin, when=[visit.present])
    return end
