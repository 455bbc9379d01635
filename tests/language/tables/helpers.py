from datetime import date
from fractions import Fraction
from pathlib import Path

from openpyxl import Workbook

from hfsdsl.language import parse_plant
from tests.language.helpers import HOUR, MIXER

PLANT = f'products Gel, "Máscara 250 ml", "1001"; start 2026-03-02\n{MIXER}'
MEANT = [
    ("SO-1", 7000, date(2026, 3, 2), 36 * HOUR, 3),
    ("Máscara 250 ml@2026-03-13", Fraction("1500.5"), date(2026, 3, 13), 13 * 24 * HOUR, 1),
]


def from_csv(content, plant=PLANT, **columns):
    Path("orders.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return parse_plant(plant, demand="orders.csv", **({"columns": columns} if columns else {}))


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def from_workbook(book, name="orders.xlsx"):
    book.save("orders.xlsx")
    return parse_plant(PLANT, demand=name)


def meaning(plant):
    return [(o.name, o.amount, o.block, o.due.seconds, o.weight) for o in plant.orders]


def masses(plant):
    return [order.amount for order in plant.orders]


def due_days(plant):
    """The day of March at whose end each order is due."""
    return [order.due and order.due.seconds / (24 * HOUR) + 1 for order in plant.orders]


def warned(plant):
    return [found.code for found in plant.warnings if found.level == "warning"]


def said(plant, code):
    [found] = (each for each in plant.warnings if each.code == code)
    return f"{found.message}; {found.hint}" if found.hint else found.message
