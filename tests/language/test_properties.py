"""Seeded random input: against plain restatements of the rules, and against crashes."""

import random
import re
from fractions import Fraction
from io import BytesIO
from itertools import combinations, product
from math import ceil
from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from hfsdsl.language import parse_plant, resources
from hfsdsl.language.diagnostics.rendering import render
from hfsdsl.plant.source import PlantError
from hfsdsl.reports.schedule_json.fingerprint import fingerprint
from tests.language.helpers import MIXER, codes, errors, mixing, plant_with

each_seed = pytest.mark.parametrize("seed", range(5))
PAIRS = list(product("ABC", repeat=2))


def random_setups(rng):
    """Each rule as its text, its pairs and its seconds."""
    for _ in range(rng.randint(0, 3)):
        earlier, later = (rng.sample("ABC", rng.randint(1, 3)) for _ in range(2))
        froms, tos, seconds = ", ".join(earlier), ", ".join(later), rng.choice([0, 7, 60])
        clause, pairs = rng.choice(
            [
                ("", PAIRS),
                (f"after {froms}", product(earlier, "ABC")),
                (f"before {tos}", product("ABC", later)),
                (f"from {froms} to {tos}", product(earlier, later)),
            ]
        )
        yield f"setup {seconds} s {clause}", set(pairs), seconds


def is_unsettled(rules, pair):
    covering = [(pairs, seconds) for _, pairs, seconds in rules if pair in pairs]
    return any(
        x != y and not (a < b or b < a or any(c < a and c < b for c, _ in covering))
        for (a, x), (b, y) in combinations(covering, 2)
    )


def setup_by_the_manual(own, shared, pair):
    for rules in (own, shared):
        if covering := [(len(pairs), seconds) for _, pairs, seconds in rules if pair in pairs]:
            size, seconds = min(covering)
            return ceil(Fraction(seconds, 4)) if pair[0] == pair[1] and size > 1 else seconds
    return 0


@each_seed
def test_setups_follow_the_manual(seed):
    rng = random.Random(seed)
    outcomes = set()
    for _ in range(100):
        own, shared = list(random_setups(rng)), list(random_setups(rng))
        texts = ["; ".join(text for text, _, _ in rules) for rules in (shared, own)]
        texts[0] += "; time 1 h; repeat setup 25%"
        is_wrong = any(is_unsettled(rules, pair) for rules in (own, shared) for pair in PAIRS)
        outcomes.add(is_wrong)
        if is_wrong:
            assert set(codes(errors(mixing, *texts))) == {"disagree"}, texts
        else:
            between = mixing(*texts).units["R"].setups.between
            expected = [setup_by_the_manual(own, shared, pair) for pair in PAIRS]
            assert [between(*pair) for pair in PAIRS] == expected, texts
    assert outcomes == {True, False}


def example(name):
    return (resources.folder("plants") / f"{name}.plant").read_text(encoding="utf-8")


OTHER_UNITS = {"h": (60, "min"), "min": (60, "s"), "t": (1000, "kg"), "kg": (1000, "g")}


@each_seed
def test_other_units_and_another_order_give_the_same_plant(seed):
    rng = random.Random(seed)

    def converted(found):
        factor, unit = OTHER_UNITS[found[2]]
        return f"{int(found[1]) * factor}{unit}" if rng.random() < 0.5 else found[0]

    text = example(rng.choice(["ice_cream", "pharma", "flow_shop", "bakery"]))
    lines = re.sub(r"\b(\d+) (h|min|t|kg)\b", converted, text).splitlines()
    free = [line for line in lines if line.startswith(("let", "family", "start", "products"))]
    rng.shuffle(free)
    rewritten = "\n".join([line for line in lines if line not in free] + free)
    assert rewritten != text
    assert fingerprint(parse_plant(rewritten)) == fingerprint(parse_plant(text))


@each_seed
def test_a_number_is_read_as_written_or_refused(seed, tmp_path):
    rng = random.Random(seed)
    table = tmp_path / "orders.csv"
    for _ in range(60):
        point, group = rng.choice([(".", ","), (",", "."), (",", " "), (".", "'"), (".", "")])
        decimals = [rng.choice([0, 0, 1, 3]) for _ in range(rng.randint(1, 3))]
        meant = [Fraction(rng.randrange(10 ** rng.randint(1, 7)), 10**d) for d in decimals]
        cells = [
            f"{float(kg):,.{places}f}".translate({ord("."): point, ord(","): group})
            for kg, places in zip(meant, decimals, strict=True)
        ]
        table.write_text("product;kg\n" + "".join(f"A;{cell}\n" for cell in cells))
        signs = [cell for cell in cells if "." in cell or "," in cell]
        if signs and all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell) for cell in signs):
            assert set(codes(errors(plant_with, demand=table))) == {"ambiguous"}, cells
        else:
            assert [order.amount for order in plant_with(demand=table).orders] == meant, cells


def mutated(rng, text, donors):
    pieces = re.findall(r"\w+|\s+|.", text)
    spare = re.findall(r"\w+|\s+|.", donors)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.randint(0, 3)] = rng.choices(spare, k=rng.randint(0, 2))
    return "".join(pieces)


def ends_in_a_plant_or_in_errors(text, **options):
    try:
        diagnostics = parse_plant(text, **options).warnings
    except PlantError as error:
        diagnostics = error.diagnostics
        assert diagnostics[0].level == "error", text
    assert not re.search(r"\b(_END|LBRACE|RBRACE|NAME|NUMBER|__ANON\w*)\b", render(diagnostics))


@each_seed
def test_a_damaged_plant_never_crashes(seed):
    rng = random.Random(seed)
    folders = (Path(__file__).parents[1] / "agreement/cases", Path(__file__).parent / "odd")
    paths = sorted(path for folder in folders for path in folder.rglob("*.plant"))
    texts = [path.read_text(encoding="utf-8") for path in paths]
    for _ in range(250):
        ends_in_a_plant_or_in_errors(mutated(rng, rng.choice(texts), rng.choice(texts) + '"{}(-/%'))


ORDERS = 'product,kg,date,due,order\nA,"1,500.5",2026-03-02,3/14/2026 2:30 PM,SO-1\nB,2 t,,5 h,\n'
MATRIX = ";A;B\nA;1,5;0:30:00\nB;-;2 h\n"


@each_seed
def test_a_damaged_table_never_crashes(seed, tmp_path):
    rng = random.Random(seed)
    table = tmp_path / "table.csv"
    for _ in range(100):
        table.write_text(mutated(rng, ORDERS, ORDERS + MATRIX))
        ends_in_a_plant_or_in_errors(f"products A, B\n{MIXER}", demand=table)
        table.write_text(mutated(rng, MATRIX, ORDERS + MATRIX))
        ends_in_a_plant_or_in_errors(
            f'products A, B; stage s {{ equipment R; setup table "{table}" }}'
        )


@each_seed
def test_a_damaged_workbook_never_crashes(seed, tmp_path):
    rng = random.Random(seed)
    book = Workbook()
    book.active.append(["product", "kg", "due"])
    book.active.append(["A", 1.5, "=TODAY()"])
    book.save(saved := BytesIO())
    with ZipFile(saved) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for _ in range(20):
        victim = rng.choice([name for name in parts if re.search("sheet|workbook|Strings", name)])
        with ZipFile(table := tmp_path / "orders.xlsx", "w") as archive:
            for name, xml in parts.items():
                archive.writestr(name, mutated(rng, xml, "1 99 A") if name == victim else xml)
        ends_in_a_plant_or_in_errors(f"products A\n{MIXER}", demand=table)
