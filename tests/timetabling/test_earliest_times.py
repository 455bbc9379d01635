from dataclasses import replace

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.plant.measure import objective
from hfsdsl.plant.schedule import Batch, Step
from hfsdsl.timetabling.earliest import timed
from hfsdsl.verify.checker import violations
from tests.support.plants.random_plants import random_plant
from tests.support.reference.brute_force import TooManyPlans, optimum

TWO_STAGES = """
    products A
    stage mix {{ time 10 min; equipment M; {} }}
    stage pack {{ time 30 min; equipment P }}
    demand {{ A 2 batches }}
"""


def draft(*starts):
    """A batch for each pair of minutes at which it starts to mix and to pack."""
    return tuple(
        Batch(f"A/{n}", "A", "A", None, (step("mix", "M", mix, 10), step("pack", "P", pack, 30)))
        for n, (mix, pack) in enumerate(starts, 1)
    )


def step(stage, unit, start, minutes):
    return Step(stage, unit, 60 * start, 60 * (start + minutes), 60 * (start + minutes))


def starts(rule, plan, **options):
    plan = timed(problem_of(hfsdsl.loads(TWO_STAGES.format(rule))), plan, **options)
    return plan and [step.start / 60 for batch in plan for step in batch.steps]


def test_idle_time_is_taken_out():
    assert starts("", draft((5, 50), (90, 200))) == [0, 10, 10, 40]


def test_starts_can_be_kept():
    assert starts("", draft((5, 50), (90, 200)), keep_starts=True) == [5, 50, 90, 200]


def test_a_longest_wait_puts_the_earlier_step_off():
    assert starts("wait at most 5 min", draft((0, 10), (30, 40))) == [0, 10, 25, 40]


def test_a_held_batch_must_be_out_before_a_stop():
    rule = "hold until next ends; down 70 min..100 min"
    assert starts(rule, draft((0, 10), (200, 210))) == [0, 10, 100, 110]


def test_a_sequence_that_blocks_itself_has_no_times():
    assert starts("hold until next ends", draft((0, 100), (10, 20))) is None


def quick_optimum(plant):
    try:
        return optimum(plant, effort=1000)
    except TooManyPlans:
        return None


def test_the_times_of_an_optimal_plan_are_found_again():
    compared = 0
    for seed in range(200, 260):
        plant = hfsdsl.loads(random_plant(seed, most_batches=3))
        if best := quick_optimum(plant):
            plan = timed(problem_of(plant), best.plan, keep_starts=True)
            assert not violations(plant, plan), seed
            assert objective(plant, plan) == best.objective, seed
            earliest = timed(problem_of(plant), best.plan)
            assert not violations(replace(plant, requirements=()), earliest), seed
            compared += 1
    assert compared >= 20


def test_an_order_does_not_wait_for_a_scrapped_batch_of_the_one_before_it():
    plant = hfsdsl.loads("""
        products A
        stage mix { time 10 min; equipment M1, M2 }
        demand { A 1 batch as "first"; A 1 batch as "second" after "first" }
    """)
    good = Batch("first/2", "first", "A", None, (step("mix", "M1", 0, 10),))
    scrapped = Batch("first/1", "first", "A", None, (step("mix", "M2", 0, 60),), is_scrapped=True)
    problem = replace(problem_of(plant), done=(good, scrapped), now=60 * 5)
    [second] = timed(
        problem, (Batch("second/1", "second", "A", None, (step("mix", "M1", 60, 10),)),)
    )
    assert second.steps[0].start == 60 * 10
