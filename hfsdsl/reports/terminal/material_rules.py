"""The part of `check`'s summary that is about materials: measures, recipes and stock."""

from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.plant.ir import Ingredient, Measure, Plant, Receipt
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.formatting.clock import Clock, days_and_hours
from hfsdsl.reports.formatting.text import first_few, number, percent
from hfsdsl.reports.terminal.screen import Screen

MOST_RECEIPTS = 6


def print_materials(screen: Screen, plant: Plant) -> None:
    items = (*plant.products, *plant.materials)
    for title, texts in (
        ("Amounts", {item: "; ".join(_amount_rules(plant, item)) for item in items}),
        ("Recipes", {product: _recipe(plant, product) for product in plant.products}),
        ("Stock", {item: "; ".join(_stock_rules(plant, item)) for item in items}),
    ):
        if any(texts.values()):
            screen.heading(title)
            screen.grouped(texts)


def _amount_rules(plant: Plant, item: str) -> Iterator[str]:
    measures = plant.measures_of(item)
    if measures.own is not Measure.MASS:
        yield f"measured in {measures.own.value}"
    for other, factor in measures.others.items():
        if other is not measures.own:
            word = "piece" if other is Measure.COUNT else other.value
            yield f"1 {word} is {number(1 / factor, 6)} {measures.own.value}"
    if item in plant.yields:
        yield f"yield {percent(plant.yields[item], 3)}"
    if item in plant.shared:
        yield "orders share batches"


def _recipe(plant: Plant, product: str) -> str:
    return "; ".join(_ingredient(plant, product, line) for line in plant.recipes.get(product, ()))


def _ingredient(plant: Plant, product: str, line: Ingredient) -> str:
    item, made = of_item(plant, line.item), plant.measures_of(product)
    parts = [item.text(line.fixed)] if line.fixed or not line.per_amount else []
    if line.per_amount:
        # A share is of the batch's amount in the ingredient's measure, where the two convert.
        whole = made.convert(Fraction(1), plant.measures_of(line.item).own)
        rate = f"{number(line.per_amount * item.factor, 6)} {item.unit}/{made.own.value}"
        parts.append(percent(line.per_amount / whole, 3) if whole else rate)
    return f"{line.item} {' + '.join(parts)}" + (f" at {line.stage}" if line.stage else "")


def _stock_rules(plant: Plant, item: str) -> Iterator[str]:
    stock = plant.stock.get(item)
    if stock and stock.receipts:
        yield first_few([_receipt(plant, item, each) for each in stock.receipts], MOST_RECEIPTS)
    elif item in plant.materials:
        yield "not limited"
    if stock and stock.room:
        yield f"at most {of_item(plant, item).text(stock.room.amount)}"
    if stock and stock.keeps:
        yield f"keeps {days_and_hours(stock.keeps.seconds)}"


def _receipt(plant: Plant, item: str, receipt: Receipt) -> str:
    shown = of_item(plant, item)
    when = f"from {Clock(plant.calendar).at(receipt.clock)}" if receipt.clock else "on hand"
    ordered = f" ({shown.text(receipt.ordered)} for orders)" if receipt.ordered else ""
    where = f"in {receipt.unit}" if receipt.unit else when
    return f"{shown.text(receipt.amount + receipt.ordered)} {where}{ordered}"
