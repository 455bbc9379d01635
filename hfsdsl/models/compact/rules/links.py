"""Model II's rules for the way from one step of a batch to its next: lags, overlaps and holds."""

from fractions import Fraction
from itertools import pairwise

from hfsdsl.algebra.linear import Linear
from hfsdsl.models.compact.arithmetic import rounded_up
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.time.clock import end_clock, start_clock
from hfsdsl.models.compact.time.progress import after_first, before_last
from hfsdsl.models.compact.variables import Job, Visit
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Hold, Limit, Overlap


def stage_order(context: ModelContext) -> None:
    """Equations 45 and 46. A stage that is left out takes the time of its neighbour."""
    model = context.model
    for job in context.jobs:
        for visit, following in pairwise(job.visits):
            origin = because("stage order", visit.name)
            unless_overlapping = [1 - visit.goes_on] if visit.link.overlap else []
            model.add(following.start >= visit.end, origin, when=unless_overlapping)
            model.add(following.start <= visit.end, origin, when=[1 - visit.present])
            model.add(job.visits[-1].start <= visit.end, origin, when=[visit.is_last])


def overlaps(context: ModelContext) -> None:
    """Under `overlap`, the next step starts once a share is done, and keeps one for after."""
    for job in context.jobs:
        for visit in job.visits[:-1]:
            if overlap := visit.stage.overlap:
                _overlap(context, job, visit, overlap)


def _overlap(context: ModelContext, job: Job, visit: Visit, overlap: Overlap) -> None:
    model, origin = context.model, because("overlap", visit.name, overlap.span)
    far_enough = _far_enough(context, f"{visit.name} far enough", visit, overlap.share)
    for later, follows in job.next_steps(model, visit):
        name = f"{later.name} after {visit.name}"
        rest = _share_of(context, f"{name} left", later, overlap.share)
        rest_begins = before_last(context, name, later, rest, later.progress)
        model.add(later.start >= far_enough, origin, when=[follows])
        model.add(rest_begins >= visit.end, origin, when=[follows])


def _far_enough(context: ModelContext, name: str, visit: Visit, share: Fraction) -> Linear:
    if step := visit.kept:
        runs = context.plant.availability.on(step.unit).runs
        part = visit.link.overlap_seconds(runs.between(step.start, step.end))
        return Linear(constant=context.grid.up(runs.end_of(step.start, part)))
    first = _share_of(context, f"{name} after", visit, share)
    return after_first(context, name, visit, first, visit.progress, visit.may_take_no_time)


def _share_of(context: ModelContext, name: str, visit: Visit, share: Fraction) -> Linear:
    return rounded_up(context.model, name, [(share, visit.length)])


def releases(context: ModelContext) -> None:
    """Equations 14 and 15. It sets each visit's release, so it comes before rules that use one."""
    for job in context.jobs:
        later_end = job.visits[-1].end
        for visit, following in reversed(list(pairwise(job.visits))):
            if visit.link.holds_unit:
                visit.release = following.start
            if any(v.link.hold is Hold.UNTIL_NEXT_ENDS for v in job.visits):
                later_end = next_end(context, job, following, later_end)
            if visit.link.hold is Hold.UNTIL_NEXT_ENDS:
                visit.release = later_end
            elif visit.link.transfer:
                visit.release = _emptied(context, job, visit, following)


def next_end(context: ModelContext, job: Job, visit: Visit, later_end: Linear) -> Linear:
    """The end of the first step that the job makes from this visit on."""
    if job.group.must_visit(visit.stage) or visit is job.visits[-1]:
        return visit.end
    model, origin = context.model, because("hold", visit.name)
    end = context.time(f"{visit.name} or later end")
    model.add(end >= visit.end, origin)
    model.add(end <= later_end, origin)
    model.add(end <= visit.end, origin, when=[visit.present])
    model.add(end >= later_end, origin, when=[1 - visit.present])
    return end


def _emptied(context: ModelContext, job: Job, visit: Visit, following: Visit) -> Linear:
    """When the next step has advanced for the transfer."""
    model, name = context.model, f"{visit.name} emptied"
    origin = because("transfer", visit.name, visit.stage.span)
    options = []
    for later, follows in job.next_steps(model, visit):
        may_be_empty = any(not node.transfer[0] for node in later.nodes)
        pumped = after_first(context, name, later, later.transfer, later.progress, may_be_empty)
        options.append((pumped, follows))
    if len(options) == 1 and job.group.must_visit(following.stage):
        return options[0][0]
    release = context.time(name)
    model.add(release >= following.start, origin)
    for time, when in (*options, (visit.end, 1 - visit.goes_on)):
        model.add(release.equals(time), origin, when=[when])
    return release


def lags(context: ModelContext) -> None:
    """The least and the most clock time between a step's end and the next start."""
    model, grid = context.model, context.grid
    for job in context.jobs:
        context.pulse()
        for visit, following in pairwise(job.visits):
            least, most = _least_lags(context, job, visit), visit.link.most
            if not least and not most:
                continue
            start = start_clock(context, following)
            lag = start.ticks - end_clock(context, visit).ticks
            for limit, when in least:
                origin = because("least lag", visit.name, limit.span)
                model.add(lag >= grid.up(limit.seconds), origin, when=[*when, 1 - start.is_late])
            if most:
                origin, when = because("most lag", visit.name, most.span), [visit.goes_on]
                model.add(lag <= grid.down(most.seconds), origin, when=when)
                if context.plant.calendar.has_pauses:  # implied, and far tighter
                    working = following.start - visit.end
                    model.add(working <= grid.down(most.seconds), origin, when=when)


def _least_lags(context: ModelContext, job: Job, visit: Visit) -> list[tuple[Limit, list[Linear]]]:
    """That of the stage, and each longer one between two units, with when it holds."""
    plant, general = context.plant, visit.link.least
    least = [(general, [visit.goes_on])] if general else []
    if any(plant.units[unit].takes for unit in visit.on):
        for later, follows in job.next_steps(context.model, visit):
            least += [
                (limit, [follows, on, on_next])
                for unit, on in visit.on.items()
                for onward, on_next in later.on.items()
                if (limit := link(plant, visit.product, unit, onward).least) and limit != general
            ]
    return least
