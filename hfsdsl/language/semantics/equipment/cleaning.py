"""`clean … every`: how much use may lie between two cleans of a unit."""

from math import ceil, floor

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.values import Values, above_zero
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Cleaning


def read_cleaning(values: Values, rule: Node) -> Cleaning:
    length, every = rule.parts
    seconds = ceil(above_zero(values.seconds(length), length, "a clean"))
    value = values.value(every)
    counts_steps = value.only(q.BATCHES) is not None
    if not counts_steps and value.only(q.DURATION) is None:
        message = f"expected a number of batches or a duration, but this is {value}"
        raise FaultError("dimension", message, every.span, "write it like 4 batches or 20 h")
    use = values.whole(every, limits.BATCHES, q.BATCHES) if counts_steps else values.seconds(every)
    most = above_zero(floor(use), every, "the use between two cleans")
    return Cleaning(seconds, most, counts_steps, rule.span)
