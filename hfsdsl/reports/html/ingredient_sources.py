"""Which batch feeds which, for the page's script."""

from collections.abc import Iterator
from typing import NamedTuple

from hfsdsl.plant.concepts.stock import Supply
from hfsdsl.plant.schedule import Batch
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.gantt.tracks import Tracks


class Feed(NamedTuple):
    """An amount that a step draws. Batches go by their full names."""

    source: str | None  # None for what no batch of the plan made
    target: str
    stage: str
    what: str


def feeds(source: Tracks) -> Iterator[Feed]:
    """With the materials that never run short."""
    for ledger in source.ledgers:
        shown = of_item(source.plant, ledger.item)
        for draw in ledger.draws:
            target = draw.batch.name, draw.step.stage
            if not ledger.is_limited:
                yield Feed(None, *target, f"{shown.text(draw.amount)} of {ledger.item}")
            for supply, amount in draw.takes:
                maker = supply.source.name if isinstance(supply.source, Batch) else None
                what = f"{shown.text(amount)} of {ledger.item}{_origin(source, supply)}"
                yield Feed(maker, *target, what)


def _origin(source: Tracks, supply: Supply) -> str:
    if isinstance(supply.source, Batch):
        return ""
    if supply.unit:
        return f" from the stock in {supply.unit}"
    return f" delivered {source.clock.at(supply.enters)}" if supply.enters else " from stock"
