"""The first plan and the search on stock, shared batches and orders that wait for others."""

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.search.annealing.annealer import Annealer, Style
from tests.support.plants.material_plants import material_plant
from tests.support.program import ROOT
from tests.support.searching import StrictExchange, first, searched

HOUR = 3600
COLOURS = """
products Base, Red
recipe Red { Base 100% }
stage dispersing { skip Red; equipment D { capacity 1 t; time 1 h } }
stage tinting { skip Base; equipment Pot { capacity 500 kg; time 2 h } }
demand { Red 2 t }
"""
SHARED = """
products Red
share batches
stage mixing { equipment M1, M2 { capacity 1 t; time 1 h } }
"""


def first_checked(text, batching="fewest"):
    problem = problem_of(hfsdsl.loads(text), batching)
    plan = first(problem)
    assert plan is not None
    assert StrictExchange(problem).offer(plan)
    return sorted(plan, key=lambda batch: batch.steps[0].start)


def hours(plan, product, event):
    return [getattr(b.steps[-1], event) / HOUR for b in plan if b.product == product]


@pytest.mark.parametrize(
    ("stock", "ends"),
    [
        ("Base 0 kg", [1, 2]),
        ("Base at most 1 t", [1, 3]),  # once the second pot has drawn the rest
        ("Base at most 500 kg", [1, 5]),  # just as the third pot draws half of it
        ("Base keeps 3 h", [1, 4]),  # three hours before the fourth pot
    ],
)
def test_a_batch_for_stock_ends_no_earlier_than_its_room_and_shelf_life_allow(stock, ends):
    plan = first_checked(f"{COLOURS}stock {{ {stock} }}")
    assert hours(plan, "Base", "end") == ends
    assert hours(plan, "Red", "start") == [1, 3, 5, 7]


def test_stock_in_a_unit_is_drawn_before_the_unit_is_filled_again():
    text = COLOURS.replace("skip Red;", "skip Red; hold until drawn;")
    plan = first_checked(f"{text}stock {{ Base 1 t in D }}")
    assert (hours(plan, "Base", "start"), hours(plan, "Base", "release")) == ([4], [9])


def test_stock_that_spoils_is_made_again_if_more_batches_are_allowed():
    text = f"{COLOURS}stock {{ Base keeps 1 h }}"
    assert first(problem_of(hfsdsl.loads(text))) is None
    assert len(hours(first_checked(text, "best"), "Base", "end")) == 4


def test_an_urgent_order_is_served_between_two_batches_of_a_large_one():
    orders = 'demand { Red 2 t as "large" due 3 h; Red 1 t as "rush" from 1 h due 2 h }'
    plan = first_checked(SHARED.replace(", M2", "") + orders)
    assert [batch.orders for batch in plan] == [("large",), ("rush",), ("large",)]


def test_orders_that_cannot_wait_to_share_get_their_own_batches():
    orders = "demand { Red 400 kg deadline 2 h; Red 400 kg from 5 h }"
    assert [len(batch.serves) for batch in first_checked(SHARED + orders, "best")] == [1, 1]


def test_a_pin_on_a_shared_order_binds_only_the_batches_that_serve_it():
    orders = 'demand { Red 300 kg as "a"; Red 300 kg as "b"; Red 3400 kg as "c" }'
    plan = first_checked(f'{SHARED}{orders}\npin "a" on M1\npin "b" on M2')
    assert hours(plan, "Red", "end") == [1, 1, 2, 2]


def test_the_first_sizes_are_the_least_that_the_stock_counts_on():
    pots = "equipment P3 { capacity 300 kg; time 1 h }; equipment P4 { capacity 400 kg; time 1 h }"
    text = f"""
    products Red
    materials Dye
    recipe Red {{ Dye 100% }}
    stock {{ Dye 700 kg }}
    stage tinting {{ {pots}; equipment P6 {{ capacity 600 kg; time 1 h }} }}
    demand {{ Red 700 kg }}
    """
    annealer = Annealer(problem_of(hfsdsl.loads(text)), "0", round_robin=False, compiled=False)
    assert annealer.measured(annealer.first, Style()).values[0] == 0


@pytest.mark.usefixtures("compiled")
def test_the_search_gives_up_one_large_order_to_save_two_small_ones():
    orders = "demand { Red 2 t due 1 h; Red 500 kg due 61 min; Red 500 kg due 62 min }"
    problem = problem_of(hfsdsl.loads(f"{SHARED.replace(', M2', '')}{orders}\nminimize tardiness"))
    assert problem.score(first(problem))[0] == 60 + 119 + 118
    assert searched(problem, goal=[120]).score[0] == 120


@pytest.mark.parametrize("name", ["brewery", "paint", "dairy"])
def test_each_example_has_a_first_plan(name):
    assert len(first_checked((ROOT / "plants" / f"{name}.plant").read_text(encoding="utf-8"))) > 90


@pytest.mark.parametrize("seed", [1, 6, 7])
def test_a_timetable_is_the_same_however_it_was_reached(seed):
    """Pushes reach back before the entry that causes them, and have to be undone with it."""
    _, plant, batching = material_plant(seed)
    annealer = Annealer(problem_of(plant, batching), "0", round_robin=False, compiled=True)
    style = Style(is_sticky=False)
    annealer.go_to(annealer.first, style)
    annealer.aim_at(1)
    annealer.run(30.0, 100_000)
    start = annealer.current()
    reached = list(annealer.timetable.values)
    assert list(annealer.measured(start, style).values) == pytest.approx(reached)
