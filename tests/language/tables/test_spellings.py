"""Encodings, delimiters, and the spellings of numbers, dates and names."""

import unicodedata
from datetime import date

import pytest

from tests.language.helpers import HOUR, MIXER, codes, errors
from tests.language.tables.helpers import MEANT, PLANT, due_days, from_csv, meaning, said, warned

CLEAN = """\
product,kg,date,order,due,weight
Gel,7000,2026-03-02,SO-1,2026-03-03 12:00,3
Máscara 250 ml,1500.5,2026-03-13,,2026-03-14,
"""
SEMICOLONS = CLEAN.replace(",", ";")
SAVED_AS = {
    "clean": CLEAN.encode(),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": SEMICOLONS.encode("cp1252"),
    "declared delimiter": f"sep=;\n{SEMICOLONS}".encode(),
    "decimal comma": SEMICOLONS.replace("1500.5", "1.500,5").replace("7000", "7.000").encode(),
    "thousands": CLEAN.replace("1500.5", '"1,500.5"').replace("7000", '"7,000"').encode(),
    "spaces in numbers": SEMICOLONS.replace("1500.5", "1\u202f500,5").encode(),
    "capitals": CLEAN.upper().encode(),
    "stray spaces": CLEAN.replace(",", " ,  ").replace(" 250", "\xa0 250").encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "titles and gaps": ("Orders, week 10; draft\n\n" + CLEAN.replace("\n", "\n,,,\n")).encode(),
    "totals": f"{CLEAN}Total:,8500.5,,,,\n".encode(),
    "bare total": f"{CLEAN},8500.5,,,,\n".encode(),
    "other headings": CLEAN.replace("due", "Due date").replace("order", "Order no.").encode(),
    "unit in the heading": CLEAN.replace("kg", "Quantity (t)")
    .replace("7000", "7")
    .replace("1500.5", "1.5005")
    .encode(),
    "unit in the cells": CLEAN.replace("kg", "qty")
    .replace("7000", "7 tonnes")
    .replace("1500.5", "1500.5kg")
    .encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_means_the_same_however_it_is_saved(form):
    plant = from_csv(SAVED_AS[form])
    assert meaning(plant) == MEANT
    assert not warned(plant)
    assert ("skipped-row" in codes(plant.warnings)) == ("total" in form)


@pytest.mark.parametrize(
    "written",
    [
        *("2026/3/13 14:30", "2026-03-13T14:30:00.000", "20260313 14:30", "13.03.2026 14:30"),
        *("13/03/26 14:30", "3/13/2026 2:30 PM", "13-Mar-26 14:30", "March 13th, 2026 at 2:30pm"),
        *("Fri, 13 March 2026 14:30", "46094.6041666667", "278.5 h"),
        *("13. März 2026 14:30 Uhr", "Fr, 13. Mrz 26 14:30", "vendredi 13 mars 2026 à 14h30"),
        *("13 de marzo de 2026 a las 14:30", "13/03/2026 2:30 p. m.", "Mar 13, 2026 14:30"),
        *("sexta-feira, 13 de março de 2026 às 14h30", "13-mar.-2026 14:30"),
    ],
)
def test_spellings_of_a_moment(written):
    [order] = from_csv(f"product;batches;deadline\nGel;1;{written}").orders
    assert order.deadline.seconds == (11 * 24 + 14.5) * HOUR


@pytest.mark.parametrize(("other", "month"), [("25/04/2026", 4), ("04/25/2026", 3)])
def test_another_cell_settles_day_and_month(other, month):
    plant = from_csv(f"product,batches,date,due\nGel,1,03/04/2026,{other}")
    assert plant.orders[0].block.month == month


@pytest.mark.parametrize(("other", "kg"), [("2,5;", 1500), ("2.5;", 1.5), ("0.250;", 1.5)])
def test_another_cell_settles_the_decimal_sign(other, kg):
    assert from_csv(f"product;kg;price\nGel;1.500;\nGel;{other}").orders[0].amount == kg


@pytest.mark.parametrize(
    "others", ["Gel;2;v1.2", "Gel;2;19,90", "Gel;2;14.30", "Gel;2,5;\nGel;2.5;", "Gel;2;02.03.2026"]
)
def test_weak_or_mixed_signs_settle_nothing(others):
    assert codes(errors(from_csv, f"product;kg;note\nGel;1.500;\n{others}")) == ["ambiguous"]


def test_other_columns_get_one_note():
    plant = from_csv("Customer,Product,kg,Weight (kg),\nAcme,Gel,5,7,x")
    assert [note.message for note in plant.warnings] == [
        "ignoring the columns 'Customer', 'Weight (kg)' and E"
    ]
    assert (plant.orders[0].amount, plant.orders[0].weight) == (5, 1)


def test_rows_of_one_order_number_get_names_of_their_own():
    plant = from_csv("order,product,kg,batches\n7,Gel,5,\n7,1001,,2\n7,Gel,5,\n8,Gel,0,")
    assert [order.name for order in plant.orders] == ["7 Gel", "7 1001", "7 Gel#2", "8"]


def test_a_table_replaces_the_orders_but_may_keep_their_day():
    own = f"products Gel\n{MIXER}shift day 08:00-16:00\ndemand 2026-03-04 {{ Gel 9 t }}"
    [order] = from_csv("product,kg\nGel,5", own).orders
    assert (order.name, order.amount, order.block) == ("Gel", 5, date(2026, 3, 4))


def test_a_footer_is_skipped_with_a_warning():
    plant = from_csv("product,kg\nGel,5\nPrinted on Monday")
    assert [(found.code, found.level) for found in plant.warnings] == [("skipped-row", "warning")]


@pytest.mark.parametrize(
    ("written", "month"),
    [
        ("1er août 2026", 8),
        ("1 out 2026", 10),
        ("1. Dez. 2026", 12),
        ("mar. 1 déc. 2026", 12),
        ("1-ene-27", 1),
        ("1 juil. 2026", 7),
    ],
)
def test_names_of_months(written, month):
    assert from_csv(f"product;kg;date\nGel;1;{written}").orders[0].block.month == month


@pytest.mark.parametrize("written", ["00.00.0000", "0000-00-00 00:00:00", "00000000", "00/00/0000"])
def test_a_date_of_zeros_is_blank(written):
    assert due_days(from_csv(f"product;kg;due\nGel;1;{written}")) == [None]


@pytest.mark.parametrize(
    ("cell", "product"),
    [
        ("[10023] Gel", "Gel"),
        ("[1001] Soap", "1001"),
        ("000000000000001001", "1001"),
        ("G-1: Gel", "Gel"),
        ("Hair : Gel", "Gel"),
        ("77 - Gel", "Gel"),
    ],
)
def test_a_product_is_found_beside_its_code_or_under_zeros(cell, product):
    assert from_csv(f"product,kg\n{cell},1").orders[0].product == product


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        ("[007] Gel", "ambiguous"),
        ("0007", "ambiguous"),
        ("Gel - Matt", "unknown-name"),
        ("[1] Gel XL", "unknown-name"),
    ],
)
def test_a_product_is_never_guessed(cell, code):
    plant = f'products Gel, "007", "07"\n{MIXER}'
    assert codes(errors(from_csv, f"product,kg\n{cell},1", plant)) == [code]


def test_replaced_orders_get_a_note():
    own = f"{PLANT}demand {{ Gel 9 t }}"
    assert "own orders are left out" in said(from_csv("product,kg\nGel,5", own), "replaced-orders")
