"""What is said about orders without solving: no route, too long for a shift, worth merging."""

import pytest

import hfsdsl
from hfsdsl.language import parse_plant
from hfsdsl.planning.infeasibility.prechecks.orders import sharing_advice, unmakeable

PLANT = """products Gel, Soap
start 2026-03-02; shift day 08:00-12:00
stage mixing {{ time 1 h; equipment R1 {{ accepts Soap }}; equipment R2 {{ {r2} }} }}
stage packing {{ {packing}; equipment P1 {{ {p1} }}; equipment P2 {{ time 1 h; {p2} }} }}
{links}
demand {{ {orders} }}
"""
PARTS = {
    "r2": "capacity 100 kg",
    "packing": "time 1 h for Soap",
    "p1": "accepts Soap",
    "p2": "accepts all",
    "links": "",
    "orders": "Gel 100 kg",
}


def plant(**parts):
    return hfsdsl.loads(PLANT.format(**PARTS | parts))


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        (
            {"links": "connect R1, R2 -> P1"},
            "Gel can get to mixing in R2, but R2 is connected only to P1, which does not accept it",
        ),
        ({"links": "connect R1 -> P1"}, "R2 is connected to no unit in packing"),
        ({"p2": "capacity 80 kg"}, "P2, which takes 80 kg at most, not 100 kg"),
        ({"r2": "accepts Soap"}, "no unit in mixing accepts Gel"),
        ({"r2": "setup 1 min"}, "no `capacity` there gives the batch a mass"),
        (
            {"packing": "within shift; time 1 h for Soap", "p2": "time 241 min for Gel"},
            "Gel takes 4 h 1 min in packing on P2 for 100 kg, but that step must stay within",
        ),
    ],
)
def test_an_order_that_cannot_be_made_is_told_where_its_ways_end(parts, reason):
    [error] = unmakeable(plant(**parts))
    assert reason in error.message
    assert error.span.line == 6


@pytest.mark.parametrize(
    "parts",
    [
        {"links": "connect R1, R2 -> P1", "orders": "Gel 0 kg; Soap 1 batch"},
        {"r2": "capacity 100 kg; fill 80%..100%", "p2": "capacity 80 kg"},
        {"packing": "within shift; time 1 h for Soap", "p2": "time 240 min for Gel"},
    ],
)
def test_an_order_that_just_can_be_made_is_let_be(parts):
    assert unmakeable(plant(**parts)) == []


def test_twenty_stages_of_five_units_are_explained_without_listing_their_routes():
    stages = (
        f"stage s{n} {{ time 1 h for {'A' if n < 20 else 'B'}; "
        f"equipment {', '.join(f'u{n}_{k}' for k in range(5))} }}"
        for n in range(1, 21)
    )
    [error] = unmakeable(
        hfsdsl.loads("\n".join(["products A, B", *stages, "demand { A 1 batch }"]))
    )
    assert "can get to s19" in error.message


@pytest.mark.parametrize(
    ("orders", "saving"),
    [
        ("Gel 30 kg; Gel 30 kg; Gel 30 kg", "2 batches"),
        ("Gel 60 kg; Gel 60 kg", None),
        ("Gel 30 kg; Gel 30 kg from 09:00", "1 batch"),
        ("Gel 30 kg; Gel 30 kg }; share batches; demand {", None),
    ],
)
def test_sharing_is_advised_only_where_it_saves_batches(orders, saving):
    notes = [note.message.partition(",")[0] for note in sharing_advice(plant(orders=orders))]
    assert notes == ([f"`share batches` would save {saving}"] if saving else [])


def test_a_step_may_fit_the_longer_shift_of_its_own_calendar():
    text = """products A; shift day 08:00-16:00; calendar long { shift all_day 06:00-22:00 }
        stage s { within shift; equipment U { time 9 h; works long } }
        demand 2026-03-02 { A 1 batch }"""
    assert unmakeable(parse_plant(text)) == []
