"""Model II's rules for the dates of each order that a job serves, and for `after`."""

from hfsdsl.algebra.linear import Linear
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Job
from hfsdsl.plant.ir import Limit


def order_dates(context: ModelContext) -> None:
    """Keeps each job within the `from` and the `deadline` of the orders that it serves.

    The `from` that all of a lot's orders have is among the earliest starts already.
    """
    for job in context.jobs:
        lot = job.group.lot
        if lot and lot.shares and lot.order.deadline:
            _deadline(context, job, lot.order.deadline, job.present)
        for order in job.group.orders:
            serves = job.shares[order.name].serves
            if order.deadline:
                _deadline(context, job, order.deadline, serves)
            if lot and order.earliest > lot.order.earliest:
                may_start = job.visits[0].start >= context.grid.up(order.earliest)
                context.model.add(may_start, because("from", job.name, order.span), when=[serves])


def _deadline(context: ModelContext, job: Job, deadline: Limit, serves: Linear) -> None:
    model, grid = context.model, context.grid
    origin = because("deadline", job.name, deadline.span)
    model.add(job.visits[-1].end <= grid.down(deadline.seconds), origin, when=[serves])
    for visit in job.visits if deadline.latest_start < deadline.seconds else ():
        if visit.may_take_no_time and not visit.kept:
            in_time = visit.start <= grid.down(deadline.latest_start)
            model.add(in_time, origin, when=[visit.present, serves])


def precedences(context: ModelContext) -> None:
    """No new batch of an order starts before each order that it comes after has ended."""
    ends: dict[str, Linear] = {}
    for order in context.plant.orders:
        for rule in order.after:
            if rule.order not in ends:
                ends[rule.order] = _end_of(context, rule.order)
            for job, serves in context.serving(order.name):
                if job.group.lot:
                    waits = job.visits[0].start >= ends[rule.order]
                    context.model.add(waits, because("after", job.name, rule.span), when=[serves])


def _end_of(context: ModelContext, order: str) -> Linear:
    end, origin = context.time(f"{order} end"), because("after", order)
    known = Linear(constant=context.grid.up(context.problem.order_ends.get(order, 0)))
    if not (serving := context.serving(order)):
        return known
    context.model.add(end >= known, origin)
    for job, serves in serving:
        context.model.add(end >= job.visits[-1].end, origin, when=[serves])
    return end
