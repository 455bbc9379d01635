"""What `solve` prints."""

import io
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from rich.cells import cell_len
from rich.console import Console

from hfsdsl.language import parse_plant
from hfsdsl.plant.schedule import Changes, Conflict, Status
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.formatting.text import short_codes
from hfsdsl.reports.terminal import print_schedule
from hfsdsl.reports.terminal.screen import Screen
from tests.support import samples
from tests.support.program import ROOT
from tests.support.samples import batch, schedule_of, step


def printed(plant, schedule, width=100, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_schedule(plant, schedule, Console(file=stream, width=width, color_system=None))
    stream.seek(0)
    return stream.read()


def words(*args):
    return " ".join(printed(*args).split())


def test_the_dairy_at_80_columns(dairy):
    assert printed(*dairy, 80) == Path(__file__).with_name("dairy.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("width", [40, 50, 64, 80, 120, 240])
def test_every_line_fits(dairy, width):
    wide = samples.dairy(
        {"Yoghurt": "ヨーグルト" * 6, "M1": "a very long name for a mixing vessel"}
    )
    for plant, schedule in (dairy, wide, samples.long_plan(60)):
        assert max(map(cell_len, printed(plant, schedule, width).splitlines())) <= width


def test_an_ascii_terminal_gets_a_chart_too(dairy):
    text = printed(*dairy, encoding="ascii")
    assert "Cr\\xe9merie" in text
    assert "Yoghurt###" in text


def test_hostile_names_stay_text():
    plant, schedule = samples.dairy(samples.HOSTILE)
    text = printed(replace(plant, title="\x1b[2J"), schedule, 200)
    assert text.startswith("\\x1b[2J")
    assert all(name in text for name in (*plant.products, *plant.units, *plant.operators))


def test_a_replan_lists_its_changes(dairy):
    plant, schedule = dairy
    first, second, third = schedule.batches
    old = replace(second, steps=(step("M2", 130, 220), second.steps[1]))
    changes = Changes(((old, second),), (third,), (replace(first, name="gone/1"),))
    text = words(plant, replace(schedule, now=3600, changes=changes))
    assert "Kept all that began before Fri 6 Mar 09:00" in text
    assert "1 moved, 1 new, 1 dropped" in text
    assert "moved Yoghurt/2 on M1 > F in place of M2 > F; starts 20 min later" in text
    assert "new SO-17/1 Fri 6 Mar 10:00 to Mon 9 Mar 10:40 on M2 > F" in text
    assert "dropped gone/1" in text


@pytest.mark.parametrize("is_minimal", [True, False])
def test_a_conflict_is_shown_with_its_places(dairy, is_minimal):
    plant, schedule = dairy
    spans = plant.units["M2"].down[0].span, plant.orders[1].due.span
    conflict = Conflict(spans, is_minimal, ("give it an hour more",))
    none = replace(schedule, batches=(), objective=(), status=Status.INFEASIBLE, conflict=conflict)
    text = words(plant, none)
    assert "Infeasible. It is proven" in text
    assert all(f"{span}: {span.text}" in text for span in spans)
    assert "What would help - give it an hour more" in text
    assert ("may play no part" in text) != is_minimal


def test_a_merged_order_shows_its_lines_and_which_is_late():
    plant = parse_plant(
        """products A; stage s { equipment U { capacity 10 kg; time 60 min } }
        demand { A 4 kg as first due 45 min; A 5 kg as second due 90 min }""",
        merge_orders=True,
    )
    text = words(plant, schedule_of(plant, [batch(plant, 0, 1, 10, step("U", 0, 60))]))
    assert "9 kg 10 kg 1 60 min 45 min + first 4 kg 45 min + second 5 kg 90 min" in text
    assert "Late by first 45 min 60 min 15 min Why: 1 h of its own work. Work" in text


@pytest.mark.parametrize(
    ("objective", "bound", "expected"),
    [
        ((300, 9), (200, None), "No plan can be more than 33.4% better in tardiness."),
        ((10**6, 9), (10**6 - 1, None), "No plan can be more than 0.01% better in tardiness."),
        ((5, 9), (-3, None), "No plan can be more than 8 better in tardiness."),
        ((5, 9), (None, None), "It is not known how far this plan is from the best in tardiness."),
        (
            (0, 10),
            (0, 9),
            "No plan is better in tardiness. No such plan can be more than 10% better in makespan.",
        ),
    ],
)
def test_the_gap_is_never_understated(dairy, objective, bound, expected):
    plant, schedule = dairy
    claimed = replace(schedule, objective=tuple(map(Fraction, objective)), bound=bound)
    assert wording.verdict(plant, claimed) == expected


def test_a_unit_that_is_held_overnight_is_shown_free_in_the_morning(cli, tmp_path):
    plant = ROOT / "tests/agreement/cases/calendars/held-overnight.plant"
    page = tmp_path / "plan.html"
    assert re.search(r"Tank .* 08:00 +16:00 +08:00\+1", cli("solve", plant).out)
    assert cli("solve", plant, "-o", page).code == 0
    assert "Mon 2 Mar 16:00 to Tue 3 Mar 08:00" in page.read_text(encoding="utf-8")


def test_amounts_are_shown_in_the_units_of_the_plant_file(cli, tmp_path):
    (path := tmp_path / "brewery.plant").write_text("""products Wort, Ale, Yeast
    density 1.05 kg/L for Wort, Ale
    recipe Ale { Wort 100% }
    stage brewing { skip Ale, Yeast; equipment K { capacity 20 hL; time 5 h } }
    stage aging { skip Wort, Yeast; equipment T { capacity 15 hL; time 2 d } }
    stage drying { skip Wort, Ale; equipment D { capacity 50 lb; time 1 h } }
    demand 2026-03-02 { Ale 15 hL; Yeast 40 lb }""")
    text = " ".join(cli("solve", path).out.split())
    assert "Wort@stock for stock 20 hL" in text
    assert "Yeast 40 lb 50 lb" in text
    assert "after 2 days 5 h" in text


def test_a_remark_without_room_goes_below_its_row_in_one_piece():
    stream = io.StringIO()
    screen = Screen(Console(file=stream, width=40, color_system=None))
    rows = [("Pasteuriser", "Yoghurt@stock/1", note) for note in ("from S1", "from Milk@stock/1")]
    screen.table(("Unit", "Batch", "Remark"), rows, has_remarks=True)
    screen.show()
    assert stream.getvalue().splitlines() == [
        "  Unit        Batch           Remark",
        "  Pasteuriser Yoghurt@stock/1 from S1",
        "  Pasteuriser Yoghurt@stock/1",
        "                       from Milk@stock/1",
    ]


def test_a_short_code_keeps_a_strength_whole():
    assert short_codes(["Para100", "Para1000"]) == {"Para100": "P100", "Para1000": "P1000"}
