"""Writes the stages and units of an hourly plant."""

from tests.support.plants.hourly.draw import block


def stages(draw):
    if draw.has("tools"):
        yield f"tools bins {draw.pick('122')}"
    for place, name in enumerate(draw.stages):
        lines = list(_stage_rules(draw, place))
        is_unattended = draw.uses("unattended")
        for unit in draw.units[name]:
            lines.append(f"equipment {unit} {{")
            lines += [f"  {line}" for line in _unit(draw, name, is_unattended)]
            lines.append("}")
        is_optional = name == "curing" and draw.uses("optional_stages", 0.9)
        yield block(f"stage {name}{' optional' * is_optional}", lines)
    yield from _connections(draw)


def _stage_rules(draw, place):
    name, later = draw.stages[place], draw.stages[place + 1 :]
    if name == "brewing":
        yield from ["skip A, B"] * draw.maybe(0.85)
        yield from ["hold until drawn"] * draw.uses("holds_until_drawn", 0.85)
    elif draw.has("recipes") and (place > 1 or not later or draw.maybe(0.8)):
        yield "skip Base"
    elif len(draw.stages) > 1 and draw.uses("skips", 0.4):
        yield f"skip {draw.pick(draw.products)}"
    if later:
        yield from _link(draw)
    if draw.uses("within_shift", 0.7):
        yield "within shift"
    if draw.uses("tools", 0.7):
        until = f" until {draw.pick(later)}" if later and draw.maybe(0.7) else ""
        yield f"needs {draw.pick('1112')} of bins{until}{draw.for_some()}"


def _link(draw):
    if draw.uses("overlaps", 0.7):
        yield f"overlap after {draw.pick((50, 50, 50, 100))}%"
        yield from ["hold until next ends"] * draw.uses("holds")
        return
    if draw.uses("holds", 0.8):
        yield f"hold until next {draw.pick(('starts', 'ends'))}"
    if draw.uses("transfers", 0.8):
        yield f"transfer {draw.pick('112')} h{draw.for_some()}"
    least = draw.pick((1, 1, 2, 10 if draw.has("pauses") else 3)) * draw.uses("least_lags")
    if least:
        yield f"wait at least {least} h{draw.for_some()}"
    if draw.uses("most_lags", 0.8):
        yield f"wait at most {least + draw.pick((0, 0, 1, 2))} h{draw.for_some()}"


def _unit(draw, stage, is_unattended):
    lengths = (2, 2, 2, 4) if draw.has("overlaps") else (1, 1, 2, 2, 3)
    lengths += (6, 12) * is_unattended
    is_ranged = not is_unattended and not draw.has("overlaps") and draw.uses("crews", 0.12)
    quicker = " + 2 h - 1 h/operator" * is_ranged
    yield f"time {draw.pick(lengths)} h{quicker}"
    if draw.maybe(0.6):
        yield f"time {draw.pick(lengths)} h{quicker} for {draw.pick(draw.products)}"
    yield from ["unattended"] * is_unattended
    yield from _amounts(draw, stage)
    yield from ["crew 1..2 of staff"] if is_ranged else _crews(draw, is_unattended)
    yield from _setups(draw)
    yield from _hours(draw)


def _amounts(draw, stage):
    if stage == "brewing":
        yield f"capacity {draw.pick((2, 4, 4, 6))} kg"
        yield from ["fill 50%..100%"] * draw.uses("fill", 0.4)
    elif stage == "mixing" and draw.has("amounts"):
        yield f"capacity {draw.pick((2, 4, 4))} kg"
        yield from ["fill 50%..100%"] * draw.uses("fill", 0.8)
        yield from ["rate 2 kg/h"] * draw.maybe(0.1)
    if draw.uses("minimum_amounts", 0.4):
        yield f"minimum {draw.pick('234')} kg{draw.for_some()}"
    if draw.uses("loads"):
        yield f"loads of {draw.pick('23')} kg"


def _crews(draw, is_unattended):
    if not draw.uses("crews", 0.8):
        return
    if not draw.has("partial_duties") and not is_unattended:
        yield f"crew {draw.pick('11112')} of staff"
        return
    parts = ["first", "last", *["whole"] * (not is_unattended)]
    for part in draw.random.sample(parts, draw.pick((1, 1, 2))):
        length = "" if part == "whole" else f" for {part} {draw.pick('1112')} h"
        share = draw.pick(("", "", " at 50%", " at 50%", " at 60%"))
        yield f"crew {draw.pick('1111112')} of {draw.pick(draw.pools)}{length}{share}"


def _setups(draw):
    if draw.uses("setups", 0.7):
        yield f"setup {draw.pick('112')} h"
        yield from ["repeat setup 0%"] * draw.maybe(0.6)
        if draw.maybe(0.3):
            yield f"setup {draw.pick('023')} h {draw.pick(('after', 'before'))} A"
    if draw.uses("forbidden_setups", 0.6):
        yield f"setup never from {draw.pick(('A to B', 'A to B', 'B to A', 'A to A'))}"
    if draw.has("setups", "forbidden_setups") and draw.maybe(0.3):
        yield f"last {draw.pick(draw.products)}"
    for _ in range(draw.uses("cleaning", 0.7) + draw.uses("cleaning", 0.2)):
        use = draw.pick(("1 batches", "2 batches", "2 batches", "3 h", "4 h"))
        yield f"clean {draw.pick('1223')} h every {use}"
    if draw.uses("setup_crews", 0.8):
        yield f"setup crew 1 of {draw.pick(draw.pools)}"


def _hours(draw):
    if draw.uses("own_hours"):
        yield f"works {draw.pick(('early', 'late', 'other', 'early, other', 'always'))}"
    if draw.uses("unit_pauses"):
        yield f"pause {draw.window(draw.maybe(0.3))}"
    if draw.uses("downtime"):
        yield f"down {draw.window()}"
    if draw.uses("weekly_downtime"):
        yield f"down {draw.window(is_weekly=True)}"
    if draw.uses("opening_times", 0.4):
        yield f"available from {draw.moment(draw.hour(1, 4))}"
    if draw.uses("closing_times", 0.4):
        yield f"available until {draw.moment(draw.hour(4, 12))}"


def _connections(draw):
    for stage, following in zip(draw.stages, draw.stages[1:], strict=False):
        takes = draw.uses("least_lags") and not draw.has("overlaps")
        for unit in draw.units[stage] if takes or draw.uses("connections", 0.8) else ():
            targets = draw.units[following]
            for target in draw.random.sample(targets, draw.pick((1, len(targets)))):
                lag = f" takes {draw.pick('12')} h" if takes and draw.maybe(0.7) else ""
                yield f"connect {unit} -> {target}{lag}"
