"""What a unit needs between two batches: a setup, which may have to be a clean."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.resources import Setups
from hfsdsl.search.kernels.records.shop import NO_FIT, NOTHING, Step, Unit


@kernel
def setup_length(setups: Setups, held: int, product: int) -> int:
    if held == NOTHING or len(setups.cells) == 0:
        return 0
    if held == product:
        return setups.repeat[product]
    return setups.cells[setups.row[held] + setups.column[product]]


@kernel
def is_prepared(unit: Unit, product: int) -> bool:
    """Whether the setup for this product began before the plan, and still serves."""
    return unit.prepared == product and unit.last.product == NOTHING


@kernel
def held_product(unit: Unit) -> int:
    return unit.product if unit.last.product == NOTHING else unit.last.product


@kernel
def changeover(unit: Unit, product: int) -> tuple[int, int]:
    """When the setup for a unit's next batch may start, and how long it takes."""
    held, free = unit.last.product, max(unit.last.release, unit.opens)
    if held == NOTHING:
        if unit.prepared == product:
            return max(free, unit.prepared_at), 0
        held = unit.product
    return free, setup_length(unit.setups, held, product)


@kernel
def is_forbidden(unit: Unit, product: int) -> bool:
    """Whether the unit never runs this product after its last."""
    return setup_length(unit.forbidden_setups, held_product(unit), product) > 0


@kernel
def use_with(unit: Unit, rule: int, setup: int, time: int) -> int:
    """The use since the last clean, once a unit has had one more setup and step."""
    cleaning = unit.cleaning[rule]
    use = 1 if cleaning.counts_steps else time
    if setup >= cleaning.seconds:
        return use
    return use + (cleaning.used if unit.last.index == NOTHING else unit.last.used[rule])


@kernel
def changeover_with_cleans(unit: Unit, product: int, time: int, chosen: int) -> tuple[int, int]:
    """The setup is long enough for each clean that is due before a step, and for a chosen one."""
    free, setup = changeover(unit, product)
    given = unit.prepared_length if is_prepared(unit, product) else setup
    needed = given
    for rule in range(len(unit.cleaning)):
        if rule == chosen or use_with(unit, rule, given, time) > unit.cleaning[rule].most_use:
            needed = max(needed, unit.cleaning[rule].seconds)
    if needed == given:
        return free, setup
    return free, max(needed, setup_length(unit.setups, held_product(unit), product))


@kernel
def note_use(step: Step) -> None:
    """For a step that is timed, and about to be its unit's last."""
    unit, setup = step.node.unit, step.setup
    if setup == 0 and is_prepared(unit, step.product):
        setup = unit.prepared_length
    for rule in range(len(unit.cleaning)):
        step.used[rule] = use_with(unit, rule, setup, step.length - step.earlier.transfer)
        if step.used[rule] > unit.cleaning[rule].most_use:
            step.fault += NO_FIT
