"""Writes a tiny random plant whose times are all whole hours, with a given choice of rules."""

from tests.support.plants.hourly.draw import Draw, block
from tests.support.plants.hourly.stages import stages


def hourly_plant(random, rules):
    draw = Draw(random, rules)
    is_bounded = draw.has("deadlines") or (draw.has("waiting", "levels") and draw.maybe())
    parts = (
        [f"products A, B{', Base' * draw.has('recipes')}"],
        *(_calendar(draw), _people(draw), _materials(draw), stages(draw)),
        *(_demand(draw, is_bounded), _objective(draw, is_bounded)),
    )
    return "".join(f"{line}\n" for part in parts for line in part)


def _calendar(draw):
    yield f"start {draw.moment(0)}"
    yield from ['timezone "Europe/Berlin"'] * draw.has("time_zone")
    if not draw.has("pauses"):
        return
    change = draw.pick((3, 4, 4))
    pause = f" {{ break {draw.times_of_day(1, 2)} }}" * draw.maybe(0.2)
    yield f"shift early {draw.times_of_day(0, change)}{pause}"
    if draw.has("own_hours", "personal_hours", "rosters") or draw.maybe(0.7):
        roster = " { operators staff 1 }" * draw.has("rosters")
        yield f"shift late {draw.times_of_day(change + draw.maybe(0.3), draw.pick((6, 7)))}{roster}"
    if draw.has("own_hours", "personal_hours"):
        hours = draw.times_of_day(draw.pick((0, 1, 2)), draw.pick((3, 5, 8)))
        yield f"calendar other {{ shift odd {hours} }}"
    if draw.uses("overtime") or draw.maybe(0.08):
        yield f"closed {draw.moment(24, '%Y-%m-%d')}"
    if draw.has("overtime"):
        first = draw.pick((7, 8, 25, 26))
        dated = f"{draw.moment(first, '%Y-%m-%d')} {draw.times_of_day(first, first + 2)}"
        yield f"shift {draw.pick(('early', 'extra'))} {dated}"


def _people(draw):
    if not draw.has("crews", "setup_crews"):
        return
    people = {"staff": ("Ana", "Bo", "Cy")[: draw.pick((1, 2, 2, 2, 3))]}
    if draw.has("handover", "balance"):
        people["staff"] = ("Ana", "Bo", "Cy")[: draw.pick((2, 2, 3))]
    people["lab"] = draw.pick((("Di",), ("Di",), ("Di", "Ed"), ("Ana", "Di")))
    for pool in draw.pools:
        head = f"operators {pool}"
        head += " balanced" * draw.uses("balance", 0.9) + " handover" * draw.uses("handover", 0.9)
        head += " works other" * (draw.has("pauses") and draw.uses("personal_hours", 0.2))
        is_new = pool == "staff"
        yield block(head, [n + _person(draw) * (is_new or n != "Ana") for n in people[pool]])


def _person(draw):
    words = ""
    if draw.has("pauses") and draw.uses("personal_hours", 0.6):
        words += f" works {draw.pick(('early', 'late', 'early', 'late', 'other'))}"
    if draw.uses("personal_hours", 0.3 if draw.has("pauses") else 0.8):
        words += f" off {draw.window()}"
    if draw.uses("arrivals"):
        words += f" from {draw.moment(draw.hour(1, 4))}"
    if draw.uses("departures"):
        words += f" until {draw.moment(draw.hour(2, 9))}"
    return words


def _materials(draw):
    if draw.has("yields"):
        made = draw.pick(["A", "B", *["Base"] * draw.has("recipes")])
        yield f"yield {draw.pick((50, 75))}% for {made}"
    yield from ["share batches"] * draw.has("shared_batches")
    if not draw.has("recipes"):
        return
    has_dye, stock = draw.maybe(0.3), []
    yield from ["materials Dye"] * has_dye
    for made in draw.products[: draw.pick((1, 2, 2))]:
        where = f" at {draw.stages[-1]}" * draw.maybe(0.25)
        base = f"Base {draw.pick(('100%', '50%', '50%', '2 kg', '3 kg'))}{where}"
        yield block(f"recipe {made}", [base, *["Dye 1 kg"] * has_dye])
    if len(draw.stages) == 2 and draw.maybe(0.15):
        yield block("recipe B", [f"A {draw.pick(('50%', '2 kg'))}"])
    yield from [block("recipe Base", ["Dye 1 kg"])] * (has_dye and draw.maybe(0.3))
    if has_dye:
        stock += [f"Dye {draw.pick('12')} kg", f"Dye 2 kg from {draw.moment(draw.hour(2, 8))}"]
    if draw.maybe(0.35):
        arrives = f" from {draw.moment(draw.hour(1, 6))}" * draw.maybe(0.4)
        place = " in B1" if draw.uses("holds_until_drawn", 0.7) else arrives
        stock.append(f"Base {draw.pick('1224')} kg{place}")
    if draw.has("storage_limits"):
        stock.append(f"Base at most {draw.pick('022344')} kg")
    if draw.has("shelf_life"):
        stock.append(f"Base keeps {draw.pick('1123')} h")
    yield from [block("stock", stock)] * bool(stock)


def _demand(draw, is_bounded):
    sizes = [1, 1]
    for _ in range(draw.batches - 2):
        sizes = [*sizes, 1] if draw.maybe(0.4) else [sizes[0] + 1, *sizes[1:]]
    made = ["A", "B", *(draw.pick(draw.products) for _ in sizes[2:])]
    if draw.has("shared_batches"):
        sizes, made = [*sizes, 1], [*made, "A"]
    lines = [
        " ".join(_order(draw, number, product, size, is_bounded))
        for number, (product, size) in enumerate(zip(made, sizes, strict=True))
    ]
    if draw.has("days"):
        yield block(f"demand {draw.moment(0, '%Y-%m-%d')}", lines[:-1])
        yield block(f"demand {draw.moment(24, '%Y-%m-%d')}", lines[-1:])
    else:
        yield block("demand", lines)
    for _ in range(draw.has("pins") + draw.uses("pins", 0.3)):
        yield " ".join(_pin(draw, sizes))


def _order(draw, number, product, size, is_bounded):
    if draw.has("shared_batches"):
        yield f"{product} {draw.random.randint(1, 2 + size)} kg"
    elif draw.uses("amounts", 0.8):
        yield f"{product} {4 * size - draw.pick((0, 1, 2, 2))} kg"
    else:
        yield f"{product} {size} batches"
    yield f'as "O{number}"'
    if draw.uses("release_dates"):
        yield f"from {draw.moment(draw.hour(1, 4))}"
    if draw.has("due_dates"):
        yield f"due {draw.moment(draw.hour(2, 9))} weight {draw.pick('1123')}"
    if is_bounded:
        day = draw.has("days") or draw.uses("pauses", 0.75)
        yield f"deadline {draw.moment(24 + draw.pick(range(2, 8)) if day else draw.hour(5, 12))}"
    if number and draw.uses("precedences", 0.7):
        yield f'after "O{draw.random.randrange(number)}"'


def _pin(draw, sizes):
    number = draw.random.randrange(len(sizes))
    is_of_batch = draw.maybe(0.4) and not draw.has("shared_batches")
    batch = f"/{draw.random.randint(1, sizes[number])}" * is_of_batch
    yield f'pin "O{number}{batch}"'
    has_unit = draw.maybe(0.7)
    if has_unit:
        yield f"on {draw.pick(draw.units[draw.pick(draw.stages[draw.has('recipes') :])])}"
    if not has_unit or draw.maybe():
        yield f"at {draw.moment(draw.hour(1, 5))}"


def _objective(draw, is_bounded):
    """Without deadlines, brute force knows when to stop only if late plans cost more."""
    stage = draw.pick(draw.stages)
    levels = ["tardiness"] * draw.has("due_dates")
    if draw.has("earliness"):
        levels = draw.pick((["tardiness", "earliness"], ["2 * tardiness + earliness"]))
    elif not is_bounded or draw.maybe():
        levels.append("makespan")
    others = ["waiting", f"waiting[{draw.stages[0]}]"][: 2 * draw.has("waiting")]
    if draw.has("levels") and not others:
        event = draw.pick(("start", "end", "release"))
        others = [f"sum({event}[{stage}])", f"max({event}[A])", "setups", "labour", "surplus"]
    if others and levels and draw.maybe(0.4):
        levels[-1] += f" + {draw.pick((1, 2, 0.5))} * {draw.pick(others)}"
    elif others:
        levels.append(draw.pick(others))
    yield from [f"minimize {' then '.join(levels)}"] * bool(levels)
    if draw.has("requirements"):
        forms = (
            f"max(end[{stage}, B]) <= min(start[{stage}, A])",
            f"max(release[{stage}, A]) <= {draw.pick('468')} h",
            f"min(start[{stage}]) >= {draw.pick('123')} h",
            f"count(steps[{draw.units[stage][0]}]) {draw.pick(('<=', '>='))} {draw.pick('12')}",
            f"setups <= {draw.pick('012')} h",
        )
        yield f"require {draw.pick(forms)}"
