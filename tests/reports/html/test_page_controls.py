"""The page's controls, in a real browser."""

import re

import pytest

from hfsdsl.reports.schedule_json.document import document
from tests.support.charts import bar_of, bars, boxes, chart_width, lit

CREAM = "SO-17/1"
SECOND_YOGHURT = "Yoghurt@2026-03-06/2"


def test_hovering_gives_details(show, dairy):
    page = show(*dairy)
    bar_of(page, CREAM, "F").hover()
    tip = " ".join(page.get_by_role("tooltip").inner_text().split())
    assert tip == (
        "SO-17/1 Product Crème fraîche, 500 kg Unit F, filling "
        "When Mon 9 Mar 08:10 to 10:40 Takes 2 h 30 min Crew Zoë"
    )
    page.locator("h1").hover()
    assert page.locator("#tip").is_hidden()


def test_a_click_follows_a_batch(show, dairy):
    page = show(*dairy)
    everything = lit(page)
    bar_of(page, CREAM, "M2").click()
    assert lit(page) == {key for key in everything if key[0] == CREAM}
    assert re.findall(r"Unit\s+(\w+)", page.locator("#journey").inner_text()) == ["M2", "F"]
    (line,), (mixing, filling) = boxes(page, ".path line"), bars(page, ".work:not(.faded)")
    assert [line["left"], line["right"]] == pytest.approx([mixing["right"], filling["left"]], abs=2)
    page.keyboard.press("Escape")
    assert lit(page) == everything
    assert page.locator("#journey").is_hidden()
    page.get_by_label("Follow a batch").select_option(SECOND_YOGHURT)
    assert {name for name, _, _ in lit(page)} == {SECOND_YOGHURT}
    page.locator("#chain").get_by_role("button", name=CREAM).first.click()
    assert {name for name, _, _ in lit(page)} == {CREAM}


def test_products_filter_the_chart(show, dairy):
    page = show(*dairy)
    everything = lit(page)
    page.locator(".products").get_by_text("Crème fraîche").click()
    assert {name for name, _, _ in lit(page)} == {CREAM}
    page.locator(".products").get_by_text("Yoghurt").click()
    assert lit(page) == everything
    page.locator(".products").get_by_text("Crème fraîche").click()
    assert lit(page) == {key for key in everything if key[0] != CREAM}
    page.get_by_role("button", name="Show all").click()
    assert lit(page) == everything


def test_the_second_view_is_by_operator(show, dairy):
    page = show(*dairy)
    by_unit = {(bar["batch"], bar["stage"]): bar for bar in bars(page, ".work")}
    page.get_by_role("button", name="By operator").click()
    drawn = bars(page, ".work")
    assert sorted((bar["track"], bar["batch"], bar["stage"]) for bar in drawn) == sorted(
        (name, batch["name"], step["stage"])
        for batch in document(*dairy)["batches"]
        for step in batch["steps"]
        for name in step["crew"]
    )
    for bar in drawn:
        assert bar["right"] == pytest.approx(by_unit[bar["batch"], bar["stage"]]["right"], abs=1)
    assert [bar["track"] for bar in bars(page, ".away")] == ["Zoë"]


def test_the_chain_is_marked_on_the_chart(show, dairy):
    page = show(*dairy)
    page.get_by_role("button", name="Why this finish time").click()
    assert {(unit, kind) for _, unit, kind in lit(page)} == {
        ("M1", "work"),
        ("F", "work"),
        ("F", "setup"),
    }
    assert len(lit(page)) == page.locator("#chain tbody tr").count() == 6
    assert len(boxes(page, ".chain .mark rect")) == 6


def test_the_wheel_zooms_around_the_pointer(show, dairy):
    page = show(*dairy)
    before, width = bars(page, ".down")[0], chart_width(page)
    page.mouse.move(before["right"], boxes(page, ".down")[0]["top"])
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.locator("#zoom-out:enabled").wait_for()
    assert chart_width(page) > 1.3 * width
    assert bars(page, ".down")[0]["right"] == pytest.approx(before["right"], abs=3)


def test_the_date_stays_in_sight_when_zoomed_in(show, dairy):
    page = show(*dairy)
    page.get_by_label("Zoom in").click(click_count=3)
    page.locator(".view:visible .corner", has_text="Fri 6 Mar").wait_for()
    assert boxes(page, ".date")[0]["right"] < 0
