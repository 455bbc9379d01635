"""Pins, and the terms `waiting` and `earliness`."""

import pytest

from hfsdsl.api.checking import findings_on_demand
from hfsdsl.language import parse_plant
from hfsdsl.plant.expressions import Kind, Term
from tests.language.helpers import HOUR, codes, errors

LINE = """products A
shift day Mon-Fri 08:00-16:00
stage mixing { time 1 h; capacity 1 t; equipment R1, R2 }
stage packing { time 1 h; equipment P1, P2 }
"""
ORDERS = 'demand 2026-03-02 { A 1 t as X; A 1 t as Y }; demand 2026-03-03 { A 2 t as "SO-1" }'


def line(*lines, **options):
    return parse_plant("\n".join([LINE, *lines]), **options)


def test_a_pin_lists_its_units_in_stage_order():
    [pin] = line(ORDERS, 'pin "SO-1/2" on P2, R1, P1 at 10:00').pins
    assert (pin.order, pin.batch, pin.stage, pin.at) == ("SO-1", "SO-1/2", "mixing", 10 * HOUR)
    assert pin.units == {"mixing": {"R1"}, "packing": {"P1", "P2"}}


def test_a_pin_outside_all_hours_cannot_hold():
    assert codes(findings_on_demand(line(ORDERS, "pin X at 05:00"))) == ["pin-cannot-hold"]
    by_date = line(ORDERS, "pin X at 2026-03-03")
    assert (by_date.pins[0].at, findings_on_demand(by_date)) == (8 * HOUR, [])


def test_a_pinned_order_is_not_merged():
    assert len(line(ORDERS, merge_orders=True).orders) == 2
    names = [order.name for order in line(ORDERS, "pin Y on R1", merge_orders=True).orders]
    assert names == ["X", "Y", "SO-1"]


def test_the_terms():
    plant = line(ORDERS, "minimize earliness then waiting[mixing, A]", "require waiting == 0")
    mixing = Term(Kind.WAITING, units=frozenset({"R1", "R2"}), products=frozenset({"A"}))
    assert [level.terms for level in plant.objective] == [
        ((1, Term(Kind.EARLINESS)),),
        ((1, mixing),),
    ]
    assert not plant.requirements[0].is_equality


def test_a_let_hides_only_the_bare_term():
    [level] = line(ORDERS, "let waiting = 3", "minimize waiting * waiting[R1]").objective
    assert level.terms == ((3, Term(Kind.WAITING, units=frozenset({"R1"}))),)


@pytest.mark.parametrize(
    ("rules", "is_bounded"),
    [
        ("minimize earliness + waiting", True),
        ("minimize earliness then -sum(end)", False),
        ("minimize waiting then -sum(end[packing])", False),
        ("minimize max(end[mixing]) then -sum(end[packing])", False),
        ("minimize max(end[mixing]) + waiting then -sum(end[packing])", True),
        ("minimize max(end[mixing]) then 2 * waiting - sum(end[packing])", True),
        ("minimize max(end[mixing]) then waiting - 2 * sum(end[packing])", False),
        ("pin X at 10:00; minimize -sum(end[mixing])", True),
        ("pin X at 10:00; minimize -sum(end[packing])", False),
        ("pin X on P1 at 10:00; minimize -sum(end)", True),
        ("pin X at 10:00; demand { A 1 t }; minimize -sum(end[mixing])", False),
        ("shift x 2026-03-07 08:00-12:00; stage s { works x; time 1 h; equipment U }\n"
         "minimize -sum(end)", True),
    ],
)  # fmt: skip
def test_which_objectives_are_bounded(rules, is_bounded):
    lines = ("demand 2026-03-02 { A 1 t as X due 12:00 }", rules)
    if is_bounded:
        assert line(*lines).objective
    else:
        assert codes(errors(line, *lines)) == ["unbounded"]
