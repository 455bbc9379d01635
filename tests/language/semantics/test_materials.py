from fractions import Fraction

import pytest

from hfsdsl.language import limits, parse_plant
from hfsdsl.plant.ir import Formula, Measure, Measures
from tests.language.helpers import HOUR, MINUTE, codes, errors, mixing, plant_with

KG, L, PCS = Measure


def works(*lines, capacity="1 t", **options):
    """Products A, B and C on a mixer with a capacity, and two materials."""
    stage = f"stage mixing {{ capacity {capacity}; time 1 h; equipment M, N }}"
    head = "products A, B, C; materials Dye, Tins; start 2026-03-02 08:00"
    return parse_plant("\n".join([head, stage, *lines]), **options)


def draws(plant, product):
    return [(line.item, line.fixed, line.per_amount) for line in plant.recipes.get(product, ())]


@pytest.mark.parametrize(
    ("written", "amount", "measure", "unit"),
    [
        ("100 lb", "45.359237", KG, "lb"),
        ("500 mL", "0.5", L, "mL"),
        ("2 HL", 200, L, "hL"),
        ("2m3", 2000, L, "m3"),
        ("10 gal", "37.85411784", L, "gal"),
        ("1 piece + 2 pieces + 3 pcs", 6, PCS, "pcs"),
    ],
)
def test_an_order_keeps_the_measure_in_which_it_is_written(written, amount, measure, unit):
    plant = plant_with(f"demand {{ A {written} }}")
    [order] = plant.orders
    assert (order.amount, order.written_in, order.written_unit) == (Fraction(amount), measure, unit)
    assert plant.measures_of("A") == Measures(measure)


def test_a_day_has_24_hours():
    assert mixing("time 1 d 2 h + 1 day + 2 days").units["R"].time["A"].fixed == 98 * HOUR


def test_amounts_and_rates_are_converted_to_the_own_measure():
    plant = mixing(
        "capacity 400 L; minimum 100 pcs; loads of 50 kg; time 5 min + 1 s/pcs; rate 600 L/h",
        top="density 1.25 kg/L for A; piece 0.5 L; demand { A 80 pcs }; density 2 kg/L for B, C",
    )
    unit = plant.units["R"]
    assert plant.measures["A"] == Measures(KG, {L: Fraction("0.8"), PCS: Fraction("1.6")})
    assert (unit.capacity["A"], unit.minimum["A"], plant.orders[0].amount) == (500, 62.5, 50)
    assert unit.time["A"] == Formula(5 * MINUTE, Fraction("1.6") + Fraction("4.8"), 0, 50)


def test_a_product_meets_no_measure_where_it_makes_no_step():
    plant = parse_plant("""products A, B
        stage one { transfer 1 s/L; time 1 h; equipment M { capacity 1 t for A } }
        stage two { skip A; equipment F { capacity 10 hL; rate 5 hL/h } }""")
    assert plant.measures == {"B": Measures(L)}
    assert plant.stages[0].transfer.time == {"B": Formula(0, 1)}


def test_a_rule_for_all_products_reaches_a_material_only_where_needed():
    lines = "recipe A { Tins 5 pcs; Dye 2 L }; stock { Dye 1 t }"
    plant = works("piece 250 g; density 2 kg/L", lines)
    assert draws(plant, "A") == [("Tins", 5, 0), ("Dye", 4, 0)]
    assert plant.measures["Tins"] == Measures(PCS)


@pytest.mark.parametrize(
    ("lines", "per_amount"),
    [
        ("", Fraction(1, 2)),
        ("density 2 kg/L for A", Fraction(1, 2)),
        ("density 2 kg/L for A; stock { Dye 5 L }", Fraction(1, 4)),
        ("density 2 kg/L for A; density 3 kg/L for Dye; stock { Dye 5 L }", Fraction(1, 2)),
        ("piece 100 mL for A; stock { Dye 5 pcs }", 5),
    ],
)
def test_a_percentage_is_in_the_first_measure_that_both_have(lines, per_amount):
    plant = works("recipe A { Dye 50% }", lines, capacity="1 m3")
    assert draws(plant, "A") == [("Dye", 0, per_amount)]


def test_recipes_add_up_and_the_narrower_wins_for_each_item():
    plant = works("recipe all { Dye 1 kg; Tins 2 pcs }; recipe B { Dye 3 kg }; recipe C { Dye 0% }")
    assert draws(plant, "A") == [("Dye", 1, 0), ("Tins", 2, 0)]
    assert draws(plant, "B") == [("Dye", 3, 0), ("Tins", 2, 0)]
    assert draws(plant, "C") == [("Tins", 2, 0)]


def test_stock_enters_on_the_clock():
    plant = works(
        "shift day 08:00-16:00; recipe A { Dye 1 kg }",
        "stock { Dye 1 kg from 9 h; Dye 2 kg from 20:00; Dye 3 kg }",
        "stock { Dye at most 1 t; Dye keeps 2 d }",
    )
    stock = plant.stock["Dye"]
    entries = [(receipt.amount, receipt.clock / HOUR) for receipt in stock.receipts]
    assert entries == [(3, 0), (2, 12), (1, 25)]
    assert (stock.room.amount, stock.keeps.seconds) == (1000, 48 * HOUR)


def test_stock_on_hand_serves_the_earliest_due_first():
    plant = works(
        "stock { A 300 kg; A 400 kg in N; A 1 t from 12:00; B 1 t }",
        "demand { A 1 t; A 500 kg due 15:00; A 1 batch due 09:00; A 100 kg due 10:00; B 400 kg }",
    )
    assert [order.from_stock for order in plant.orders] == [100, 500, 0, 100, 400]
    receipts = [r for item in "AB" for r in plant.stock[item].receipts]
    assert [(r.amount, r.ordered) for r in receipts] == [(0, 300), (0, 400), (1000, 0), (600, 400)]
    assert [unit.last for unit in plant.units.values()] == [None, "A"]


def test_merging_leaves_both_ends_of_an_after_alone():
    orders = 'demand { A 1 t; A 1 t as X; A 1 t after X, "B@2026-03-02"; A 1 t }'
    plant = works(orders, "demand 2026-03-02 { B 1 t }", merge_orders=True)
    merged = [(order.amount, [each.order for each in order.after]) for order in plant.orders]
    assert merged == [(2000, []), (1000, []), (1000, ["X", "B@2026-03-02"]), (1000, [])]


def test_yields_and_sharing_hold_for_their_products():
    plant = works("yield 90%; yield 100% for B; share batches for A; share batches for C")
    assert plant.yields == dict.fromkeys("AC", Fraction(9, 10))
    assert list(plant.shared) == ["A", "C"]


@pytest.mark.parametrize(
    "lines",
    [
        "recipe A { B 100 t }; recipe B { C 1000% }; demand { A 50 t }",
        "yield 1%; demand { A 501 t }",
    ],
)
def test_the_limit_on_batches_counts_intermediates_and_yields(lines):
    [error] = errors(works, lines)
    assert limits.BATCHES.what in error.message


def test_batches_that_stock_saves_do_not_count():
    assert works("stock { A 60000 t }; demand { A 60001 t }").orders[0].from_stock == 60_000_000


def test_surplus_is_in_the_measure_of_the_products():
    assert (
        works("require surplus <= 2 hL", capacity="1 m3").requirements[0].expression.constant
        == -200
    )
    assert codes(errors(works, "require surplus <= 2 hL")) == ["dimension"]


def test_never_ranks_like_any_setup_rule():
    rules = "setup 10 min; setup never after A; setup 1 h from A to B"
    setups = mixing(f"time 1 h; {rules}", "setup never from B to C").units["R"].setups
    forbidden = {a + b for a in "ABC" for b in "ABC" if setups.forbids(a, b)}
    assert forbidden == {"AA", "AC", "BC"}
    assert [setups.between(*pair) / MINUTE for pair in ("AB", "AC", "BC")] == [60, 10, 10]


def test_a_units_own_cleaning_replaces_its_stages():
    own = "clean 2 h every 20 h; clean 10 min every 3 batches"
    cleaning = mixing("time 1 h; clean 1 h every 2 batches", own).units["R"].cleaning
    rules = [(each.seconds, each.most_use, each.counts_steps) for each in cleaning]
    assert rules == [(2 * HOUR, 20 * HOUR, False), (10 * MINUTE, 3, True)]


def test_links_and_tools():
    plant = parse_plant("""products A, B; tools bins 4
        stage a { needs 1 of bins until c; needs 2 of bins for B; time 1 h; equipment M }
        stage b { overlap after 25%; hold until next ends; time 1 h; equipment N, O }
        stage c { time 1 h; equipment P }
        connect M -> N takes 9 min; connect M -> N, O takes 5 min""")
    needs = [(need.count, need.until, need.products) for need in plant.stages[0].needs]
    assert needs == [(1, "c", {"A"}), (2, "a", {"B"})]
    assert {unit: lag.seconds for unit, lag in plant.units["M"].takes.items()} == {
        "N": 540,
        "O": 300,
    }
    assert (plant.stages[1].overlap.share, plant.tools["bins"].count) == (Fraction(1, 4), 4)
