"""Which column is read as what, and how users name the rest."""

from fractions import Fraction
from pathlib import Path

import pytest

import hfsdsl
from hfsdsl.language import bundle, read_bundle
from tests.language.helpers import codes, errors
from tests.language.tables.helpers import PLANT, due_days, from_csv, masses, said, warned


def one_row(text, **columns):
    headings, cells = text.split(" = ")
    return from_csv(f"product;{headings}\nGel;{cells}", **columns)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Qty (t);kg (per batch) = 6;2000",
            "Qty (t);kg/batch = 6;2000",
            "Batches;Qty (kg) = 3;6000",
        ),
        *("kg (x1000) = 6", "kg x 1,000 = 6", "kg ('000) = 6", "Menge (in 1.000 kg) = 6"),
        *("Qty (100 kg) = 60", "kg (in thousands) = 6", "kg (week 10) = 6000", "Order (t) = 6"),
        *(
            "Qty (t);kg (delivered) = 6;100",
            "Qty (t);Batches (kg) = 6;2000",
            "Qty (t);Weight (kg) = 6;6100",
        ),
        *("Qty (t);kg = 6;6000", "kg;lbs = 6000;13228", "Qty;kg = 240;6000", "kg;Lots = 6000;3"),
        *("Qty;UoM;kg = 240;EA;6000", "Qty;Unit;kg = 30;drum;6000", "Qty;kg = 4 IBC;6000"),
        *("Volume (L);Weight (kg) = 5000;6000", "Qty;Unit;kg = 4;M;6000"),
        *("Qty;UoM = 6;TO", "Unit;Qty = t;6", "kg;Unit = 6000;KG", "Amount;Unit = 6;t"),
        *("kg;Unit = 6000;Mixer 1", "kg;Pack size;Unit = 6000;250;ml", "kg;Amount = 6000;19.90"),
    ],
)
def test_the_right_amount_is_read(text):
    assert masses(one_row(text)) == [6000]


def test_pounds():
    assert masses(one_row("Qty;UoM = 1000;LB")) == [Fraction("453.59237")]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Batches (kg) = 2000", "ambiguous"),
        ("kg (t) = 6", "ambiguous"),
        ("Qty (t);kg = 6;2000", "ambiguous"),
        ("kg (net);kg (gross) = 6000;6100", "ambiguous"),
        ("kg (per batch) = 2000", "no-header"),
        ("kg;Unit = 6;t", "two-units"),
        ("kg;UoM = 6;EA", "two-units"),
        ("Qty;Unit = 6 kg;t", "two-units"),
        ("kg (x1000) = 6 kg", "two-units"),
        ("Qty (tons) = 6", "unclear-unit"),
        ("Qty (25 kg bags) = 6", "no-unit"),
        ("Qty;Net weight;Unit = 6;150;KG", "no-unit"),
        ("UoM;Amount = kg;19.90", "no-unit"),
    ],
)
def test_an_unclear_amount_is_refused(text, code):
    assert codes(errors(one_row, text)) == [code]


def test_our_own_headings_win_over_all_others():
    plant = one_row(
        "Material;kg;Delivery date;due;date;ID = 1001;5;2026-03-09;2026-03-06;2026-03-04;8"
    )
    [order] = plant.orders
    assert (order.name, due_days(plant)) == ("Gel@2026-03-04", [6])


def test_a_heading_for_dates_over_other_things_is_passed_over_with_a_warning():
    plant = one_row("kg;Delivery = 5;by truck")
    assert (due_days(plant), warned(plant)) == ([None], ["ignored-dates"])


def test_a_time_of_day_in_the_next_column_belongs_to_the_due_date():
    assert due_days(one_row("kg;Liefertermin;Uhrzeit = 5;04.03.2026;12:00")) == [3.5]


def test_dates_that_are_not_read_get_a_warning_unless_there_are_due_dates():
    text = "kg;Promised for = 5;2026-03-04"
    assert '--column due="Promised for"' in said(one_row(text), "ignored-dates")
    assert not warned(one_row("kg;due;Entered = 5;2026-03-04;2026-02-01"))


@pytest.mark.parametrize("weights", [(1050, 530), (1000, 500), (1.05, 0.53), (25, 25)])
def test_shipping_weights_get_a_warning(weights):
    text = "product,kg,Weight\nGel,1000,{}\nGel,500,{}".format(*weights)
    assert warned(from_csv(text)) == ["shipping-weights"]
    assert not warned(from_csv(text, weight="Weight"))
    for plant in (from_csv(text, weight="none"), from_csv(text.replace("product", "SKU"))):
        assert [order.weight for order in plant.orders] == [1, 1]


@pytest.mark.parametrize("weights", [(1, 0.5), (3, 10), (100, 1)])
def test_lateness_weights_get_none(weights):
    plant = from_csv("SKU,kg,Weight\nGel,1000,{}\nGel,500,{}".format(*weights))
    assert (tuple(order.weight for order in plant.orders), warned(plant)) == (weights, [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Qty (kg);Open quantity = 50;20", "part-delivered"),
        ("Qty (kg);Delivered = 50;30", "part-delivered"),
        ("Qty (kg);Status = 50;Cancelled", "closed-orders"),
    ],
)
def test_work_that_may_be_done_is_planned_with_a_warning(text, code):
    plant = one_row(text)
    assert (masses(plant), warned(plant)) == ([50], [code])


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("kg;Col 10 = 1;6000", {"kg": "col 10"}),
        ("kg;Col G = 1;6", {"t": "Col G"}),
        ("Qty;UoM;Left = 9;TO;6", {"quantity": "Left"}),
        ("Batches (kg) = 6000", {"quantity": "Batches (kg)"}),
        ("Qty;In = 6;t", {"unit": "In"}),
        ("kg;Unit = 6000;t", {"unit": "none"}),
    ],
)
def test_named_columns_win(text, columns):
    assert masses(one_row(text, **columns)) == [6000]


@pytest.mark.parametrize(
    ("text", "columns", "code"),
    [
        ("Qty;UoM;Left = 9;TO;6", {"kg": "Left"}, "two-units"),
        ("Qty (t) = 6", {"kg": "Qty (t)"}, "ambiguous"),
        ("kg = 6", {"due": "When"}, "no-header"),
        ("kg = 6", {"colour": "kg"}, "unknown-role"),
        ("kg = 6", {"fill": "up"}, "bad-option"),
    ],
)
def test_columns_that_are_named_wrongly(text, columns, code):
    assert codes(errors(one_row, text, **columns)) == [code]


def test_columns_can_be_named_wherever_a_table_can(cli):
    Path("p.plant").write_text(PLANT, encoding="utf-8")
    Path("o.csv").write_text("What,Left\nGel,5")
    columns = {"product": "What", "kg": "Left"}
    assert masses(hfsdsl.load("p.plant", demand="o.csv", column=columns)) == [5]
    assert masses(read_bundle(bundle("p.plant", "o.csv", columns))) == [5]
    assert masses(hfsdsl.loads(PLANT + 'demand from "o.csv" { product What; kg "Left" }')) == [5]
    options = ["--column", "product=What", "--column", "kg=Left"]
    assert "'Left' as quantity" in cli("check", "p.plant", "--demand", "o.csv", *options).err
    assert "needs a table from --demand" in cli("check", "p.plant", *options).err


def test_a_header_that_stands_too_low_is_named():
    [error] = errors(from_csv, "remark\n" * 120 + "product,kg\nGel,5")
    assert (error.span.line, "too low" in error.message) == (121, True)
