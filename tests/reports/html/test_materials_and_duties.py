"""Stock, feeds, own hours and partial duties on the page, in a real browser."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.plant.schedule import Batch, Duty
from tests.support.charts import bar_of, bars, boxes, lit, rows, texts
from tests.support.samples import batch, schedule_of, step


def test_a_click_shows_what_feeds_a_batch_and_what_it_feeds(show):
    plant = parse_plant("""products Base, Red; materials Dye
        recipe Red { Base 100%; Dye 2 kg }
        stock { Base 20 L; Base at most 200 L }
        stage a { skip Red; equipment D { capacity 100 L; time 10 min } }
        stage b { skip Base; equipment P { capacity 60 L; time 20 min } }
        demand { Red 1.2 hL as "SO" }""")
    made = replace(step("D", 0, 10), stage="a")
    base = Batch("Base@stock/1", "Base@stock", "Base", Fraction(100), (made,))
    reds = [batch(plant, 0, n, 60, step("P", 20 * n - 10, 20 * n + 10)) for n in (1, 2)]
    page = show(plant, schedule_of(plant, [base, *reds]))
    assert [bar["details"].split("\n")[0] for bar in bars(page, ".level")] == [
        "Base: 20 L",
        "Base: 60 L",
    ]
    low, high = (box["height"] for box in boxes(page, ".level rect"))
    assert high == pytest.approx(3 * low, abs=0.1)
    assert "takes: 60 L of Base from Base@stock/1, 2 kg of Dye" in texts(page, "#lists small")
    assert texts(page, "#store tbody tr") == ["10 min Dye 4 kg"]

    bar_of(page, "SO/1", "P").click()
    fed, work = texts(page, "#journey > *")
    assert fed == "Fed by 20 L of Base from stock 40 L of Base from Base@stock/1 2 kg of Dye"
    assert "Red, 0.6 hL" in work
    assert {name for name, _, _ in lit(page)} == {"SO/1", base.name}
    page.locator("#journey").get_by_role("button").click()
    assert texts(page, "#journey > *")[-1] == "Feeds 40 L of Base into SO/1 60 L of Base into SO/2"
    assert len(boxes(page, ".feed")) == 2


def test_each_row_has_its_own_hours_and_each_duty_its_own_time(show):
    plant = parse_plant("""products A; start 2026-03-02 06:00
        shift early 06:00-14:00; shift late 14:00-22:00
        operators bakers { Ana works early; Bo works late }
        stage s { unattended; time 10 h
          crew 1 of bakers for first 1 h; crew 1 of bakers for last 2 h at 50%
          equipment Oven { works early }; equipment Spare }
        demand { A 1 batch }""")
    duties = Duty("Ana", 0, 3600), Duty("Bo", 8 * 3600, 10 * 3600, Fraction(1, 2), line=1)
    baking = replace(step("Oven", 0, 600, crew=("Ana", "Bo")), duties=duties)
    page = show(plant, schedule_of(plant, [batch(plant, 0, 1, None, baking)]))
    (whole,) = boxes(page, ".unit .work > rect:first-child")

    def hours(selector):
        edges = ((box["left"], box["right"]) for box in boxes(page, selector))
        return [[round(10 * (x - whole["left"]) / whole["width"]) for x in pair] for pair in edges]

    assert hours('[data-track="Oven"] .closed path') == [[8, 10]]
    assert hours('[data-track="Spare"] .closed path') == []
    assert hours(".unit .duty") == [[0, 1], [8, 10]]
    assert rows(page, "#lists")[0].endswith("Ana 06:00–07:00; Bo 14:00–16:00 at 50%")
    page.get_by_role("button", name="By operator").click()
    assert hours(".operator .closed path") == [[8, 10], [0, 8]]
    assert hours(".operator .work rect") == [[0, 1], [8, 10]]
    ana, bo = boxes(page, ".operator .work rect")
    assert bo["height"] == pytest.approx(ana["height"] / 2, abs=1)
    assert rows(page, "#lists")[-1].startswith("Mon 2 Mar 14:00–16:00 Oven A/1 the end, at 50%")
