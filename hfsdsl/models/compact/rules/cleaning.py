"""Model II's rules for units that must be cleaned after so much use."""

from collections.abc import Sequence

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Visit
from hfsdsl.plant.ir import Cleaning, Unit


def lengthened(
    context: ModelContext, name: str, unit: Unit, on: Linear, asked: Sequence[tuple[int, Linear]]
) -> dict[int, Linear]:
    """A condition for each length in ticks that a setup may have: its own, or that of a clean.

    `asked` has the lengths that the setup rules may ask for, each with its condition.
    """
    model, origin = context.model, because("clean", name, unit.cleaning[0].span)
    cleans = {context.grid.up(cleaning.seconds) for cleaning in unit.cleaning}
    own = {ticks for ticks, _ in asked}
    lasts = {ticks: model.binary(f"{name} lasts {ticks}") for ticks in sorted(own | cleans)}
    model.add(total(lasts.values()).equals(on), origin)
    for ticks in sorted(own):
        longer = total(lasts[clean] for clean in cleans if clean > ticks)
        model.add(total(is_so for n, is_so in asked if n == ticks) <= lasts[ticks] + longer, origin)
    return lasts


def use_between_cleans(context: ModelContext) -> None:
    """No unit is used for more than its `clean` rules allow between two cleans."""
    for name in context.arcs:
        unit, state = context.plant.units[name], context.problem.unit_state(name)
        for place, cleaning in enumerate(unit.cleaning):
            _limit_use(context, name, cleaning, state.used[place] if state.used else 0)


def _limit_use(context: ModelContext, unit: str, cleaning: Cleaning, before: int) -> None:
    """The use since the last clean adds up along the unit's sequence."""
    model, origin = context.model, because("clean", unit, cleaning.span)
    step = 1 if cleaning.counts_steps else context.grid.tick
    most, before = cleaning.most_use // step, -(-before // step)
    visits = [visit for visit in context.holders[unit] if not visit.kept]
    use = {v: v.on[unit] if cleaning.counts_steps else v.times[unit] for v in visits}
    used = {v: model.integer(f"{v.name} use of {unit}", 0, most, integral=False) for v in visits}
    is_clean = {visit: _is_clean(context, unit, visit, cleaning) for visit in visits}
    for visit in visits:
        model.add(used[visit] >= use[visit], origin)
    for (earlier, visit), arc in context.arcs[unit].items():
        if not visit.kept:
            so_far = before if earlier is None or earlier.kept else used[earlier]
            adds_up = used[visit] >= so_far + use[visit]
            model.add(adds_up, origin, when=[arc, 1 - is_clean[visit]])
    room = most * total(is_clean.values()) + max(most - before, 0)
    model.add(total(use.values()) <= room, origin)  # implied, and far tighter


def _is_clean(context: ModelContext, unit: str, visit: Visit, cleaning: Cleaning) -> Linear:
    least = context.grid.up(cleaning.seconds)
    cleaned = total(is_so for n, is_so in visit.changeovers[unit].lasts.items() if n >= least)
    product, setup = context.problem.unit_state(unit).prepared or (None, None)
    runs = context.plant.availability.on(unit).setup
    begun = runs.between(setup.start, setup.end) if setup and product == visit.product else -1
    if begun < cleaning.seconds:
        return cleaned
    is_clean = context.model.binary(f"{visit.name} finds {unit} clean")
    is_first = context.arcs[unit].get((None, visit), Linear())
    context.model.add(is_clean <= cleaned + is_first, because("clean", unit, cleaning.span))
    return is_clean
