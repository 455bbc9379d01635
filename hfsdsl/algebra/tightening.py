"""Narrows variables' bounds to what the rows allow, which makes every big M smaller."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from hfsdsl.algebra.linear import Comparison
from hfsdsl.algebra.model import Model, Row

# Bounds travel along a chain of rows in one sweep; a cycle could creep on for ever.
SWEEPS = 8


def tighten(model: Model) -> None:
    """Bound propagation: narrows the variables' ranges by what the rows imply.

    Keeps every solution in whole numbers. Leaves a model alone if it turns out to have none.
    """
    low = [variable.low for variable in model.variables]
    high = [variable.high for variable in model.variables]
    rows = (each.comparison for each in model.constraints if isinstance(each, Row))
    sides = [side for row in rows for side in _as_upper_limits(row)]
    for _ in range(SWEEPS):
        changed = False
        for terms, limit in sides:
            slack = limit - sum(w * (low[i] if w > 0 else high[i]) for i, w in terms.items())
            if slack < 0:
                return
            for index, weight in terms.items():
                room = slack // abs(weight)
                if room < high[index] - low[index]:
                    changed = True
                    if weight > 0:
                        high[index] = low[index] + room
                    else:
                        low[index] = high[index] - room
        if not changed:
            break
        sides.reverse()
    model.variables = [
        replace(variable, low=least, high=most)
        for variable, least, most in zip(model.variables, low, high, strict=True)
    ]


def _as_upper_limits(row: Comparison) -> Iterator[tuple[Mapping[int, int], int]]:
    if row.high is not None:
        yield row.terms, row.high
    if row.low is not None:
        yield {index: -weight for index, weight in row.terms.items()}, -row.low
