"""Rows of totals, and rows that go on with the order above."""

import pytest

from hfsdsl.language import parse_plant
from tests.language.helpers import codes, errors
from tests.language.tables.helpers import PLANT, due_days, from_csv, masses, said, warned

ABOVE = "customer,order,product,kg\nHill,A1,Gel,500\nHill,A2,Gel,200\n"


@pytest.mark.parametrize(
    "row",
    [
        *(",Total,Gel,700", ",Total,Gel,650", "Subtotal,,Gel,700", ",Gel Total,Gel,700"),
        *(",,Total Gel,700", ",Summe Gel,Gel,700", "Total - Hill,,,700", "*,,Gel,700", ",,,700"),
        *("Hill Ergebnis,,Gel,700", ",Total A2,Gel,200", "Dale (1),,,50"),
    ],
)
def test_a_subtotal_is_skipped_with_a_note(row):
    plant = from_csv(f"{ABOVE}{row}\nDale,A3,1001,50")
    assert (masses(plant), warned(plant)) == ([500, 200, 50], [])
    assert said(plant, "skipped-row") == "skipping this row of totals"


def test_a_sum_without_a_label_is_read_with_a_warning():
    plant = from_csv(f"{ABOVE},,Gel,700")
    assert masses(plant) == [500, 200, 700]
    assert "maybe-total" in warned(plant)


@pytest.mark.parametrize("row", ["Hill,A3,Gel,700", "Total,A3,Gel,700", "Hill,Total Oil 7,Gel,90"])
def test_an_order_is_not_taken_for_a_total(row):
    plant = from_csv(ABOVE + row)
    assert (len(plant.orders), warned(plant)) == (3, [])


def test_a_customer_called_total_keeps_its_orders():
    assert masses(from_csv("customer,product,kg\nTotal,Gel,5\nTotal,Gel,5")) == [5, 5]
    plant = from_csv(f"{ABOVE}Total,,Gel,90")
    assert (len(plant.orders), "maybe-total" in warned(plant)) == (3, True)


def test_an_unknown_product_is_not_taken_for_a_total():
    assert codes(errors(from_csv, f"{ABOVE}Hill,,Total Care,90")) == ["unknown-name"]


BLANKS = "Order,Due,Product,kg\nS1,2026-03-04,Gel,1\n,,1001,2\nS2,,Gel,4\n,,1001,8"


def test_blanks_stay_blank_with_a_warning():
    plant = from_csv(BLANKS)
    assert due_days(plant) == [4, None, None, None]
    assert "fill down" in said(plant, "blank-cells")


def test_an_order_without_a_due_date_is_no_cause_for_a_warning():
    assert not warned(from_csv("Order,Due,Product,kg\nS1,2026-03-04,Gel,1\nS2,,Gel,4"))


def test_fill_down_repeats_orders_and_dates():
    by_option = from_csv(BLANKS, fill="down")
    for plant in (by_option, parse_plant(PLANT + 'demand from "orders.csv" { fill down }')):
        assert [order.name for order in plant.orders] == ["S1 Gel", "S1 1001", "S2 Gel", "S2 1001"]
        assert (due_days(plant), warned(plant)) == ([4, 4, 4, 4], [])


def test_in_an_export_a_line_gets_only_its_own_orders_date():
    plant = from_csv(BLANKS.replace("Product,kg", "Order Lines/Product,Order Lines/kg"))
    assert [order.name for order in plant.orders] == ["S1 Gel", "S1 1001", "S2 Gel", "S2 1001"]
    assert (due_days(plant), warned(plant)) == ([4, 4, None, None], [])


def test_an_order_may_begin_with_a_line_that_is_only_a_title():
    headings = "Order,Due,Order Lines/Product,Order Lines/Description,Order Lines/kg"
    plant = from_csv(f"{headings}\nS1,2026-03-04,Gel,,1\nS2,2026-03-05,,Samples,0\n,,Gel,,2")
    assert ([order.name for order in plant.orders], due_days(plant)) == (["S1", "S2"], [4, 5])
