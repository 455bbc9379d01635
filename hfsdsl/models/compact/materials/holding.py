"""Model II's rules for `hold until drawn`: a unit is kept until the last step it feeds ends."""

from collections.abc import Sequence

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.materials.movements import Movements, Supply
from hfsdsl.models.compact.materials.queues import Queue
from hfsdsl.models.compact.time.clock import working
from hfsdsl.models.compact.variables import Holding

Stretch = tuple[Linear, Linear]  # of the axis on which an item's supplies and draws lie


def held_releases(context: ModelContext) -> None:
    """Gives each job that is held until drawn a release of its own.

    It changes releases, so it comes before the rules that use one.
    """
    model = context.model
    for job in (job for job in context.jobs if job.group.is_for_stock):
        lasts = [visit for visit in job.visits if model.bounds(visit.is_last)[1]]
        if not (held := [visit for visit in lasts if visit.stage.hold_until_drawn]):
            continue
        emptied = context.time(f"{job.name} emptied")
        origin = because("hold", job.name, held[0].stage.hold_until_drawn)
        model.add(emptied >= job.visits[-1].end, origin)
        applies = job.present if held == lasts else total(visit.is_last for visit in held)
        context.holdings[job] = Holding(applies, emptied, emptied)
        for visit in held:
            release = emptied
            if visit is not job.visits[-1]:
                release = context.time(f"{visit.name} release")
                model.add(release.equals(emptied), origin, when=[visit.is_last])
                model.add(release.equals(visit.release), origin, when=[1 - visit.is_last])
            visit.release = release


def keep_for_draws(movements: Movements, begins: Sequence[Linear], used: Sequence[Linear]) -> None:
    """A supply feeds the draws whose stretch overlaps its own."""
    context, draws = movements.context, movements.draws
    keys = [[working(draw.start), working(draw.end)] for draw in draws]
    queue = Queue(context, [draw.name for draw in draws], keys)
    offsets = queue.offsets("drawn", [draw.amount for draw in draws])
    stretches = [(first, first + draw.amount) for first, draw in zip(offsets, draws, strict=True)]
    # Else a release that is later than it must be gains nothing.
    is_exact = context.whole_times and any(t.event == "release" for t in context.plant.terms)
    for supply, first, amount in zip(movements.supplies, begins, used, strict=True):
        context.pulse()
        if supply.holding:
            _keep(movements, supply, (first, first + amount), stretches)
        if supply.holding and supply.job and is_exact:
            _release_at_once(movements, supply, (first, first + amount), stretches)


def _keep(movements: Movements, supply: Supply, own: Stretch, draws: Sequence[Stretch]) -> None:
    assert supply.holding
    model, origin = movements.context.model, because("hold", supply.name)
    is_drawn = model.binary(f"{supply.name} is drawn")
    model.add(own[1] <= own[0], origin, when=[1 - is_drawn])
    for draw, (first, last) in zip(movements.draws, draws, strict=True):
        before, after = (
            model.binary(f"{draw.name} {s} {supply.name}") for s in ("before", "after")
        )
        model.add(last <= own[0], origin, when=[before])
        model.add(first >= own[1], origin, when=[after])
        feeds = [is_drawn, draw.present, supply.holding.applies, 1 - before, 1 - after]
        model.add(supply.holding.emptied >= draw.end, origin, when=feeds)


def _release_at_once(
    movements: Movements, supply: Supply, own: Stretch, draws: Sequence[Stretch]
) -> None:
    assert supply.holding
    model, origin = movements.context.model, because("hold", supply.name)
    lasts = [model.binary(f"{draw.name} empties {supply.name}") for draw in movements.draws]
    model.add(total(lasts) <= 1, origin)
    model.add(supply.holding.emptied <= supply.ready, origin, when=[1 - total(lasts)])
    for draw, (first, last), empties in zip(movements.draws, draws, lasts, strict=True):
        model.add(supply.holding.emptied <= draw.end, origin, when=[empties])
        for begins, ends in (own, (first, last), (own[0], last), (first, own[1])):
            model.add(ends >= begins + 1, origin, when=[empties])
