"""The example plants, which are made up: their best known values, and more of their orders."""

import re
from datetime import date, timedelta
from pathlib import Path

import hfsdsl
from benchmarks.bench import PLANTS, Bench

# The objective's last level, in the best plan of any run of up to five minutes. No order is late.
BEST_KNOWN = {
    "ice_cream": 2530.0,
    "pharma": 5097.0,
    "flow_shop": 595.0,
    "bakery": 7482.0,
    "brewery": 36582.0,
    "paint": 2096.333,
    "dairy": 3660.0,
}
PERIOD_DAYS = {"bakery": 7, "brewery": 42, "paint": 7, "dairy": 7}
DATE, FIRST_DAY = r"\d{4}-\d\d-\d\d", "2026-03-02"


def path(name: str) -> Path:
    return PLANTS / f"{name}.plant"


def repeated(bench: Bench, name: str, count: int) -> Path:
    """So many periods in a row, each with the example's orders and a delivery of its materials."""
    text, plant = path(name).read_text(encoding="utf-8"), hfsdsl.load(path(name))
    orders = "\n".join(re.findall(r"^demand .*?^}", text, re.MULTILINE | re.DOTALL))
    deliveries = [
        # Twice as much, since later periods start without the intermediates in stock.
        f"stock {{ {item} {round(2 * amount)} {plant.measures_of(item).own} from {FIRST_DAY} }}"
        for item, stock in plant.stock.items()
        if item not in plant.products and (amount := sum(each.amount for each in stock.receipts))
    ]
    period = "\n".join([orders, *deliveries])
    later = (_shifted(period, number, PERIOD_DAYS[name]) for number in range(1, count))
    return bench.plant(f"{name}{count}", "\n".join([text, *later]))


def _shifted(text: str, periods: int, days: int) -> str:
    def later(found: re.Match[str]) -> str:
        return str(date.fromisoformat(found[0]) + timedelta(periods * days))

    return re.sub(r' as "', f' as "{periods}: ', re.sub(DATE, later, text))
