"""Order tables and setup tables, as people save them."""

import unicodedata
from datetime import date, datetime, time
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import Workbook

from hfsdsl.language import parse_plant
from tests.language.helpers import HOUR, MINUTE, MIXER, codes, errors, mixing

PLANT = f'products Gel, "Máscara 250 ml", "1001"; start 2026-03-02\n{MIXER}'
CLEAN = """\
product,kg,date,order,due,weight
Gel,7000,2026-03-02,SO-1,2026-03-03 12:00,3
Máscara 250 ml,1500.5,2026-03-13,,2026-03-14,
"""
MEANT = [
    ("SO-1", 7000, date(2026, 3, 2), 36 * HOUR, 3),
    ("Máscara 250 ml@2026-03-13", Fraction("1500.5"), date(2026, 3, 13), 13 * 24 * HOUR, 1),
]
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


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def from_csv(content, plant=PLANT):
    Path("orders.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return parse_plant(plant, demand="orders.csv")


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def from_workbook(book, name="orders.xlsx"):
    book.save("orders.xlsx")
    return parse_plant(PLANT, demand=name)


def meaning(plant):
    return [(o.name, o.kg, o.block, o.due.seconds, o.weight) for o in plant.orders]


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_means_the_same_however_it_is_saved(form):
    plant = from_csv(SAVED_AS[form])
    assert meaning(plant) == MEANT
    assert codes(plant.warnings) == ["skipped-row"] * ("total" in form)


@pytest.mark.parametrize(
    "written",
    [
        *("2026/3/13 14:30", "2026-03-13T14:30:00.000", "20260313 14:30", "13.03.2026 14:30"),
        *("13/03/26 14:30", "3/13/2026 2:30 PM", "13-Mar-26 14:30", "March 13th, 2026 at 2:30pm"),
        *("Fri, 13 March 2026 14:30", "46094.6041666667", "278.5 h"),
    ],
)
def test_spellings_of_a_moment(written):
    [order] = from_csv(f"product;batches;deadline\nGel;1;{written}").orders
    assert order.deadline.seconds == (11 * 24 + 14.5) * HOUR


@pytest.mark.parametrize(("other", "month"), [("25/04/2026", 4), ("04/25/2026", 3)])
def test_another_cell_settles_day_and_month(other, month):
    plant = from_csv(f"product,batches,date,due\nGel,1,03/04/2026,{other}")
    assert plant.orders[0].block.month == month


@pytest.mark.parametrize(
    ("other", "kg"), [("2,5;", 1500), ("2.5;", 1.5), ("0.250;", 1.5), ("2;19,90", 1500)]
)
def test_another_cell_settles_the_decimal_sign(other, kg):
    assert from_csv(f"product;kg;price\nGel;1.500;\nGel;{other}").orders[0].kg == kg


@pytest.mark.parametrize("others", ["Gel;2;v1.2", "Gel;2,5;\nGel;2.5;", "Gel;2;02.03.2026"])
def test_weak_or_mixed_signs_settle_nothing(others):
    assert codes(errors(from_csv, f"product;kg;note\nGel;1.500;\n{others}")) == ["ambiguous"]


def test_other_columns_get_one_note():
    plant = from_csv("Customer,Product,kg,Weight (kg),\nAcme,Gel,5,7,x")
    assert [note.message for note in plant.warnings] == [
        "ignoring the columns 'Customer', 'Weight (kg)' and E"
    ]
    assert (plant.orders[0].kg, plant.orders[0].weight) == (5, 1)


def test_rows_of_one_order_number_get_names_of_their_own():
    plant = from_csv("order,product,kg,batches\n7,Gel,5,\n7,1001,,2\n7,Gel,5,\n8,Gel,0,")
    assert [order.name for order in plant.orders] == ["7 Gel", "7 1001", "7 Gel#2", "8"]


def test_a_table_replaces_the_orders_but_may_keep_their_day():
    own = f"products Gel\n{MIXER}shift day 08:00-16:00\ndemand 2026-03-04 {{ Gel 9 t }}"
    [order] = from_csv("product,kg\nGel,5", own).orders
    assert (order.name, order.kg, order.block) == ("Gel", 5, date(2026, 3, 4))


def test_a_footer_is_skipped_with_a_warning():
    plant = from_csv("product,kg\nGel,5\nPrinted on Monday")
    assert [(found.code, found.level) for found in plant.warnings] == [("skipped-row", "warning")]


def test_a_workbook_with_real_dates_numbers_and_a_formula_for_the_total():
    book = workbook(
        ["Week 10"],
        [],
        [None, "Product", "kg", "Date", "Order", "Due", "Weight"],
        [None, "gel", 7000, datetime(2026, 3, 2), "SO-1", datetime(2026, 3, 3, 12), 3],
        [None, "Máscara 250 ml ", 1500.5, date(2026, 3, 13), None, date(2026, 3, 14)],
        [None, None, "=SUM(C4:C5)"],
    )
    assert meaning(from_workbook(book)) == MEANT


def test_number_cells_are_never_ambiguous_and_lose_their_binary_noise():
    plant = from_workbook(workbook(["product", "kg"], [1001, 1.125], ["Gel", 0.1 + 0.2]))
    assert [(o.product, o.kg) for o in plant.orders] == [("1001", 1.125), ("Gel", Fraction(3, 10))]


def test_a_column_of_midnights_holds_whole_days():
    rows = [["product", "kg", "due"], ["Gel", 1, datetime(2026, 3, 2)]]
    assert from_workbook(workbook(*rows)).orders[0].due.seconds == 24 * HOUR
    mixed = from_workbook(workbook(*rows, ["Gel", 1, datetime(2026, 3, 2, 9)]))
    assert (mixed.orders[0].due.seconds, codes(mixed.warnings)) == (0, ["midnight"])


def test_a_merged_date_holds_for_its_rows_and_hidden_rows_count():
    book = workbook(["date", "product", "kg"], [date(2026, 3, 5), "Gel", 1], [None, "Gel", 2])
    book.active.merge_cells("A2:A3")
    book.active.row_dimensions[3].hidden = True
    plant = from_workbook(book)
    assert [order.block.day for order in plant.orders] == [5, 5]
    assert codes(plant.warnings) == ["hidden-rows"]


def test_a_formula_without_a_result_is_not_taken_for_a_blank():
    book = workbook(["product", "kg", "deadline"], ["Gel", 1, "=TODAY()"])
    assert codes(errors(from_workbook, book)) == ["no-result"]


def test_the_sheet_is_found_or_must_be_named():
    book = workbook(["Read me"])
    for name, kg in (("March", 3), ("April", 4)):
        sheet = book.create_sheet(name)
        sheet.append(["product", "kg"])
        sheet.append(["Gel", kg])
    assert codes(errors(from_workbook, book)) == ["ambiguous"]
    assert codes(errors(from_workbook, book, "orders.xlsx#May")) == ["no-sheet"]
    assert from_workbook(book, "orders.xlsx#april").orders[0].kg == 4
    book["April"].sheet_state = "hidden"
    assert from_workbook(book).orders[0].kg == 3


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 old"])
def test_a_workbook_that_cannot_be_read(content):
    assert codes(errors(from_csv, content)) == ["bad-workbook"]


def with_matrix(text, rules="setup 1 h; repeat setup 50%", name="setups.csv"):
    if text:
        Path(name).write_text(text, encoding="utf-8")
    plant = mixing(f'time 1 h; {rules}; setup table "{name}"', top="family BC = B, C")
    between = plant.units["R"].setups.between
    return [[between(earlier, later) / MINUTE for later in "ABC"] for earlier in "ABC"]


@pytest.mark.parametrize(
    "text",
    [
        ",A,B\nA,4,10.5\nB,0,",
        "Changeovers\n\nfrom/to;b;a;remark\nB;-;0;checked\nA;10,5;4;\nTotal;10,5;4;",
        ",,to\n,,A,B\nfrom,A,240 s,0:10:30\n,B,0,",
    ],
)
def test_a_matrix_gives_pairs_and_leaves_blanks_to_other_rules(text):
    assert with_matrix(text) == [[4, 10.5, 60], [0, 30, 60], [60, 60, 30]]


def test_a_matrix_may_name_families():
    text = ",A,BC,C\nA,,10,20\nBC,5,8,"
    assert with_matrix(text) == [[30, 10, 20], [5, 4, 8], [5, 8, 4]]


def test_a_matrix_in_a_workbook():
    workbook([None, "A", "B"], ["A", 4, time(0, 10, 30)], ["B", 0]).save("setups.xlsx")
    assert with_matrix(None, name="setups.xlsx") == [[4, 10.5, 60], [0, 30, 60], [60, 60, 30]]


@pytest.mark.parametrize(
    ("text", "place", "code"),
    [
        (",A,B,D\nA,1,2,3", "1:4", "unknown-name"),
        (",A,B\nD,1,2", "2:1", "unknown-name"),
        (",A,B\nA,1,soon", "2:3", "notation"),
        (",A,B\nA,1,2 kg", "2:3", "dimension"),
        (",A,B\nA,1,2\nA,1,3", "3:3", "disagree"),
        ("1,2\n3,4", "1:1", "no-header"),
    ],
)
def test_a_bad_matrix_names_its_cell(text, place, code):
    [error] = errors(with_matrix, text)
    assert (str(error.span), error.code) == (f"setups.csv:{place}", code)
