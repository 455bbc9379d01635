"""Random plants with every rule, replanned at a random moment: without news, and after a mishap."""

from contextlib import suppress
from datetime import timedelta
from random import Random

import pytest

import hfsdsl
from tests.support.plants.hourly.draw import RULES
from tests.support.plants.hourly.writer import hourly_plant

OPTIONS = {"time_limit": 30, "threads": 1}


def planned(seed, solver, rules=RULES):
    """A plant's text, a plan for it, and a moment at which that plan is under way."""
    random = Random(seed)
    while True:
        text = hourly_plant(random, {rules[seed % len(rules)], *random.sample(rules, 3)})
        with suppress(hfsdsl.PlantError):
            old = hfsdsl.solve(hfsdsl.loads(text), solver, **OPTIONS)
            if old.batches:
                step = random.choice(old.steps)
                moment = random.choice([step.start_at, step.end_at])
                return text, old, moment + timedelta(minutes=random.choice([0, 0, 30]))


def work(result):
    return sorted(
        (batch.name, step.unit, step.start_at, step.end_at, sorted(step.crew))
        for batch in result.batches
        for step in batch.steps
    )


def check_no_news(text, old, now, solver):
    new = hfsdsl.solve(hfsdsl.loads(text), solver, keep=old, now=now, **OPTIONS)
    assert work(new) == work(old), f"{text}\nat {now}"


def mishap(random, plant, old, now):
    """A statement for the day's file, and a row of actuals."""
    window = f"{now:%Y-%m-%d %H:%M}..{now + timedelta(hours=2):%Y-%m-%d %H:%M}"
    begun = [step for step in old.steps if step.start_at < now]
    news = [(f"pause {random.choice(list(plant.units))} {window}", "")]
    if plant.operators:
        news.append((f'off "{random.choice(list(plant.operators))}" {window}', ""))
    if begun:
        step = max(begun, key=lambda step: step.end_at)
        longer = f"{step.end_at + timedelta(hours=1):%Y-%m-%d %H:%M}"
        cells = [",,scrapped"] + [f"{longer},,"] * (step.end_at >= now)
        cells += [f",{step.amount / 2},"] if step.amount else []
        news += [("", f"{step.batch},{step.stage},{each}") for each in cells]
    return random.choice(news)


def check_mishap(text, old, now, solver, folder):
    """Returns how it ended. A plant that is tight may be left without a plan."""
    statement, row = mishap(Random(text), hfsdsl.loads(text), old, now)
    (table := folder / "news.csv").write_text(f"batch,stage,ended,quantity,status\n{row}")
    story = f"{text}{statement}\n# at {now}: {row}"
    try:
        plant = hfsdsl.loads(text + statement)
        new = hfsdsl.solve(plant, solver, keep=old, now=now, actuals=table, **OPTIONS)
    except hfsdsl.PlantError as error:
        return f"refused: {error}\n{story}"
    assert new.status != "unknown", story
    assert not [note for note in new.notes if note.code == "stopped-early"], story
    if new.status == "infeasible":
        return f"infeasible: {new.conflict}\n{story}"
    assert hfsdsl.verify(plant, new, now) == [], story
    past = [{each[:3] for each in work(plan) if each[2] < now} for plan in (old, new)]
    assert past[0] == past[1], story
    for name in ("plan.html", "plan.xlsx"):
        new.write(folder / name)
    check_no_news(text + statement, new, now, solver)
    return "planned"


@pytest.mark.parametrize("seed", range(0, len(RULES), 9))
def test_no_news_changes_nothing(seed, solver):
    check_no_news(*planned(seed, solver), solver)


def test_a_mishap_leaves_the_past_alone(solver, tmp_path):
    seeds = range(4, len(RULES), 9)
    assert "planned" in [check_mishap(*planned(s, solver), solver, tmp_path) for s in seeds]
