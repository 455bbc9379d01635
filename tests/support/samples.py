"""Plans written out by hand, so that tests of reports need no solver."""

from dataclasses import replace
from fractions import Fraction

from hfsdsl.language import parse_plant, read_plant
from hfsdsl.plant import measure
from hfsdsl.plant.schedule import Batch, Round, Schedule, Setup, Status, Step, StoppedBy
from hfsdsl.verify.checker import violations
from tests.support.program import ROOT

DAIRY = ROOT / "tests/reports/dairy.plant"

# For each kind of name in the dairy, one that a browser, a spreadsheet or a terminal would act on.
HOSTILE = {
    "Yoghurt": "=1+1",
    '"Crème fraîche"': "</script><img src=x>",
    '"Crémerie"': "</title><b>&amp; {{ 7*7 }}",
    '"SO-17"': '@SUM(A1);=2" onclick="x',
    "M1": "[bold red]-1",
    "filling": "]]><!--",
    "Ana": "+A1 _x000D_",
    "staff": "'><b>",
}


def step(unit, start, end, release=None, crew=(), setup=None):
    """In minutes. `batch` fills in the stage."""
    times = (round(60 * time) for time in (start, end, end if release is None else release))
    return Step("", unit, *times, tuple(crew), setup and Setup(60 * setup[0], 60 * setup[1]))


def batch(plant, order, number, kg, *steps):
    """Of the plant's order with this index."""
    name, product = plant.orders[order].name, plant.orders[order].product
    staged = tuple(replace(each, stage=plant.units[each.unit].stage) for each in steps)
    return Batch(f"{name}/{number}", name, product, kg and Fraction(kg), staged)


def schedule_of(plant, batches, **fields):
    assert not violations(plant, tuple(batches), now=fields.get("now"))
    objective = measure.objective(plant, tuple(batches))
    known = {"status": Status.FEASIBLE, "stopped_by": StoppedBy.TIME_LIMIT, "solver": "scip"}
    known |= {"objective": objective, "bound": (None,) * len(objective)}
    return Schedule(tuple(batches), **known | fields)


def dairy(renames=()):
    """Starts on a Friday. The last batch is held over the weekend, and is 220 minutes late."""
    text = DAIRY.read_text(encoding="utf-8")
    names = dict(renames)
    for old, new in names.items():
        text = text.replace(old, '"{}"'.format(new.replace('"', '""')))
    plant = parse_plant(text) if names else read_plant(DAIRY)
    m1, m2, f = plant.units
    ana, bo, zoe = ([name] for name in plant.pools[next(iter(plant.pools))].members)
    first = step(m1, 0, 120, crew=ana), step(f, 120, 270, crew=bo)
    second = step(m1, 150, 270, 290, ana, (120, 150)), step(f, 290, 440, 440, bo, (270, 290))
    third = step(m2, 120, 210, 460), step(f, 460, 610, 610, zoe, (440, 460))
    batches = [
        batch(plant, 0, 1, 1000, *first),
        batch(plant, 0, 2, 1000, *second),
        batch(plant, 1, 1, 500, *third),
    ]
    bound = (Fraction(110), None)
    run = Round(plant.orders[0].block, Status.FEASIBLE, (220, 610), bound, 40, 60, 1.5)
    return plant, schedule_of(plant, batches, bound=bound, rounds=(run,))


def long_plan(count):
    """Batches of twelve products that follow each other through three stages, for weeks."""
    products = [f"Product_{index}" for index in range(12)]
    orders = "; ".join(f"{products[index % 12]} 1 batch" for index in range(count))
    plant = parse_plant(f"""
        products {", ".join(products)}
        shift day Mon-Fri 08:00-17:00 {{ break 12:00-13:00 }}
        stage mixing {{ equipment M0, M1 {{ time 60 min }} }}
        stage resting {{ equipment R0, R1 {{ time 45 min }} }}
        stage filling {{ equipment F0, F1 {{ time 60 min }} }}
        demand 2026-03-02 {{ {orders} }}
    """)

    def steps(index):
        start, line = 60 * (index // 2), index % 2
        times = (("M", 0, 60), ("R", 60, 105), ("F", 105, 165))
        return (step(f"{unit}{line}", start + a, start + b) for unit, a, b in times)

    return plant, schedule_of(plant, [batch(plant, i, 1, None, *steps(i)) for i in range(count)])
