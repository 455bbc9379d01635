"""A unit under `hold until drawn` is released as the steps that draw from it really went."""

from collections.abc import Container

from hfsdsl.plant.concepts.stock import ledgers, released
from hfsdsl.plant.ir import Feature, Plant
from hfsdsl.plant.schedule import Batch, Plan

StepName = tuple[str, str]  # a batch and a stage


def with_stock_held(
    plant: Plant, planned: Plan, actual: Plan, not_started: Container[StepName], now: int
) -> Plan:
    """The actual plan. Which batch feeds which is taken from the planned one."""
    if Feature.HOLDS_UNTIL_DRAWN not in plant.features:
        return actual
    ends = {(batch.name, step.stage): step.end for batch in actual for step in batch.steps}
    releases: dict[str, int] = {}
    for ledger in ledgers(plant, planned, now).values():
        for draw in ledger.draws:
            name = draw.batch.name, draw.step.stage
            end = ends.get(name, draw.step.end)
            end = max(end, now + 1) if name in not_started else end
            for source in (supply.source for supply, _ in draw.takes if supply.unit):
                if isinstance(source, Batch):
                    releases[source.name] = max(releases.get(source.name, end), end)
    return tuple(
        released(batch, max(releases[batch.name], batch.steps[-1].end))
        if batch.name in releases and not batch.is_scrapped
        else batch
        for batch in actual
    )
