"""Batches for stock are pinned as those for orders are."""

from datetime import datetime

import pytest

import hfsdsl

PLANT = """products Base, Soap
recipe Soap { Base 100% }
start 2026-03-02 08:00
stage mixing {
  skip Soap; capacity 500 kg
  equipment Fast { time 1 h }; equipment Slow { time 2 h }
}
stage packing { skip Base; equipment P { capacity 500 kg; time 1 h } }
"""
ONE_DAY = "demand { Soap 1500 kg as SO }\n"
TWO_DAYS = "demand 2026-03-02 { Soap 1 t as Mon }; demand 2026-03-03 { Soap 1 t as Tue }\n"


def at(hour, day=2):
    return datetime(2026, 3, day, hour)


def solved(text, **options):
    plant = hfsdsl.loads(PLANT + text)
    result = hfsdsl.solve(plant, time_limit=30, **options)
    assert not result.steps or hfsdsl.verify(plant, result, options.get("now")) == []
    return result


def mixing(result):
    return {row.batch: (row.unit, row.start_at) for row in result.steps if row.stage == "mixing"}


@pytest.mark.parametrize(
    ("pin", "ends"),
    [
        ('"Base@stock" on Slow', 15),  # mixed by 10:00, 12:00 and 14:00
        ('"Base@stock/1" on Slow at 15:00', 18),  # the two others go first
        ('"Base@stock" at 11:00', 15),
    ],
)
def test_each_back_end_finds_the_best_plan_that_keeps_a_pin(solver, pin, ends):
    result = solved(f"{ONE_DAY}pin {pin}", solver=solver, search=False)
    assert (result.status, max(row.end_at for row in result.steps)) == ("optimal", at(ends))


def test_the_checker_names_a_broken_pin():
    free = solved(ONE_DAY)
    for pin in ('"Base@stock" on Slow', '"Base@stock/2" at 20:00', '"Base@stock/4" on Fast'):
        broken = hfsdsl.verify(hfsdsl.loads(f"{PLANT}{ONE_DAY}pin {pin}"), free)
        assert broken and all("Base@stock/" in str(each) for each in broken)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('pin "Base@stock/4" on Fast', "Base@stock/4 cannot hold: the plan needs only 3 batches"),
        ('stock { Base 2 t }; pin "Base@stock" at 09:00', "the plan needs no batch of Base"),
        ('pin "Base@stock" on P', "no route of Base leads through P"),
    ],
)
def test_a_pin_that_cannot_hold_is_named(text, says):
    result = solved(ONE_DAY + text)
    assert result.status == "infeasible"
    assert any(says in note.message for note in result.notes)


@pytest.mark.parametrize(
    ("name", "hint"), [("Base", '"Base@stock"'), ('"Soap@stock/1"', "no recipe names Soap")]
)
def test_a_wrong_name_gets_a_hint(name, hint):
    with pytest.raises(hfsdsl.PlantError) as error:
        hfsdsl.loads(f"{PLANT}{ONE_DAY}pin {name} on Fast")
    assert hint in error.value.diagnostics[0].hint


def test_days_planned_in_turn_keep_the_pins_of_each():
    pins = 'pin "Base@stock/1" on Slow; pin "Base@stock/4" on Slow at 2026-03-03 05:00'
    result = solved(TWO_DAYS + pins, days="rolling")
    steps = mixing(result)
    assert (steps["Base@stock/1"][0], steps["Base@stock/4"]) == ("Slow", ("Slow", at(5, day=3)))
    assert len(result.rounds) == 2


@pytest.mark.parametrize("demand", [ONE_DAY, TWO_DAYS])
def test_freeze_keeps_batches_for_stock(demand):
    demand += "minimize sum(end[packing])\n"
    old = solved(demand + 'pin "Base@stock" on Slow')
    free, frozen = (
        solved(demand, keep=old, now=at(8).replace(minute=30), freeze=span)
        for span in (None, "2 h")
    )
    assert mixing(frozen)["Base@stock/2"] == mixing(old)["Base@stock/2"] == ("Slow", at(10))
    assert mixing(free)["Base@stock/2"] != ("Slow", at(10))
