"""A week on the floor. Its news reaches the planner only through `--actuals` and the day's file."""

import json
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import pytest

import hfsdsl

MONDAY = datetime(2026, 3, 2, 8)
PEOPLE = ("Ana", "Bo", "Cy", "Di")
PLAIN = """
products Tomato, Pesto, Curry
start 2026-03-02 08:00
shift day Mon-Fri 08:00-16:00 { break 12:00-12:30 }
operators fillers { Ana, Bo, Cy, Di }
stage cooking {
  hold until next starts
  equipment K1, K2 { capacity 500 kg; time 3 h; setup 45 min; repeat setup 0% }
}
stage filling {
  crew 1 of fillers
  equipment F1 { time 2 h; setup 20 min; repeat setup 0% }
  equipment F2 { time 3 h }
}
"""
OWN_HOURS = """
products Tomato, Pesto, Curry
start 2026-03-02 08:00
shift day Mon-Fri 08:00-16:00
shift late Mon-Fri 16:00-19:00
operators fillers { Ana, Bo, Cy, Di }
stage cooking {
  transfer 15 min
  equipment K1, K2 { capacity 500 kg; time 4 h; unattended; crew 1 of fillers for first 20 min }
}
stage filling {
  crew 1 of fillers
  equipment F1 { time 2 h; clean 30 min every 3 batches }
  equipment F2 { time 3 h; works day }
}
"""
RECIPES = """
products Tomato, Pesto, Curry, Stock
materials Jars
start 2026-03-02 08:00
shift day Mon-Fri 08:00-16:00
operators fillers { Ana, Bo, Cy, Di }
recipe Tomato, Pesto, Curry { Stock 60%; Jars 100 pcs }
stock { Stock 400 kg; Jars 1000 pcs; Jars 9000 pcs from 2026-03-03 10:00 }
share batches
stage cooking { skip Tomato, Pesto, Curry; equipment K1, K2 { capacity 700 kg; time 5 h } }
stage filling {
  skip Stock
  crew 1 of fillers
  equipment F1 { capacity 500 kg; time 2 h; setup 20 min; repeat setup 0% }
  equipment F2 { capacity 500 kg; time 3 h }
}
"""
LINES = {"plain": PLAIN, "own hours": OWN_HOURS, "recipes": RECIPES}


def clock(moment):
    return f"{moment:%Y-%m-%d %H:%M}"


class Floor:
    """Follows the latest plan, and has something go wrong each day."""

    def __init__(self, line, seed):
        self.random, self.ordered, self.rows = Random(seed), {}, []
        self.statements = [line]
        for day in range(5):
            self.order(f"SO-{day}", MONDAY + timedelta(day), self.random.choice([1500, 2000]))

    def order(self, name, day, kg):
        self.ordered[name] = kg
        product, due = self.random.choice(["Tomato", "Pesto", "Curry"]), day + timedelta(hours=30)
        line = f'{product} {kg} kg as "{name}" due {clock(due)}'
        self.statements.append(f"demand {day:%Y-%m-%d} {{ {line} }}")

    def go_wrong(self, now, plan):
        steps = [(batch, step) for batch in plan.batches for step in batch.steps]
        running = [(batch, step) for batch, step in steps if step.start_at < now < step.end_at]
        self.rows = []
        for mishap in self.random.sample(["overrun", "breakdown", "absence", "rush", "scrap"], 2):
            until = clock(now + timedelta(minutes=self.random.randrange(30, 180, 5)))
            if mishap == "breakdown":
                unit = self.random.choice(["K1", "K2", "F1", "F2"])
                self.statements.append(f"pause {unit} {clock(now)}..{until}")
            elif mishap == "absence":
                self.statements.append(f"off {self.random.choice(PEOPLE)} {clock(now)}..{until}")
            elif mishap == "rush":
                self.order(f"rush-{now:%d}", now, 500)
            elif running:
                batch, step = running.pop(self.random.randrange(len(running)))
                ended = clock(step.end_at + timedelta(minutes=self.random.randrange(10, 60, 5)))
                news = f"{ended}," if mishap == "overrun" else ",scrapped"
                self.rows.append(f"{batch.name},{step.stage},{news}")

    def write(self):
        Path("today.plant").write_text("\n".join(self.statements))
        Path("news.csv").write_text("\n".join(["batch,stage,ended,status", *self.rows]))


def begun(plan, now):
    steps = ((batch.name, step) for batch in plan.batches for step in batch.steps)
    return {(name, step.unit, step.start_at) for name, step in steps if step.start_at < now}


@pytest.mark.parametrize(("line", "seed"), [("plain", 1), ("own hours", 2), ("recipes", 3)])
def test_every_order_is_made_exactly_once(line, seed, solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    floor, options = Floor(LINES[line], f"{seed} {solver}"), {"time_limit": 2, "gap": 1}
    floor.write()
    plan = hfsdsl.solve(hfsdsl.load("today.plant"), solver, **options)
    for day in range(5):
        now = MONDAY + timedelta(day, minutes=floor.random.randrange(31, 230, 5))
        floor.go_wrong(now, plan)
        floor.write()
        plan.write("plan.json")
        old, plant = plan, hfsdsl.load("today.plant")
        plan = hfsdsl.solve(plant, solver, keep="plan.json", now=now, actuals="news.csv", **options)
        assert plan.batches
        assert hfsdsl.verify(plant, plan, now) == []
        assert begun(plan, now) == begun(old, now)
    plan.write("plan.json")
    batches = json.loads(Path("plan.json").read_text())["batches"]
    assert len({batch["name"] for batch in batches}) == len(batches)
    assert {order.name: order.made_kg for order in plan.orders} == floor.ordered
