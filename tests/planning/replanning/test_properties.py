"""Random plans, cut at a random moment."""

from dataclasses import replace
from random import Random
from threading import Event

import pytest

from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from hfsdsl.planning.replanning.freezing import split
from hfsdsl.plant.ir import Window
from hfsdsl.plant.schedule import Changes, Status
from hfsdsl.plant.source import PlantError
from hfsdsl.verify.checker import violations
from tests.support.plants.known_plants import SECONDS, known, seeds
from tests.support.reference.brute_force import optimum

OPTIONS = Options(time_limit=SECONDS, threads=1)


def moment_in(batches, random):
    """Often just when something starts or ends, where slips are likeliest."""
    work = [w for batch in batches for step in batch.steps for w in (step, step.setup) if w]
    moment = random.choice([time for one in work for time in (one.start, one.end)])
    return max(moment + random.choice((0, 0, 1, 300, -300)), 0)


def begun(batches, now):
    """A release may still move while the batch waits for its next step."""
    return {
        (batch.name, batch.order, batch.amount, replace(step, release=0))
        for batch in batches
        for step in batch.steps
        if step.start < now
    }


def assert_keeps_the_past(plant, old, new, now, text):
    assert begun(new, now) == begun(old, now), text
    assert violations(plant, new, now=now) == [], text
    old_setups = {(s.unit, b.product, s.setup) for b in old for s in b.steps}
    for batch in new:
        for step in batch.steps:
            if step.setup and step.setup.start < now:
                assert (step.unit, batch.product, step.setup) in old_setups, text


@pytest.mark.parametrize("seed", seeds(8))
def test_replanning_an_unchanged_plant_gives_no_worse_plan_and_no_other_batch(seed, solver):
    case, random = known(seed, feasible=True), Random(seed)
    options = replace(OPTIONS, solver=solver)
    old = plan(case.plant, replace(options, gap=random.choice((0, 10))))
    for now in sorted(moment_in(old.batches, random) for _ in range(2)):
        new = plan(case.plant, options, frozen_work=split(case.plant, old.batches, now))

        assert_keeps_the_past(case.plant, old.batches, new.batches, now, case.text)
        assert violations(case.plant, new.batches) == [], case.text
        assert new.objective <= old.objective, case.text
        assert new.changes.new == new.changes.dropped == (), case.text
        old = new


@pytest.mark.parametrize("seed", seeds(8))
def test_a_best_plan_stays_as_it_is(seed, solver):
    case = known(seed, feasible=True)
    options = replace(OPTIONS, solver=solver, days="together")
    frozen_work = split(case.plant, case.best.plan, moment_in(case.best.plan, Random(seed)))
    assert plan(case.plant, options, frozen_work=frozen_work).changes == Changes((), (), ()), (
        case.text
    )


@pytest.mark.parametrize("seed", seeds(8))
def test_a_replan_that_is_interrupted_at_once_still_has_the_old_plan(seed):
    case, interrupt = known(seed, feasible=True), Event()
    frozen_work = split(case.plant, case.best.plan, moment_in(case.best.plan, Random(seed)))
    interrupt.set()
    new = plan(case.plant, OPTIONS, frozen_work=frozen_work, interrupt=interrupt)
    assert new.objective == case.best.objective, case.text


@pytest.mark.parametrize("seed", seeds(10))
def test_after_a_breakdown_the_replan_is_the_best_that_keeps_the_past(seed, solver):
    case, random = known(seed, feasible=True, never=("balanced",)), Random(seed)
    old = case.best.plan
    now, unit = moment_in(old, random), random.choice(list(case.plant.units.values()))
    steps = (step for batch in old for step in batch.steps if step.unit == unit.name)
    busy = [work.end for step in steps for work in (step, step.setup) if work and work.start < now]
    start = max([now, *busy])
    down = sorted((*unit.down, Window(start, start + 5400, unit.span)), key=lambda w: w.start)
    plant = replace(case.plant, units={**case.plant.units, unit.name: replace(unit, down=(*down,))})
    best = optimum(plant, keep=old, now=now)

    try:
        frozen_work = split(plant, old, now)
    except PlantError:
        assert best is None, case.text
        return
    new = plan(plant, replace(OPTIONS, solver=solver, days="together"), frozen_work=frozen_work)

    if best is None:
        assert new.status is Status.INFEASIBLE, case.text
    else:
        assert (new.status, new.objective) == (Status.OPTIMAL, best.objective), case.text
        assert_keeps_the_past(plant, old, new.batches, now, case.text)
