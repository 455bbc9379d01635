"""Small non-linear expressions, each as a variable with the rows that define it."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Model, Origin


def all_of(model: Model, name: str, conditions: Sequence[Linear]) -> Linear:
    """A condition that holds where all of these do."""
    if any(not each.terms and not each.constant for each in conditions):
        return ZERO
    undecided = [each for each in conditions if each.terms]
    if len(undecided) <= 1:
        return undecided[0] if undecided else ONE
    holds, origin = model.binary(name), Origin("meaning of", name)
    for each in undecided:
        model.add(holds <= each, origin)
    model.add(holds >= total(undecided) - (len(undecided) - 1), origin)
    return holds


def any_of(model: Model, name: str, conditions: Sequence[Linear]) -> Linear:
    """A condition that holds where at least one of these does."""
    return 1 - all_of(model, f"not {name}", [1 - each for each in conditions])


def only_if(model: Model, name: str, value: Linear, condition: Linear) -> Linear:
    """A value that is never negative where a condition holds, and zero elsewhere."""
    if not condition.terms:
        return value * condition.constant
    if not value.terms:
        return condition * value.constant
    most = max(model.bounds(value)[1], 0)
    result, origin = model.integer(name, 0, most), Origin("meaning of", name)
    model.add(result <= most * condition, origin)
    model.add(result.equals(value), origin, when=[condition])
    return result


def capped(model: Model, name: str, value: Linear, cap: int) -> Linear:
    """The smaller of a cap and a value that is never negative."""
    least, most = model.bounds(value)
    if most <= cap or least >= cap:
        return value if most <= cap else Linear(constant=cap)
    result, origin = model.integer(name, 0, cap), Origin("meaning of", name)
    is_capped = model.binary(f"{name} in full")
    model.add(result <= value, origin)
    model.add(result >= cap * is_capped, origin)
    model.add(result >= value, origin, when=[1 - is_capped])
    return result


def rounded_up(model: Model, name: str, parts: Sequence[tuple[Fraction, Linear]]) -> Linear:
    """The least whole number that is no smaller than a weighted sum."""
    scale = lcm(*(weight.denominator for weight, _ in parts))
    scaled = total(int(weight * scale) * part for weight, part in parts)
    if scale == 1:
        return scaled
    least, most = model.bounds(scaled)
    result, origin = model.integer(name, -(-least // scale), -(-most // scale)), Origin("up", name)
    model.add(scale * result >= scaled, origin)
    model.add(scale * result <= scaled + scale - 1, origin)
    return result
