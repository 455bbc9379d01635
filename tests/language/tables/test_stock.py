from pathlib import Path

import pytest

from hfsdsl.language import bundle, parse_plant, read_bundle
from hfsdsl.plant.ir import Measure
from tests.language.helpers import HOUR, codes, mixing
from tests.language.tables.helpers import from_csv, warned, workbook

PLANT = """products Gel; materials Dye, Tins; start 2026-03-02
recipe Gel { Dye 1 kg; Tins 5 pcs }
stage mixing { equipment Vat { capacity 1 t; time 1 h } }
"""


def stock_from(content, clause=""):
    Path("stock.csv").write_text(content, encoding="utf-8")
    return parse_plant(f'{PLANT}stock from "stock.csv" {clause}')


def receipts(plant):
    found = ((item, r) for item, stock in plant.stock.items() for r in stock.receipts)
    return [(item, r.amount, r.clock / HOUR, r.unit) for item, r in found]


@pytest.mark.parametrize(
    ("table", "amount", "measure", "unit"),
    [
        ("product;L\nGel;500", 500, Measure.VOLUME, "L"),
        ("Product;Qty (hL)\nGel;2,5", 250, Measure.VOLUME, "hL"),
        ("Material;Menge;ME\nGel;40;ST", 40, Measure.COUNT, "pcs"),
        ("product;pcs;litres\nGel;40;20", 20, Measure.VOLUME, "L"),
        ("product;batches;pcs\nGel;;40", 40, Measure.COUNT, "pcs"),
        ("product;Amount (kg);pcs\nGel;8;40", 8, Measure.MASS, ""),
        ("product;quantity;Order day\nGel;3 m³;5", 3000, Measure.VOLUME, "m3"),
    ],
)
def test_orders_in_volumes_and_pieces(table, amount, measure, unit):
    [order] = from_csv(table).orders
    assert (order.amount, order.written_in, order.written_unit) == (amount, measure, unit)
    assert not order.is_named


def test_stock_is_on_hand_or_arrives():
    plant = stock_from(
        "Material;On hand;UoM;Arrival;Tank\n"
        "dye;2,5;TO;03.03.2026 09:00;\nDye;10;KG;;\nTins;400;EA;;\nGel;300;KG;;Vat\nTotal;712,5;;;"
    )
    expected = [("Gel", 300, 0, "Vat"), ("Dye", 10, 0, None), ("Dye", 2500, 33, None)]
    assert receipts(plant) == [*expected, ("Tins", 400, 0, None)]
    assert not warned(plant)


def test_columns_of_stock_can_be_named():
    table = "What,Much,Expected on,Tank\nDye,4,2026-03-03,Yard"
    assert warned(stock_from(table, '{ product "What"; t "Much" }')) == ["ignored-dates"]
    plant = stock_from(table, '{ product "What"; t "Much"; from "Expected on" }')
    assert receipts(plant) == [("Dye", 4000, 24, None)]


def test_one_workbook_gives_both_orders_and_stock():
    book = workbook(["product", "kg"], ["Gel", 900])
    book.active.title = "Orders"
    for row in (["product", "kg"], ["Dye", 7]):
        (book["Stock"] if "Stock" in book else book.create_sheet("Stock")).append(row)
    book.save("week.xlsx")
    plant = parse_plant(f'{PLANT}demand from "week.xlsx"; stock from "week.xlsx"')
    assert (plant.orders[0].amount, receipts(plant)) == (900, [("Dye", 7, 0, None)])


def test_an_empty_stock_table_gets_a_warning():
    assert "no-stock" in codes(stock_from("material,kg\n").warnings)


def test_a_stock_table_travels_in_a_bundle():
    expected = receipts(stock_from("material,kg\nDye,7"))
    Path("gel.plant").write_text(f'{PLANT}stock from "stock.csv"')
    packed = bundle("gel.plant")
    Path("stock.csv").unlink()
    assert receipts(read_bundle(packed)) == expected == [("Dye", 7, 0, None)]


def test_a_setup_table_may_say_never():
    Path("setups.csv").write_text(",A,B\nA,0,Never\nB,5,0")
    setups = mixing('time 1 h; setup table "setups.csv"').units["R"].setups
    assert setups.forbids("A", "B") and not setups.forbids("B", "A")
