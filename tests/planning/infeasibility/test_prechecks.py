"""What is said about orders without solving: no route, no time, no material, worth sharing."""

import pytest

import hfsdsl
from hfsdsl.api.checking import findings_on_demand
from hfsdsl.language import parse_plant
from hfsdsl.planning.infeasibility.prechecks.orders import sharing_advice, unmakeable
from tests.support.conflicts import check_prechecks
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import seeds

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


KETTLE = """products A; start 2026-03-02
shift early Mon-Fri 06:00-14:00; shift late Mon-Fri 14:00-22:00
operators brewers {pool}
stage brewing {{ equipment K {{ capacity 10 kg; time 9 h; {unit} }} }}
demand {{ A 20 kg as X {order} }}
{top}
"""
TWO = "{ Ana works early; Bo works late }"
CREW = "crew 1 of brewers for"
DYE = "materials Dye; recipe A { Dye 10 kg }; stock { %s }"


def findings(**parts):
    text = KETTLE.format(**{"pool": TWO, "unit": "", "order": "", "top": ""} | parts)
    return findings_on_demand(hfsdsl.loads(text))


@pytest.mark.parametrize(
    ("parts", "line", "level", "words"),
    [
        ({"unit": "crew 1 of brewers"}, 4, "error", "nobody of brewers is ever present for all"),
        (
            {"pool": "1 works early", "unit": "unattended; crew 1 of brewers for first 9 h"},
            4,
            "error",
            "nobody of brewers is ever present for its first 9 h",
        ),
        (
            {"pool": "1 works early", "unit": f"unattended; {CREW} first 1 h; {CREW} last 1 h"},
            4,
            "error",
            "nobody of brewers is ever present for its last 1 h",
        ),
        ({"unit": "down every 12:00..13:00; works early"}, 4, "error", "fits between no two"),
        ({"unit": "clean 1 h every 8 h"}, 4, "error", "K must be cleaned every 8 h"),
        ({"unit": "minimum 11 kg"}, 4, "error", "has a `minimum` of 11 kg, more than 10 kg"),
        (
            {"top": "calendar once { shift sat 2026-03-07 08:00-12:00 }", "unit": "works once"},
            4,
            "error",
            "the hours of K run out after 4 h",
        ),
        (
            {"pool": f"handover {TWO}", "unit": "crew 2 of brewers"},
            4,
            "warning",
            "2 of brewers are never present together",
        ),
        ({"top": "pin X at 05:00"}, 6, "warning", "work resumes at 2026-03-02 06:00"),
        (
            {"top": "pin X at 07:00", "unit": "pause 06:00..08:00"},
            6,
            "warning",
            "no step can start on K",
        ),
        ({"top": DYE % "Dye 15 kg"}, 6, "warning", "Dye runs short by 5 kg"),
        (
            {"top": DYE % "Dye 12 kg; Dye 1 t from 2026-03-05", "order": "deadline 2026-03-03"},
            6,
            "warning",
            "Dye runs short by 8 kg: the orders with a deadline before 2026-03-05",
        ),
        (
            {"order": "deadline 2026-03-03; A 30 kg"}
            | {"top": "share batches;" + DYE % "Dye 12 kg; Dye 1 t from 2026-03-05"},
            6,
            "warning",
            "Dye runs short by 8 kg",
        ),
    ],
)
def test_what_leaves_no_plan_is_told_with_its_line(parts, line, level, words):
    [found] = findings(**parts)
    assert words in found.message
    assert found.level == level
    assert line in [span.line for span in (found.span, *(span for span, _ in found.related))]


@pytest.mark.parametrize(
    "parts",
    [
        {"pool": f"handover {TWO}", "unit": "crew 1 of brewers"},
        {"pool": "1 works early", "unit": "crew 1 of brewers"},  # it stands still overnight
        {"pool": "1 works early", "unit": "unattended; crew 1 of brewers for first 8 h"},
        {"unit": "pause every 12:00..13:00; works early"},
        {"top": DYE % "Dye 12 kg; Dye 8 kg from 2026-03-03", "order": "deadline 2026-03-03"},
    ],
)
def test_what_just_has_a_plan_is_let_be(parts):
    assert findings(**parts) == []


@pytest.mark.parametrize("seed", seeds(8))
def test_no_precheck_objects_to_a_plant_for_which_brute_force_has_a_plan(seed):
    rules = "personal_hours partial_duties pins recipes handover weekly_downtime tools rosters"
    check_prechecks(known_hourly(seed, (rules.split()[seed % 8],), feasible=True))
