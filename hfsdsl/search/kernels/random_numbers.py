"""Random numbers that come out the same in plain Python and in compiled code."""

from dataclasses import dataclass
from math import log
from random import Random

from hfsdsl.search.kernels import kernel

WORD = 2**32
MULTIPLIER = 2_083_801_278  # of a multiply-with-carry generator; no product leaves 63 bits


@dataclass(slots=True, eq=False)
class RandomStream:
    """The state of one random number generator."""

    state: int

    @staticmethod
    def seeded(seed: int | str) -> "RandomStream":
        return RandomStream(Random(seed).randrange(WORD, 2**62))


@kernel
def below(rng: RandomStream, limit: int) -> int:
    """From 0 to `limit` - 1, for a limit under 2**31."""
    rng.state = MULTIPLIER * (rng.state & (WORD - 1)) + (rng.state >> 32)
    return ((rng.state & (WORD - 1)) * limit) >> 32


@kernel
def uniform(rng: RandomStream) -> float:
    """Strictly between 0 and 1."""
    return (below(rng, 2**30) + 0.5) / 2**30


@kernel
def allowance(rng: RandomStream, temperature: float) -> float:
    """How much worse the next move may be, by the Metropolis rule."""
    return -temperature * log(uniform(rng))
