"""A bar that is moved in a real browser gives a pin that parses, and that a replan obeys."""

from dataclasses import replace
from datetime import datetime

import pytest

import hfsdsl
from hfsdsl.language import parse_plant
from hfsdsl.reports.files import write_report
from tests.support.charts import bar_of, boxes, texts
from tests.support.samples import batch, schedule_of, step

SHIFTS = "start 2026-03-06; shift day Mon-Fri 08:00-16:00 { break 12:00-12:30 }"
CLOCKS_GO_BACK = 'timezone "Europe/Berlin"; start 2026-10-25 00:00'


def two_batches(calendar, order='"SO"', spare="V", rule=""):
    """Each takes 5 h on U. The first is the one to move."""
    text = f"""products A, B; {calendar}
        stage s {{ time 5 h; equipment U; equipment {spare} {{ {rule} }}
          equipment W {{ accepts B }} }}
        demand {{ A 2 batches as {order} }}
    """
    plant = parse_plant(text)
    batches = [batch(plant, 0, n + 1, None, step("U", 300 * n, 300 * n + 300)) for n in (0, 1)]
    return text, plant, schedule_of(plant, batches)


def drag(page, bar, widths, rows=0):
    box = bar.locator("rect").first.bounding_box()
    x, y = box["x"] + 10, box["y"] + 10
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + widths * box["width"], y + 26 * rows, steps=2)
    page.mouse.up()


def lines(page):
    return page.locator("#pins code").all_text_contents()


@pytest.mark.parametrize(
    ("calendar", "rule", "widths", "when", "minutes"),
    [
        ("", "", 0.5, "150 min", 150),
        (SHIFTS, "", 2 / 5.5, "2026-03-06 10:00", 120),
        (SHIFTS, "", 4.4 / 5.5, "2026-03-06 12:30", 240),  # dropped in the break
        (SHIFTS, "", 8.5 / 5.5, "2026-03-09 08:30", 480),
        (SHIFTS, "down 08:00..11:00", 0.2, "2026-03-06 11:00", 180),
        (CLOCKS_GO_BACK, "", 0.5, "2026-10-25 02:30", 150),
        (CLOCKS_GO_BACK, "", 0.7, "210 min", 210),  # the second 02:30
        (CLOCKS_GO_BACK, "", 0.9, "2026-10-25 03:30", 270),
    ],
)
def test_a_drag_gives_the_time_under_the_bar(show, calendar, rule, widths, when, minutes):
    text, plant, schedule = two_batches(calendar, rule=rule)
    page = show(plant, schedule, timezone_id="America/Denver")
    drag(page, bar_of(page, "SO/1", "U"), widths, rows=2)  # W does not take A
    assert lines(page) == [f'pin "SO/1" on V at {when}']
    assert parse_plant(text + lines(page)[0]).pins[0].at == 60 * minutes
    assert page.locator(".faded").count() == 0  # the drag was no click


def test_a_batch_for_stock_can_be_dragged(show):
    text = """products A, B; recipe B { A 100% }; demand { B 1 t as SO }
        stage s { time 5 h; capacity 1 t; equipment U; equipment V }
    """
    plant = parse_plant(text + 'pin "A@stock" on U; pin SO on V')
    made = batch(plant, 0, 1, 1000, step("V", 300, 600))
    stock = batch(plant, 0, 1, 1000, step("U", 0, 300))
    stock = replace(stock, name="A@stock/1", order="A@stock", product="A")
    page = show(plant, schedule_of(plant, [stock, made]))
    drag(page, bar_of(page, "A@stock/1", "U"), 0, rows=1)
    assert lines(page) == ['pin "A@stock/1" on V']


@pytest.mark.parametrize(
    ("order", "spare"), [('"a ""b""  #1; </script>"', "at"), ('"__proto__"', '"Kühler, 2"')]
)
def test_a_replan_obeys_what_the_keyboard_gave(show, tmp_path, order, spare):
    text, plant, schedule = two_batches(SHIFTS, order, spare)
    page = show(plant, schedule, permissions=["clipboard-read"])
    page.locator(".view").focus()
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowDown", *["Shift+ArrowLeft"] * 3):
        page.keyboard.press(key)
    page.get_by_role("button", name="Copy").click()
    (tmp_path / "day.plant").write_text(
        text + page.evaluate("navigator.clipboard.readText()"), encoding="utf-8"
    )
    old = tmp_path / "old.json"
    write_report(plant, schedule, old)
    replan = hfsdsl.solve(
        hfsdsl.load(tmp_path / "day.plant"), keep=old, now="2026-03-06 09:00", threads=1
    )
    (moved,) = (row for row in replan.steps if row.batch == schedule.batches[1].name)
    assert (moved.unit, moved.start_at) == (list(plant.units)[1], datetime(2026, 3, 6, 13, 15))


def test_moves_add_up_and_can_be_undone(show):
    text, _, schedule = two_batches(SHIFTS, rule="down 15:00..16:00")
    page = show(parse_plant(text + 'pin "SO/2" on U'), schedule)
    assert len(boxes(page, ".pinned use")) == 1
    drag(page, bar_of(page, "SO/2", "U"), 0, rows=1)
    drag(page, bar_of(page, "SO/1", "U"), 3 / 5.5, rows=1)
    assert lines(page) == ['pin "SO/2" on V', 'pin "SO/1" on V at 2026-03-06 11:00']
    assert texts(page, "#pin-lines .bad") == [
        'Take out or change pin "SO/2" on U (line 5).',
        "It may not fit: V is down.",
    ]
    page.keyboard.press("Delete")
    assert lines(page) == ['pin "SO/2" on V']
    page.get_by_label("Undo the move of SO/2").click()
    assert page.locator("#pins").is_hidden()


def test_the_past_stays_as_it_is(show):
    _, plant, schedule = two_batches(SHIFTS)
    page = show(plant, replace(schedule, now=3600))
    drag(page, bar_of(page, "SO/1", "U"), 0.5)
    assert texts(page, "#refusal") == ["SO/1 cannot be moved. This step has begun."]
    assert lines(page) == []
    drag(page, bar_of(page, "SO/2", "U"), -1.15, rows=1)
    assert lines(page) == ['pin "SO/2" on V at 2026-03-06 09:00']
