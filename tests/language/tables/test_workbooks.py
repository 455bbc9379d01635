"""Sheets, merged cells, number formats and formulas, in each format of workbook."""

import re
from datetime import date, datetime
from fractions import Fraction
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from hfsdsl.language import parse_plant
from tests.language.helpers import HOUR, codes, errors
from tests.language.tables.helpers import (
    MEANT,
    PLANT,
    due_days,
    from_csv,
    from_workbook,
    masses,
    meaning,
    said,
    warned,
    workbook,
)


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
    assert [(o.product, o.amount) for o in plant.orders] == [
        ("1001", 1.125),
        ("Gel", Fraction(3, 10)),
    ]


def test_a_column_of_midnights_holds_whole_days():
    rows = [["product", "kg", "due"], ["Gel", 1, datetime(2026, 3, 2)]]
    assert from_workbook(workbook(*rows)).orders[0].due.seconds == 24 * HOUR
    mixed = from_workbook(workbook(*rows, ["Gel", 1, datetime(2026, 3, 2, 9)]))
    assert (mixed.orders[0].due.seconds, warned(mixed)) == (0, ["midnight"])


def test_a_merged_date_holds_for_its_rows_and_hidden_rows_count():
    book = workbook(["date", "product", "kg"], [date(2026, 3, 5), "Gel", 1], [None, "Gel", 2])
    book.active.merge_cells("A2:A3")
    book.active.row_dimensions[3].hidden = True
    plant = from_workbook(book)
    assert [order.block.day for order in plant.orders] == [5, 5]
    assert warned(plant) == ["hidden-rows"]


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
    assert from_workbook(book, "orders.xlsx#april").orders[0].amount == 4
    book["April"].sheet_state = "hidden"
    assert from_workbook(book).orders[0].amount == 3


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 old"])
def test_a_workbook_that_cannot_be_read(content):
    assert codes(errors(from_csv, content)) == ["bad-workbook"]


def with_sheets(**sheets):
    book = workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


STOCK = [["product", "kg"], ["Gel", 9]]


@pytest.mark.parametrize("headings", [["SKU", "Order Qty (kg)"], ["product", "kg"]])
def test_stock_is_not_planned_in_place_of_orders(headings):
    plant = from_workbook(with_sheets(Stock=STOCK, Orders=[headings, ["Gel", 2]]))
    assert (masses(plant), said(plant, "sheet")) == ([2], "reading the sheet 'Orders'")


def test_a_sheet_of_orders_that_cannot_be_read_is_not_passed_over_in_silence():
    orders = [["What", "How much"], ["Gel", 2]]
    [error] = errors(from_workbook, with_sheets(Stock=STOCK, Orders=orders))
    assert error.message.startswith("the sheet 'Orders' has no column called")
    assert warned(from_workbook(with_sheets(March=STOCK, Orders=orders))) == ["sheet"]
    assert warned(from_workbook(with_sheets(Stock=STOCK, Export=orders))) == ["sheet"]


def test_a_sheet_with_our_own_headings_wins_over_a_list_of_materials():
    book = with_sheets(Mix=[["Material", "Qty"], ["Water", 1]], March=STOCK)
    assert masses(from_workbook(book)) == [9]


def test_merged_cells_of_any_kind_hold_for_their_rows():
    book = workbook(
        ["order", "due", "weight", "product", "kg"],
        [4711, "03.03.2026", 3, "Gel", 1],
        [None, None, None, 1001, 2],
    )
    for column in "ABC":
        book.active.merge_cells(f"{column}2:{column}3")
    plant = from_workbook(book)
    assert [(o.name, o.weight) for o in plant.orders] == [("4711 Gel", 3), ("4711 1001", 3)]
    assert due_days(plant) == [3, 3]


def test_a_merged_quantity_never_counts_twice():
    book = workbook(["product", "kg", "note"], ["Gel", 5], [1001, None, "rush"])
    book.active.merge_cells("B2:B3")
    assert codes(errors(from_workbook, book)) == ["merged"]
    book.active.merge_cells("A2:A3")
    assert masses(from_workbook(book)) == [5]


def formatted(heading, value, number_format):
    book = workbook(["product", heading], ["Gel", value])
    book.active["B2"].number_format = number_format
    return book


@pytest.mark.parametrize(
    ("heading", "value", "number_format"),
    [
        ("quantity", 6, '0.0 "t"'),
        ("quantity", 6000, r"#,##0\ \k\g;[Red]\-#,##0\ \k\g"),
        ("quantity", 6, "0 [$TO]"),
        ("quantity", 6000, '0.0, "t"'),
        ("kg", 6000, '0.0, "t"'),
        ("kg", 6000, '_-* #,##0_-;-* #,##0_-;_-* "-"_-'),
    ],
)
def test_a_unit_in_the_number_format_is_used(heading, value, number_format):
    assert masses(from_workbook(formatted(heading, value, number_format))) == [6000]


def test_a_number_format_must_not_contradict_the_heading():
    assert codes(errors(from_workbook, formatted("kg", 6, '0 "t"'))) == ["two-units"]


def rewritten(book, *changes):
    book.save(saved := BytesIO())
    with ZipFile(saved) as archive, ZipFile("orders.xlsx", "w") as copy:
        for name in archive.namelist():
            xml = archive.read(name).decode()
            for old, new in changes:
                xml = re.sub(old, new, xml)
            copy.writestr(name, xml)
    return parse_plant(PLANT, demand="orders.xlsx")


def test_a_zero_in_place_of_a_result_is_not_taken_for_one():
    book = workbook(["product", "kg"], ["Gel", "=2*3"])
    zero, calculated = (r"</f><v ?(/>|></v>)", "</f><v>0</v>"), ('fullCalcOnLoad="1"', "")
    assert codes(errors(rewritten, book, zero)) == ["no-result"]
    assert warned(rewritten(book, zero, calculated)) == ["no-result"]
    book.active.append(["Gel", "=7"])
    plant = rewritten(book, zero, calculated, ("7</f><v>0", "7</f><v>7"))
    assert (masses(plant), warned(plant)) == ([0, 7], [])


def test_a_strict_workbook():
    book = formatted("quantity", 6, '0 "t"')
    book.iso_dates = True
    book.active["C1"], book.active["C2"] = "due", date(2026, 3, 4)
    usual = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    strict = (usual, r"http://purl.oclc.org/ooxml/\1/")
    plant = rewritten(book, strict, ("<workbook ", '<workbook conformance="strict" '))
    assert (masses(plant), due_days(plant)) == ([6000], [4])


def test_an_xls_workbook():
    """Its sheets are Stock and Orders, and its order number and date are merged over two rows."""
    plant = parse_plant(PLANT, demand=Path(__file__).with_name("orders.xls"))
    assert [order.name for order in plant.orders] == ["4711 Gel", "4711 1001"]
    assert (masses(plant), due_days(plant)) == ([1125, 500], [4, 4])


def ods_cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def from_ods(rows):
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    header = "".join(map(ods_cell, ("due", "product", "quantity")))
    with ZipFile("orders.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="March"><table:table-row>{header}</table:table-row>{rows}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return parse_plant(PLANT, demand="orders.ods#March")


def test_an_ods_workbook():
    merged = 'table:number-rows-spanned="2" office:value-type="date" office:date-value="2026-03-04"'
    order = ods_cell("Gel") + ods_cell("1,125 t", 'office:value-type="float" office:value="1.125"')
    plant = from_ods(
        f"<table:table-row>{ods_cell('04/03/26', merged)}{order}</table:table-row>"
        f'<table:table-row table:visibility="filter"><table:covered-table-cell/>{order}'
        '</table:table-row><table:table-row table:number-rows-repeated="1048573">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    assert (masses(plant), due_days(plant), warned(plant)) == ([1125] * 2, [4, 4], ["hidden-rows"])


def test_an_ods_formula_without_a_result():
    cells = f'<table:table-cell table:formula="of:=TODAY()"/>{ods_cell("Gel")}{ods_cell("1 t")}'
    assert codes(errors(from_ods, f"<table:table-row>{cells}</table:table-row>")) == ["no-result"]


def test_a_small_ods_file_cannot_ask_for_endless_cells():
    cell = ods_cell("x", 'table:number-columns-repeated="16000" office:value-type="string"')
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    assert codes(errors(from_ods, row)) == ["past-limit"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<html><body><table><tr><td>product</td>", "HTML"),
        ('<?xml version="1.0"?>\n<!DOCTYPE html><html>', "HTML"),
        ("MIME-Version: 1.0\nContent-Type: multipart/related", "HTML"),
        ('<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook>', "XML"),
    ],
)
def test_markup_that_poses_as_a_workbook_is_named(content, cause):
    Path("orders.xls").write_text(content, encoding="utf-8-sig")
    [error] = errors(parse_plant, PLANT, demand="orders.xls")
    assert cause in error.message
