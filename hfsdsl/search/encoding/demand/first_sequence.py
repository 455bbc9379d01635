"""A sensible order in which to make the batches, before any search."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from hfsdsl.search.kernels.records.shop import NOTHING, Job, Order, Shop
from hfsdsl.search.kernels.records.stock import Item


def by_urgency(shop: Shop) -> list[Job]:
    """Batches under way go first, then those pinned in time. The rest go by date, or mixed."""
    served = {job: order for lot in shop.orders for job, order in _first_served(shop, lot)}
    return sorted(shop.jobs, key=lambda job: _urgency(job, served))


def _first_served(shop: Shop, lot: Order) -> Iterator[tuple[Job, Order]]:
    """For shared batches, if the orders are served as they may begin."""
    ranks = shop.ranking[lot.first_rank : lot.first_rank + len(lot.shares)]
    shares = sorted((lot.shares[rank] for rank in ranks), key=lambda share: share.earliest)
    place = made = 0
    for job in lot.jobs if shares else ():
        while place + 1 < len(shares) and made >= shares[place].lacking:
            place, made = place + 1, made - shares[place].lacking
            if lot.may_split and shares[place].earliest >= shares[place - 1].deadline:
                made = 0
        yield job, shares[place]
        made += job.graphs[-1].high * lot.grains


def _urgency(job: Job, served: Mapping[Job, Order]) -> tuple[float, ...]:
    if job.origin.stage != NOTHING:
        return 0, job.origin.expires, -job.origin.stage, job.origin.ready
    if job.may_be_called:
        return 1, 0, min(job.latest_start, *(step.latest_start for step in job.steps))
    order, jobs = served.get(job, job.order), job.order.jobs
    share = (job.index - jobs[0].index + 0.5) / len(jobs)
    return 2, max(job.earliest, order.earliest), min(order.deadline, order.due), share, job.salt


def with_suppliers(shop: Shop, jobs: Iterable[Job]) -> list[Job]:
    """Each batch for stock is moved to just behind the first that will need it."""
    jobs = list(jobs)
    if not any(item.makes for item in shop.items):
        return jobs
    drawn: Counter[Item] = Counter()
    makers = {item: iter([shop.jobs[each.job] for each in item.makes]) for item in shop.items}
    listed: dict[Job, None] = {}

    def add(job: Job) -> None:
        listed[job] = None
        for draw in job.draws if job.is_used else ():
            item = draw.item
            drawn[item] += draw.fixed + draw.per_mass * job.mass
            while drawn[item] > item.opening and (maker := next(makers[item], None)):
                drawn[item] -= maker.makes[0].per_mass * maker.mass * maker.is_used
                if maker not in listed:
                    add(maker)

    for job in jobs:
        if not job.makes or job.origin is not shop.blank or job.may_be_called:
            add(job)
    return [*listed, *(job for job in jobs if job not in listed)]
