"""Conflicts and remedies on random plants, judged by brute force."""

import re
from dataclasses import replace
from functools import cache
from threading import Event
from time import monotonic

import pytest

from hfsdsl.planning.infeasibility.iis import explain
from hfsdsl.planning.infeasibility.relaxations import CLOSING, candidates, relaxed
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import find_any, plan
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy
from tests.support.conflicts import Asking, check_conflict
from tests.support.plants.hourly.draw import FAMILIES, RULES
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import SECONDS, known, seeds
from tests.support.reference.brute_force import has_plan

AMONG = tuple(rule for rule in RULES if rule not in FAMILIES["terms"])
CAUSES = ("deadline", "opening", "wait at most", "named", "require", "within shift")


def infeasible(seed):
    cause = CAUSES[seed % len(CAUSES)]
    return known(seed, feasible=False, most_batches=3, always=(cause,), never=("fill",))


@cache
def has_plan_with_just(seed, statements):
    plant = infeasible(seed).plant
    return has_plan(relaxed(plant, candidates(plant).keys() - statements))


@cache
def conflict_of(seed, solver):
    return plan(infeasible(seed).plant, Options(solver, SECONDS, threads=1)).conflict


@pytest.mark.parametrize("seed", seeds(4))
def test_a_conflict_is_infeasible_and_minimal(seed, solver):
    conflict, text = conflict_of(seed, solver), infeasible(seed).text
    statements = frozenset(conflict.statements)

    assert conflict.is_minimal, text
    assert not has_plan_with_just(seed, statements), text
    for statement in statements:
        assert has_plan_with_just(seed, statements - {statement}), text


@pytest.mark.parametrize("seed", seeds(4))
def test_a_limit_is_moved_just_far_enough(seed):
    case, conflict = infeasible(seed), conflict_of(seed, "scip")
    closings = [s for s in conflict.statements if re.search("deadline|until", s.text)]
    loosened = CLOSING.scales[0].loosened
    for span in closings:
        quoted = f"`{span.text}` ({span.file}:{span.line})"
        remedy = next((remedy for remedy in conflict.remedies if quoted in remedy), None)
        if remedy is None:
            assert not has_plan(relaxed(case.plant, {span})), case.text
            continue
        parts = re.findall(r"(\d+) (h|min|s)\b", remedy.partition(" by ")[2])
        seconds = sum(int(number) * {"h": 3600, "min": 60, "s": 1}[unit] for number, unit in parts)
        assert has_plan(loosened(case.plant, {span}, seconds)), case.text
        assert not has_plan(loosened(case.plant, {span}, seconds - 1)), case.text


@pytest.mark.parametrize("answers", [0, 2, 4])
@pytest.mark.parametrize("seed", seeds(3))
def test_a_search_that_runs_out_of_time_still_gives_a_true_conflict(seed, answers):
    plant, asked = infeasible(seed).plant, []

    def probe(variant, seconds):
        asked.append(variant)
        if len(asked) > answers:
            return Schedule((), "scip", Status.UNKNOWN, StoppedBy.TIME_LIMIT)
        return find_any(variant, replace(Options(days="together"), time_limit=seconds))

    conflict = explain(plant, Asking(probe), deadline=monotonic() + SECONDS, stop=Event())

    statements = frozenset(conflict.statements)
    assert not has_plan_with_just(seed, statements)
    is_minimal = all(has_plan_with_just(seed, statements - {one}) for one in statements)
    assert is_minimal or not conflict.is_minimal


@pytest.mark.parametrize("seed", seeds(3))
def test_conflicts_and_remedies_hold_under_calendars_and_materials(seed, solver):
    rule = ("personal_hours", "recipes", "pins")[seed % 3]
    check_conflict(known_hourly(seed, (rule, "deadlines"), AMONG, feasible=False), solver)
