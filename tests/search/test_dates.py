"""The guide to due dates, and timing backwards for earliness and waiting."""

from math import ceil

import pytest

import hfsdsl
from benchmarks import cosmetics
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.search.annealing.annealer import Annealer, Style
from tests.support.searching import StrictExchange, first, replanning
from tests.support.walks import checked_plans

pytestmark = pytest.mark.usefixtures("checked")

LINE = """
products A, B
operators staff 1
stage mix {{ equipment M1, M2 {{ time 10 min }}; {mix} }}
stage pack {{ equipment P {{ time 30 min; setup 5 min }} }}
demand {{ A 1 batch due 100 min; B 1 batch due 110 min weight 2 }}
minimize {goal}
"""


def aimed(text, style):
    annealer = Annealer(problem_of(hfsdsl.loads(text)), "0", round_robin=False, compiled=True)
    annealer.go_to(annealer.first, style)
    annealer.aim_at(1)
    return annealer


@pytest.mark.parametrize(
    ("mix", "goal", "values"),
    [
        ("", "tardiness then earliness then waiting", (0, 25, 0)),  # A must end at 75
        ("wait at most 0 min", "tardiness then earliness", (0, 25)),
        ("wait at least 20 min", "tardiness then earliness then waiting", (0, 25, 40)),
        ("hold until next ends; crew 1 of staff", "tardiness + earliness", (25,)),
        ("", "makespan then waiting", (75, 0)),
        ("", "makespan then earliness", (75, 60 + 2 * 35)),
    ],
)
def test_a_sequence_is_timed_at_its_best_without_any_move(mix, goal, values):
    annealer = aimed(LINE.format(mix=mix, goal=goal), Style(puts_off=True))
    exchange = StrictExchange(annealer.encoded.problem)
    exchange.offer(annealer.plan(annealer.best()))
    assert exchange.score[: len(values)] == values


def test_steps_that_share_a_person_are_put_off_one_before_the_other():
    text = """
    products A
    operators staff 1
    stage s { equipment U, V { time 10 min }; crew 1 of staff }
    demand { A 1 batch due 60 min; A 1 batch due 60 min }
    minimize tardiness then earliness
    """
    assert aimed(text, Style(puts_off=True)).best_values[:3] == (0, 0, 10)


def test_the_kernels_count_earliness_and_waiting_as_the_checker_does_in_a_replan_too():
    text = LINE.format(mix="", goal="earliness then waiting[mix]").replace("1 batch", "3 batches")
    problem = problem_of(hfsdsl.loads(text.replace("due 1", "due 3")))
    rest = replanning(problem.plant, first(problem), now=45 * 60)
    assert rest.under_way
    assert rest.done
    assert checked_plans(problem)
    assert checked_plans(rest)


def test_a_warped_timetable_charges_one_delay_once_and_is_measured_again():
    orders = "; ".join(f"A 1 batch due {due} min" for due in (5, 15, 25))
    text = f"products A\nstage s {{ equipment U {{ time 10 min }} }}\ndemand {{ {orders} }}"
    annealer = aimed(text, Style(minds_dates=True, warps=True))
    assert annealer.best_values[1] == pytest.approx(5)
    assert annealer.true(annealer.best()).values[1] == pytest.approx(15)


def test_the_guide_meets_the_dates_of_a_plan_on_the_cosmetics_line():
    week = cosmetics.path("week")
    problem = problem_of(hfsdsl.load(week))
    style = Style(guide=1.0)
    annealer = aimed(f'include "{week}"', style)
    annealer.run(1.0, 300_000)
    ends = hfsdsl.plant.measure.deliveries(problem.plant, annealer.plan(annealer.best()))
    orders = [f"{e.order.product} {e.order.amount} kg due {ceil(e.end / 60)} min" for e in ends]
    text = cosmetics.with_demand(orders) + "minimize tardiness\n"
    annealer = aimed(text, Style(minds_dates=True, warps=True))
    assert annealer.best_values[1] > 0
    for _ in range(100):
        if annealer.best_values[1] > 0:
            annealer.run(0.03, 100_000)
    assert annealer.true(annealer.best()).values[:2] == (0, 0)
