"""What the page shows and prints, in a real browser."""

import re
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

import pytest

from hfsdsl.plant.schedule import Batch, Changes, Status, Step
from hfsdsl.reports.schedule_json.document import document
from tests.support import samples
from tests.support.charts import bar_of, bars, boxes, chart_width, lit, rows, texts

CREAM = "SO-17/1"

SPILLING_LABELS = """() => [...document.querySelectorAll(".view .mark text:not(.off)")]
  .filter((label) => label.getBoundingClientRect().right >
    label.parentNode.querySelector("rect").getBoundingClientRect().right + 1)
  .map((label) => label.textContent)"""


def spans_in(saved):
    for batch in saved["batches"]:
        for step in batch["steps"]:
            key = batch["name"], step["unit"]
            yield (*key, "work"), (step["start_at"], step["end_at"])
            if step["setup"]:
                yield (*key, "setup"), (step["setup"]["start_at"], step["setup"]["end_at"])
            if step["release"] > step["end"]:
                yield (*key, "holding"), (step["end_at"], step["release_at"])


def assert_bars_match(page, saved, hours_a_day):
    """Both samples open at 08:00 from Monday to Friday."""
    first = datetime.fromisoformat(saved["start"])

    def hours(stamp):
        moment = datetime.fromisoformat(stamp)
        weeks = moment.isocalendar().week - first.isocalendar().week
        days = 5 * weeks + moment.weekday() - first.weekday()
        return days * hours_a_day + moment.hour - 8 + moment.minute / 60

    spans = dict(spans_in(saved))
    drawn = {(bar["batch"], bar["track"], bar["kind"]): bar for bar in bars(page)}
    assert drawn.keys() == spans.keys()
    chart = boxes(page, ".band")[-1]
    scale = chart["width"] / max(hours(end) for _, end in spans.values())
    for key, stamps in spans.items():
        expected = [chart["left"] + scale * hours(stamp) for stamp in stamps]
        assert [drawn[key]["left"], drawn[key]["right"]] == pytest.approx(expected, abs=1), key


def test_bars_lie_where_the_schedule_file_says_at_every_zoom(show, dairy):
    page = show(*dairy)
    fitting = chart_width(page)
    assert_bars_match(page, document(*dairy), hours_a_day=8)
    page.get_by_label("Zoom in").click(click_count=2)
    assert chart_width(page) > 2 * fitting
    assert_bars_match(page, document(*dairy), hours_a_day=8)
    page.get_by_role("button", name="Fit").click()
    assert chart_width(page) == fitting
    assert page.get_by_label("Zoom out").is_disabled()


def test_the_axis_reads_the_clock(show, dairy):
    page = show(*dairy)
    dates = boxes(page, ".date")
    assert [date["text"] for date in dates] == ["Fri 6 Mar", "Mon 9 Mar"]
    assert dates[1]["left"] == pytest.approx(boxes(page, ".track .setup rect")[-1]["right"], abs=25)
    ten = next(tick for tick in boxes(page, ".time") if tick["text"] == "10:00")
    (down,) = bars(page, ".down")
    assert ten["left"] == pytest.approx(down["right"], abs=5)
    noon = next(tick for tick in boxes(page, ".time") if tick["text"] == "12:00")
    (lunch,) = boxes(page, '[data-track="F"] .closed path')
    assert noon["left"] == pytest.approx(lunch["left"], abs=5)


def test_the_top_sums_up_the_plan(show, dairy):
    page = show(*dairy)
    cards = texts(page, ".figures > *")
    assert cards[0] == "Late orders 1 SO-17 by 67 h 40 min."
    assert (
        cards[1]
        == "Finish Mon 9 Mar 10:40 After 3 days 2 h 40 min, of which 10 h 10 min is working time."
    )
    assert cards[2].startswith("Status Feasible, gap 50% No plan can be more than 50% better")
    assert cards[3] == "Surplus 200 kg The plan makes 2,500 kg for orders."
    assert rows(page, "#loads")[0] == "M1 48% 4 h 30 min 20 min 5 h 20 min"


def test_a_late_order_comes_first_with_its_causes(show, dairy):
    plant, schedule = dairy
    page = show(plant, replace(schedule, changes=Changes((), schedule.batches[:1], ())))
    sections = page.locator("body > .card").evaluate_all("(all) => all.map((each) => each.id)")
    assert sections[:4] == ["late", "gantt", "lists", "changes"]
    assert rows(page, "#late")[0].startswith(
        "SO-17 Crème fraîche Fri 6 Mar 15:00 Mon 9 Mar 10:40 67 h 40 min 5 h behind other orders"
    )
    (due,), (late,) = boxes(page, ".due.missed use"), boxes(page, ".late rect")
    assert due["left"] + due["width"] / 2 == pytest.approx(late["left"], abs=1)
    assert late["right"] == pytest.approx(bars(page, ".work")[-1]["right"], abs=1)
    page.get_by_text("Its chain of causes").click()
    page.get_by_text("Show it on the chart").click()
    assert len(lit(page)) == len(rows(page, "#late details")) == 6
    assert (CREAM, "F", "work") in lit(page)


def test_each_kind_of_mark_looks_different(show, dairy):
    page = show(*dairy)
    look = "(rect) => [getComputedStyle(rect).fill, rect.getBBox().height].join()"
    marks = (f'[data-track="M1"] .{kind}' for kind in ("work", "setup", "holding"))
    found = (page.locator(f".view {mark} > rect").first for mark in (*marks, ".down"))
    assert len({rect.evaluate(look) for rect in found}) == 4


def test_the_lists_show_today_and_print_all_that_is_ahead(show, dairy):
    page = show(*dairy)
    monday = "Mon 9 Mar 08:10–10:40 SO-17/1 Crème fraîche 500 kg Zoë"
    assert texts(page, ".owner:visible") == ["M1", "M2", "F"]
    assert monday not in rows(page, "#lists")
    page.get_by_label("Day of the work lists").select_option(label="Mon 9 Mar")
    assert rows(page, "#lists")[-1] == monday
    page.get_by_role("button", name="People").click()
    assert rows(page, "#lists") == [monday.replace("SO", "F SO")]
    page.emulate_media(media="print")
    owners = ["M1", "M2", "F", "Ana", "Bo", "Zoë"]
    assert texts(page, ".owner:visible") == [f"{owner} Crémerie" for owner in owners]
    assert len(rows(page, "#lists")) == 6 + 3 + 5  # steps, setups and duties
    assert texts(page, "#lists th:visible")[-3:] == ["Started", "Ended", "Quantity, notes"]
    for paper in ("A4", "Letter"):
        assert pages_in(page.pdf(format=paper)) == 2
    page.emulate_media(media="screen")
    page.get_by_label("Each list on its own page").check()
    page.emulate_media(media="print")
    assert pages_in(page.pdf(format="A4")) == 1 + len(owners)


def pages_in(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def test_it_stays_usable_with_220_batches(show):
    plant, schedule = samples.long_plan(220)
    page = show(plant, schedule)
    assert_bars_match(page, document(plant, schedule), hours_a_day=9)
    while True:
        assert page.evaluate(SPILLING_LABELS) == []
        for row in (".date", ".time"):
            ticks = sorted(boxes(page, row), key=lambda tick: tick["left"])
            assert all(a["right"] < b["left"] for a, b in pairwise(ticks))
        if page.locator("#zoom-in").is_disabled():
            break
        page.locator("#zoom-in").click()
    assert len(boxes(page, ".track:not(.chain) .work text")) == 660
    last = schedule.batches[-1]
    page.get_by_label("Follow a batch").select_option(last.name)
    assert 0 < bars(page, ".work:not(.faded)")[0]["left"] < page.viewport_size["width"]
    assert page.locator("#day option[value*=' ']").count() == 14  # 6,705 minutes, at 480 a day


def test_a_phone_scrolls_the_chart_and_not_the_page(show, dairy):
    page = show(*dairy, viewport={"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 380


def test_the_chart_shows_without_scripts(show, dairy):
    page = show(*dairy, java_script_enabled=False)
    assert bar_of(page, CREAM, "F").is_visible()
    assert page.locator(".tools:visible").count() == 0


def test_hostile_names_stay_text(show):
    plant, schedule = samples.dairy(samples.HOSTILE)
    page = show(plant, schedule)
    for batch in schedule.batches:
        page.get_by_label("Follow a batch").select_option(batch.name)
        assert batch.product in page.locator("#journey").inner_text()
    page.locator(".view:visible .work").last.hover()
    assert page.locator("img, b").count() == 0
    assert page.locator("script").count() == 1
    assert page.title() == plant.title
    still = show(plant, schedule, "plan.svg")
    assert still.locator("img, b, script, parsererror").count() == 0


def test_kept_work_shows_though_its_unit_crew_and_order_are_gone(show, dairy):
    plant, schedule = dairy
    past = Step("mixing", "M0", -7200, -3600, -3600, ("Di",))
    kept = Batch("old/1", "old", "Kefir", Fraction(300), (past,))
    changes = Changes((), schedule.batches[:1], ())
    page = show(plant, replace(schedule, batches=(kept, *schedule.batches), now=0, changes=changes))
    assert bar_of(page, "old/1", "M0").is_visible()
    assert [date["text"] for date in boxes(page, ".date")][:2] == ["Thu 5 Mar", "Fri 6 Mar"]
    assert boxes(page, ".now")[0]["left"] == pytest.approx(bars(page, ".down")[0]["left"], abs=2)
    assert "cancelled" in page.locator("#orders").inner_text()
    assert "0 moved, 1 new, 0 dropped" in page.locator("#changes").inner_text()
    page.get_by_role("button", name="By operator").click()
    assert bar_of(page, "old/1", "Di").is_visible()


def test_a_page_without_a_plan_says_so(show, dairy):
    plant, schedule = dairy
    page = show(plant, replace(schedule, batches=(), status=Status.UNKNOWN, objective=()))
    assert "No plan was found, but one may exist." in page.locator("body").inner_text()
    assert page.locator("#gantt").count() == 0
