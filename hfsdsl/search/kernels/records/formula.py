"""Lengths of time that depend on a batch's mass and on the size of its crew."""

from dataclasses import dataclass

from hfsdsl.search.kernels import kernel


@dataclass(slots=True, eq=False)
class Formula:
    """(fixed * loads + per_mass * mass + per_head * heads) / divisor seconds, rounded up."""

    fixed: int
    per_mass: int
    per_head: int
    divisor: int
    load: int  # the mass of a load; 0 if one takes any batch


@kernel
def seconds(formula: Formula, mass: int, heads: int) -> int:
    scaled = formula.fixed + formula.per_mass * mass + formula.per_head * heads
    if 0 < formula.load < mass:
        scaled += formula.fixed * ((mass - 1) // formula.load)
    return scaled if formula.divisor == 1 else (scaled + formula.divisor - 1) // formula.divisor
