"""What a run says of itself, whatever happens to it."""

from threading import Event

import pytest

import hfsdsl
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from hfsdsl.plant.schedule import Status, StoppedBy
from hfsdsl.solvers import registry
from hfsdsl.solvers.interface import Answer, BackendError, Stop
from tests.support.program import ROOT

DAY = ROOT / "plants/cosmetics/day2.plant"
WEEK = ROOT / "plants/cosmetics/week.plant"
# Only solving Model II shows that these two cannot both be in time.
CLASH = """
    products A, B
    stage mix { time 10 min; equipment M }
    demand { A 1 batch deadline 15 min; B 1 batch deadline 15 min }
"""
TWO_DAYS = """
    products A, B
    stage mix {{ equipment M {{ time 30 h for A; time 1 h for B }} }}
    demand 2026-03-02 {{ A 1 batch }}
    demand 2026-03-03 {{ B 1 batch {} }}
"""


@pytest.fixture
def answering(monkeypatch):
    """Replaces what SCIP does with a model."""
    return lambda solve: monkeypatch.setattr(type(registry.backend("scip")), "solve", solve)


def crash(self, model, limits):
    raise MemoryError("out of memory")


def test_a_failing_back_end_does_not_lose_the_plan(answering):
    answering(crash)
    schedule = plan(hfsdsl.load(DAY), Options(search=False))
    assert (schedule.status, schedule.stopped_by) == (Status.FEASIBLE, StoppedBy.ERROR)
    assert any("out of memory" in note.message for note in schedule.notes)


def test_a_failing_back_end_is_an_error_without_a_plan(answering):
    answering(crash)
    with pytest.raises(BackendError, match="out of memory"):
        plan(hfsdsl.loads(CLASH), Options(search=False))


def test_running_out_of_time_proves_nothing(answering):
    answering(lambda self, model, limits: Answer(Stop.TIME_LIMIT))
    schedule = plan(hfsdsl.loads(CLASH), Options(search=False))
    assert (schedule.status, schedule.stopped_by) == (Status.UNKNOWN, StoppedBy.TIME_LIMIT)


def test_a_back_end_cannot_deny_a_checked_plan(answering):
    answering(lambda self, model, limits: Answer(Stop.FINISHED))
    assert plan(hfsdsl.load(DAY), Options(search=False)).status is Status.FEASIBLE


def test_a_wrong_solution_is_never_shown(answering):
    def lowest_values(self, model, limits):
        return Answer(Stop.TIME_LIMIT, [variable.low for variable in model.variables])

    answering(lowest_values)
    assert not plan(hfsdsl.loads(CLASH), Options(search=False)).batches


def test_an_interrupt_gives_the_plan_so_far(solver):
    interrupt = Event()

    def stop_once_there_is_a_plan(progress):
        if progress.best is not None:
            interrupt.set()

    options = Options(solver, time_limit=600)
    schedule = plan(
        hfsdsl.load(DAY), options, interrupt=interrupt, on_progress=stop_once_there_is_a_plan
    )
    assert (schedule.status, schedule.stopped_by) == (Status.FEASIBLE, StoppedBy.INTERRUPT)


def test_a_wide_gap_stops_the_run(solver):
    schedule = plan(hfsdsl.load(DAY), Options(solver, time_limit=600, gap=0.6))
    assert (schedule.status, schedule.stopped_by) == (Status.FEASIBLE, StoppedBy.GAP)
    assert 0.4 * schedule.objective[0] <= schedule.bound[0] <= 1219.887


def test_a_stopped_solve_leaves_a_true_bound(solver):
    schedule = plan(hfsdsl.load(DAY), Options(solver, time_limit=2, search=False))
    assert schedule.bound[0] <= 1219.887


def test_a_week_is_too_large_for_gurobi_alone():
    with pytest.raises(BackendError, match=r"Model II has .* 2,000 .*--solver scip"):
        plan(hfsdsl.load(WEEK), Options("gurobi", search=False, time_limit=3))


def test_a_week_is_planned_on_gurobi_in_windows():
    schedule = plan(hfsdsl.load(WEEK), Options("gurobi", time_limit=3))
    assert len(schedule.batches) == 55
    assert [note.code for note in schedule.notes] == ["windows"]


def test_several_rounds_claim_no_bound(solver):
    schedule = plan(hfsdsl.loads(TWO_DAYS.format("")), Options(solver))
    assert [each.status for each in schedule.rounds] == [Status.OPTIMAL] * 2
    assert (schedule.status, schedule.bound) == (Status.FEASIBLE, (None,))


def test_days_are_joined_where_the_first_leaves_the_second_no_plan(solver):
    schedule = plan(hfsdsl.loads(TWO_DAYS.format("deadline 02:00")), Options(solver))
    assert [batch.product for batch in schedule.batches] == ["B", "A"]
    assert len(schedule.rounds) == 1
    assert "planned together" in schedule.notes[0].message


@pytest.mark.parametrize(
    ("days", "due", "late", "rounds", "notes"),
    [
        (None, "due 2026-03-03 03:00", 0, 1, ["days-together"]),
        ("rolling", "due 2026-03-03 03:00", 240, 2, ["late-in-turn"]),
        ("together", "due 2026-03-03 03:00", 0, 1, []),
        (None, "due 2026-03-03 08:00", 0, 2, []),
    ],
)
def test_days_are_joined_by_default_where_an_order_would_be_late(
    solver, days, due, late, rounds, notes
):
    schedule = plan(hfsdsl.loads(TWO_DAYS.format(due)), Options(solver, days=days))
    assert (schedule.objective[0], len(schedule.rounds)) == (late, rounds)
    assert [note.code for note in schedule.notes] == notes


def test_days_stay_apart_where_an_order_is_late_either_way():
    plant = hfsdsl.loads(TWO_DAYS.replace("30 h", "3 h").format("due 2026-03-03 00:30"))
    schedule = plan(plant, Options())
    assert (schedule.objective[0], len(schedule.rounds), schedule.notes) == (30, 2, ())


def test_an_order_of_nothing_is_an_optimal_empty_plan(solver):
    plant = hfsdsl.loads("products A; stage mix { time 1 h; equipment M }; demand { A 0 batches }")
    schedule = plan(plant, Options(solver))
    assert (schedule.status, schedule.batches, schedule.objective) == (Status.OPTIMAL, (), (0,))
