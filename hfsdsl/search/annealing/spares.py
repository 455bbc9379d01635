"""More than the least that covers the demand, for where the least cannot be timed."""

from itertools import islice

from hfsdsl.search.annealing.annealer import Annealer, Found
from hfsdsl.search.encoding.initial_solutions import with_sizes
from hfsdsl.search.kernels.records.shop import NEVER, Job, Shop


def with_spares(annealer: Annealer, found: Found) -> Found:
    """From the top of the recipes down, all batches are tried in full, and the idle left out.

    That pays for stock that is lost, and for orders that cannot wait to share.
    """
    shop, start = annealer.encoded.shop, found.start
    levels = [[job for lot in shop.orders if lot.may_split for job in lot.jobs]]
    is_changed = bool(levels[0])
    for item in (item for item in shop.items if item.makes):
        is_changed = is_changed or item.is_held or item.keeps < NEVER
        levels += [[job for job in shop.orders[item.lot].jobs if job.graphs]] * is_changed
    for jobs in filter(None, levels):
        annealer.go_to(with_sizes(start, dict.fromkeys(jobs, True)), found.style)
        start = with_sizes(start, _are_needed(annealer.timetable, jobs))
        found = min(found, annealer.measured(start, found.style), key=lambda each: each.values)
        if found.values[0] == 0:
            break
    return found


def _are_needed(shop: Shop, jobs: list[Job]) -> dict[Job, bool]:
    """Those that serve an order or are made before the last that does, and the lot's fewest."""
    placed = list(islice(shop.placed, shop.depth))
    last = max((n for n, step in enumerate(placed) if not len(step.job.makes)), default=0)
    early = {step.job.index for step in placed[:last]}

    def is_needed(job: Job) -> bool:
        is_of_use = job.index in early if job.makes else shop.jobs[job.index].serving_count > 0
        return is_of_use or job.is_needed

    needed = {job: is_needed(job) for job in jobs}
    for lot in {job.order for job in jobs}:
        own = sorted((job for job in lot.jobs if job in needed), key=is_needed, reverse=True)
        needed |= dict.fromkeys(own[: lot.fewest], True)
    return needed
