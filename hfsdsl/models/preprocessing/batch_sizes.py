"""What a number of batches of one product can hold in all."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from hfsdsl.plant.concepts.routes import Network, Size, largest_mass
from hfsdsl.plant.ir import Plant

MOST_PARTIAL_SUMS = 20_000


@dataclass(frozen=True)
class BatchSizes:
    """The amounts that some route can carry."""

    sizes: tuple[Size, ...]

    @staticmethod
    def of(plant: Plant, product: str, networks: Iterable[Network]) -> "BatchSizes":
        """A batch without a size counts as one of nothing."""
        sizes = {
            Size(network.size.low, largest_mass(plant, product, network))
            if network.size
            else Size(Fraction(0), Fraction(0))
            for network in networks
        }
        return BatchSizes(tuple(sorted(sizes)))

    @property
    def smallest(self) -> Fraction:
        return min((size.low for size in self.sizes), default=Fraction(0))

    @property
    def largest(self) -> Fraction:
        return max((size.high for size in self.sizes), default=Fraction(0))

    def least_total(self, amount: Fraction) -> Fraction:
        """The least that the fewest batches hold, if they reach this amount.

        It is a subset sum: batches below the largest size take up as much of the slack as they
        can. Past `MOST_PARTIAL_SUMS`, the answer is the least total that was found.
        """
        largest = self.largest
        count = ceil(amount / largest)
        slack = count * largest - amount
        steps = [(largest - size.high, size.high - size.low) for size in self.sizes]
        # Each sum stands for itself, and for so many whole ones more.
        spans = {Fraction(0): Fraction(0)}
        new, best = dict(spans), Fraction(0)
        for _ in range(count):
            reached = [(a + b, more + span) for a, more in new.items() for b, span in steps]
            new = {}
            for saved, span in reached:
                if saved <= slack:
                    usable = min(span, Fraction(floor(slack - saved)))
                    if usable > spans.get(saved, -1):
                        spans[saved] = new[saved] = usable
                        best = max(best, saved + usable)
            if not new or best == slack or len(spans) > MOST_PARTIAL_SUMS:
                break
        return count * largest - best
