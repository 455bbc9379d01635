import re
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from hfsdsl.language import limits, parse_plant, read_plant
from tests.language.helpers import errors, mixing, plant_with
from tests.support.program import ROOT


def many(pattern, count, between="\n"):
    return between.join(pattern.format(i=i, next=i + 1) for i in range(count))


def assert_past(ceiling, found):
    assert [error.message for error in found] == [ceiling.passed(None).diagnostics[0].message]


PAST = {
    "BYTES": lambda: "#" * 10_000_001,
    "BREAKS": lambda: "a;" * 500_000,
    "ORDERS": lambda: "demand {" + "A 0 t;" * 50_001 + "}",
    "WORDS": lambda: "minimize 1" + "+1" * 25_000,
    "NESTING": lambda: "minimize " + "(" * 5000,
    "NAME_LENGTH": lambda: "products " + "x" * 201,
    "DIGITS": lambda: "let x = " + "9" * 5000,
    "EXACT_DIGITS": lambda: "let x0 = 10\n" + many("let x{next} = x{i} * x{i}", 40),
    "PRODUCTS": lambda: "products " + many("P{i}", 10_000, ","),
    "MATERIALS": lambda: "materials " + many("M{i}", 10_001, ","),
    "RECIPE_DEPTH": lambda: (
        f"products {many('P{i}', 22, ',')}\n" + many("recipe P{i} {{ P{next} 1 kg }}", 21)
    ),
    "RECIPE_LINES": lambda: (
        f"products {many('P{i}', 999, ',')}; materials M; recipe all {{ {many('M 1 kg', 200)} }}"
    ),
    "TOOL_KINDS": lambda: many("tools T{i} 1", 1001),
    "TOOLS": lambda: "tools moulds 1000001",
    "AMOUNT": lambda: "piece 1 t; demand { A 1000001 pcs }",
    "FAMILIES": lambda: many("family F{i} = A", 2001),
    "STAGES": lambda: many("stage S{i} {{ }}", 200),
    "UNITS": lambda: f"stage s2 {{ equipment {many('U{i}', 1000, ',')} }}",
    "OPERATORS": lambda: "operators staff 1000000000",
    "SHIFTS": lambda: many("calendar c{i} {{ shift s 08:00-16:00 }}", 201),
    "CREW_LINES": lambda: f"stage s2 {{ equipment U; {many('crew 1 of p{i}', 21)} }}",
    "WEEKLY_WINDOWS": lambda: "start 2026-03-02\n" + many("pause R every 01:00..02:00", 101),
    "CHANGES": lambda: (
        f"stage s2 {{ equipment {many('U{i}', 999, ',')} }}\n{many('down s2 0 h..1 h', 101)}"
    ),
    "PINS": lambda: "pin A;" * 50_001,
    "BATCHES": lambda: "demand { A 30000 batches; B 30000 batches }",
    "LEVELS": lambda: "minimize " + many("makespan", 21, " then "),
    "OVERLAPS": lambda: f"stage s2 {{ equipment U; {many('time 1 h', 101)} }}",
    "HOURS": lambda: "stage s2 { equipment U { time 100001 h } }",
    "TONNES": lambda: "demand { A 1000001 t }",
    "FACTOR": lambda: "minimize 2000000000 * makespan",
    "SETUP_PAIRS": lambda: (
        f"products {many('P{i}', 1501, ',')}\n"
        f"stage s2 {{ equipment U\n{many('setup 1 h from P{i} to P{next}', 1500)} }}"
    ),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit_the_error_names_it(name):
    assert_past(getattr(limits, name), errors(plant_with, PAST[name]()))


def test_includes_end_at_their_depth(tmp_path):
    for level in range(40):
        (tmp_path / f"{level}.plant").write_text(f'include "{level + 1}.plant"')
    assert_past(limits.INCLUDE_DEPTH, errors(read_plant, tmp_path / "0.plant"))


def test_a_workbook_is_measured_before_it_is_unpacked(tmp_path):
    with ZipFile(path := tmp_path / "orders.xlsx", "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES.most + 1))
    assert_past(limits.UNPACKED_BYTES, errors(plant_with, demand=path))


def test_far_cells_count_with_the_gaps_before_them(tmp_path):
    book = Workbook()
    for row in range(1, 100):
        book.active.cell(row, 16_000, "x")
    book.save(path := tmp_path / "orders.xlsx")
    assert_past(limits.CELLS, errors(plant_with, demand=path))


def test_long_chains_need_no_deep_recursion():
    lets = many("let x{i} = x{next} + 1 s", 3000) + "\nlet x3000 = 0 s"
    families = many("family F{i} = F{next}", 1500) + "\nfamily F1500 = A"
    plant = mixing("time x0" + " + 1 s" * 3000 + " for F0", top=f"{lets}\n{families}")
    assert plant.units["R"].time["A"].fixed == 6000


def test_the_deepest_brackets_are_read():
    depth = limits.NESTING.most
    plant = plant_with("minimize " + "-(1 - 1 * " * depth + "makespan" + ")" * depth)
    assert plant.objective[0].constant == -depth


def test_routes_are_not_listed():
    stage = "stage S{i} {{ time 1 h; capacity 1 t; equipment A{i}, B{i}, C{i}, D{i}, E{i} }}"
    plant = parse_plant(f"products X\n{many(stage, 40)}\ndemand {{ X 3 t }}")
    assert (len(plant.units), plant.warnings) == (200, ())


def test_the_manual_states_every_limit():
    page = (ROOT / "docs/reference/limits.md").read_text(encoding="utf-8")
    stated = {(what.lower(), most) for what, most in re.findall(r"\| (.+?) \| ([\d,]+) \|", page)}
    ceilings = [each for each in vars(limits).values() if isinstance(each, limits.Ceiling)]
    assert {(ceiling.what, f"{ceiling.most:,}") for ceiling in ceilings} <= stated
