"""Links: all that the rules say about the way from one step of a batch to its next."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.ir import Formula, Hold, Limit, Plant


@dataclass(frozen=True)
class Link:
    """The lags between two steps of a batch, and when the earlier one's unit is released."""

    least: Limit | None = None  # clock seconds from the earlier end to the later start
    most: Limit | None = None
    hold: Hold = Hold.NONE
    transfer: Formula | None = None  # lengthens the later step, and holds the unit meanwhile
    overlap: Fraction | None = None  # the later step may start once this share is done

    @property
    def holds_unit(self) -> bool:
        """Whether the release waits for the later step."""
        return self.hold is not Hold.NONE or self.transfer is not None

    def transfer_seconds(self, amount: Fraction | None) -> int:
        return self.transfer.seconds(amount, 0) if self.transfer else 0

    def overlap_seconds(self, length: int) -> int:
        """Of the earlier step, how much is done first; of the later one, how much is left over."""
        return ceil((self.overlap or 0) * length)

    def release(
        self, amount: Fraction | None, end: int, later: tuple[int, int], runs: Hours
    ) -> int:
        """From the earlier step's end, and the later one's start, end and hours."""
        if self.hold is Hold.UNTIL_NEXT_ENDS:
            return later[1]
        return runs.end_of(later[0], self.transfer_seconds(amount)) if self.holds_unit else end


def link(plant: Plant, product: str, unit: str, onward: str | None = None) -> Link:
    """The link from a unit to a next one. Without `onward`, the part that holds for any."""
    stage = plant.stage_of(unit)
    lags = (stage.wait_at_least.get(product), plant.units[unit].takes.get(onward or ""))
    return Link(
        max(filter(None, lags), key=lambda lag: lag.seconds, default=None),
        stage.wait_at_most.get(product),
        stage.hold,
        stage.transfer.time.get(product) if stage.transfer else None,
        stage.overlap.share if stage.overlap else None,
    )


def step_length(
    plant: Plant, product: str, amount: Fraction | None, unit: str, heads: int, earlier: str | None
) -> int:
    """How long a step advances: its unit's time, and the transfer from the batch's earlier unit."""
    is_known = earlier is not None and earlier in plant.units
    pumping = link(plant, product, earlier or "").transfer_seconds(amount) if is_known else 0
    return plant.units[unit].time[product].seconds(amount, heads) + pumping
