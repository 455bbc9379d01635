"""`after` and pins."""

from itertools import permutations, product


def keeps_precedences(plant, runs):
    return all(
        earlier.end <= run.start
        for run in runs
        for name in run.job.orders
        for predecessor in plant.order_named[name].after
        for earlier in runs
        if predecessor.order in earlier.job.orders
    )


def batch_names(clock, runs):
    """A name for each run such that all pins hold, or None."""
    plant, lots = clock.plant, {}
    for run in sorted(runs, key=lambda run: run.start):
        lots.setdefault(order_of(run.job), []).append(run)
    for orderings in product(*map(permutations, lots.values())):
        names = {
            run: f"{order}/{number}"
            for order, ordering in zip(lots, orderings, strict=True)
            for number, run in enumerate(ordering, 1)
        }
        if all(_holds(clock, pin, names) for pin in plant.pins):
            return names
    return None


def order_of(job):
    return job.orders[0] if job.orders else f"{job.product}@stock"


def _holds(clock, pin, names):
    if pin.batch:
        pinned = [run for run, name in names.items() if name == pin.batch]
    else:
        pinned = [run for run in names if pin.order in (*run.job.orders, order_of(run.job))]
    if not all(units & set(run.job.units) for run in pinned for units in pin.units.values()):
        return False
    if not pinned:
        return not pin.batch and (pin.at is None or not clock.plant.is_for_stock(pin.order))
    first, stage = min(run.start for run in pinned), next(iter(pin.units), None)
    starts = (
        next(step.start for step in run.steps if stage in (None, step.unit.stage))
        for run in pinned
        if run.start == first
    )
    return pin.at is None or (not pin.falls_in_pause and clock.opening(pin.at) in starts)
