"""Model II's rules for shared batches: who is served from which, and with how much."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.arithmetic import only_if
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Job, Share
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import Feature
from hfsdsl.plant.problem import Lot


def shares(context: ModelContext) -> None:
    """Says which job serves which order.

    It sets each job's `shares`, so it comes before the rules on orders.
    """
    for group, jobs in context.jobs_of.items():
        if group.lot and group.lot.shares:
            _share_out(context, group.lot, jobs)
        else:
            for job in jobs:
                job.shares.update((order.name, Share(job.present)) for order in group.orders)


def _share_out(context: ModelContext, lot: Lot, jobs: Sequence[Job]) -> None:
    """A transportation problem from the batches to the orders."""
    model, product = context.model, lot.order.product
    origin = because("shares", lot.order.name, context.plant.shared[product])
    good_grain = context.grid.grain * context.plant.yield_of(product)
    grain = common_step([good_grain, *(lacking for _, lacking in lot.shares)])
    if _traces_matter(context):
        grain /= 10 ** len(str(len(jobs) * len(lot.shares)))
    goods = {job: int(good_grain / grain) * job.mass for job in jobs}
    wanted = {order.name: int(lacking / grain) for order, lacking in lot.shares}
    largest = int(good_grain / grain) * context.grid.grains(_largest(jobs[0]))
    for job in jobs:
        context.pulse()
        for name, lacking in wanted.items():
            serves = model.binary(f"{job.name} serves {name}")
            grains = model.integer(f"{job.name} for {name}", 0, min(lacking, largest))
            model.add(serves <= job.present, origin)
            model.add(grains >= serves, origin)
            model.add(grains <= min(lacking, largest) * serves, origin)
            job.shares[name] = Share(serves, grains, grain)
        model.add(total(share.grains for share in job.shares.values()) <= goods[job], origin)
        model.add(total(share.serves for share in job.shares.values()) >= job.present, origin)
        _choose_block(context, lot, job)
    for name, lacking in wanted.items():
        model.add(total(job.shares[name].grains for job in jobs).equals(lacking), origin)
        model.add(total(job.shares[name].serves for job in jobs) >= -(-lacking // largest), origin)
    if lot.most > lot.fewest:
        _no_spare_batches(context, lot, goods, wanted)


def _largest(job: Job) -> Fraction:
    return max(each.network.size.high for each in job.group.timed_networks if each.network.size)


def _traces_matter(context: ModelContext) -> bool:
    """Whether an order can gain by a batch from which it needs nothing.

    Any choice of who is served is then open in a grain that is finer by the number of pairs.
    """
    plant = context.plant
    is_early = any(term.kind is Kind.EARLINESS for term in context.plant.terms)
    is_pinned = any(pin.batch or pin.at is not None for pin in plant.pins)
    has_blocks = len({order.block for order in plant.orders}) > 1
    return is_early or is_pinned or (has_blocks and Feature.BALANCE in plant.features)


def _choose_block(context: ModelContext, lot: Lot, job: Job) -> None:
    """A batch counts in the balance of the block whose order it lists first."""
    blocks = dict.fromkeys(order.block for order, _ in lot.shares)
    if len(blocks) > 1 and Feature.BALANCE in context.plant.features:
        model, origin = context.model, because("balance", job.name)
        for block in blocks:
            counts = job.blocks[block] = model.binary(f"{job.name} counts for {block}")
            own = (job.shares[order.name].serves for order, _ in lot.shares if order.block == block)
            model.add(counts <= total(own), origin)
        model.add(total(job.blocks.values()).equals(job.present), origin)


def _no_spare_batches(
    context: ModelContext, lot: Lot, goods: Mapping[Job, Linear], wanted: Mapping[str, int]
) -> None:
    """Shared batches join orders into components, and none of those has a batch to spare."""
    model, origin = context.model, because("demand", lot.order.name, lot.order.span)

    def components(name: str, count: int, present: Linear | int) -> list[Linear]:
        chosen = [
            model.integer(f"{name} in component {n}", 0, n < count) for n in range(len(wanted))
        ]
        model.add(total(chosen).equals(present), origin)
        return chosen

    def number(chosen: Sequence[Linear]) -> Linear:
        return total(n * is_in for n, is_in in enumerate(chosen))

    # A component has the number of its first order.
    of_order = {name: components(name, place + 1, 1) for place, name in enumerate(wanted)}
    of_job = {job: components(job.name, len(wanted), job.present) for job in goods}
    for job in goods:
        for name, share in job.shares.items():
            same = number(of_job[job]).equals(number(of_order[name]))
            model.add(same, origin, when=[share.serves])
    for n, first in enumerate(wanted):
        context.pulse()
        made = (
            only_if(model, f"{j.name} for component {n}", goods[j], of_job[j][n]) for j in goods
        )
        excess = total(made) - total(wanted[name] * of_order[name][n] for name in wanted)
        excess = model.define(f"excess of component {n}", excess, 0, model.bounds(excess)[1])
        for chosen in of_order.values():
            model.add(chosen[n] <= of_order[first][n], origin)
        for job, good in goods.items():
            model.add(excess <= good - 1, origin, when=[of_job[job][n]])
