"""What Model II's jobs add to the surplus."""

from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.models.compact.arithmetic import capped
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.materials.movements import job_draws
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.models.quantity import Quantity
from hfsdsl.plant.problem import receipts_left


def added_surplus(context: ModelContext) -> Iterator[Quantity]:
    """The parts of the surplus that depend on the model's decisions."""
    plant = context.plant
    for group, jobs in context.jobs_of.items():
        if group.lot and group.lot.amount is not None:
            good = plant.yield_of(group.product)
            yield from (Quantity.single(good * context.grid.grain, job.mass) for job in jobs)
            if not group.is_for_stock:
                yield Quantity.added([], -good * group.lot.amount)
    for item in plant.stock_orders:
        drawn = Quantity.added([amount for _, _, amount in job_draws(context, item)])
        yield drawn.times(Fraction(-1))
        yield _from_receipts(context, item, drawn)


def _from_receipts(context: ModelContext, item: str, drawn: Quantity) -> Quantity:
    """The part of the draws that no batch has to be made for."""
    left = receipts_left(context.problem, item)
    grain = common_step([left, drawn.scale, drawn.offset])
    grains = int(drawn.scale / grain) * drawn.steps + int(drawn.offset / grain)
    return Quantity.single(
        grain, capped(context.model, f"{item} received", grains, int(left / grain))
    )
