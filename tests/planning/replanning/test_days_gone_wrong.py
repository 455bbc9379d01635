"""Replans as a planner makes them: change the plant or the saved plan, then plan again."""

import json

import pytest

import hfsdsl

LINE = """products A, B
start 2026-03-02 08:00
operators packers {{ {packers} }}
stage mixing {{ hold until next starts; equipment R {{ capacity 100 kg; time 60 min; {r} }} }}
stage packing {{ time 30 min; crew 1 of packers; {packing} }}
{demand}
"""
PARTS = {
    "packers": "Ana",
    "r": "",
    "packing": "equipment P",
    "demand": "demand { A 300 kg }",
}


def text(**parts):
    return LINE.format(**PARTS | parts)


def line(**parts):
    return hfsdsl.loads(text(**parts))


def at(time):
    return f"2026-03-02 {time}"


def orders(*lines):
    return {"demand": f"demand {{ {'; '.join(lines)} }}"}


def saved(**parts):
    return hfsdsl.solve(line(**parts)).to_dict()


def replan(old, time, solver="scip", **parts):
    new = hfsdsl.solve(line(**parts), solver, keep=old, now=at(time))
    assert new.status == "optimal"
    assert hfsdsl.verify(line(**parts), new, now=at(time)) == []
    return new.to_dict()


def refusal(old, time, **parts):
    with pytest.raises(hfsdsl.PlantError) as caught:
        hfsdsl.solve(line(**parts), keep=old, now=at(time))
    return caught.value.diagnostics[0]


def timetable(document, unit="R"):
    return [
        (batch["product"], step["start_at"][11:16], step["end_at"][11:16])
        for batch in document["batches"]
        for step in batch["steps"]
        if step["unit"] == unit
    ]


def ends_late(document, batch, place, time):
    """As someone would note it: the clock time alone, and nothing that follows from it."""
    document["batches"][batch]["steps"][place]["end_at"] = at(time)
    return document


def test_14_of_34_batches_started_leaves_20_however_often_one_replans():
    plant = hfsdsl.loads("""products A
        stage s { equipment R { capacity 10 kg; time 1 h } }
        demand { A 340 kg }""")
    result = hfsdsl.solve(plant)
    for now in (13.5 * 60, 13.75 * 60):
        result = hfsdsl.solve(plant, keep=result, now=now)
        starts = [batch.steps[0].start for batch in result.batches]
        assert (len(starts), sum(start >= now for start in starts)) == (34, 20)


def test_a_rush_order_goes_next(solver):
    new = replan(saved(), "08:30", solver, **orders("A 300 kg", "B 100 kg due 09:00"))
    assert [product for product, *_ in timetable(new)] == ["A", "B", "A", "A"]


def test_a_begun_batch_of_a_cancelled_order_finishes_as_surplus(solver):
    new = replan(saved(), "08:30", solver, **orders("B 100 kg"))
    again = replan(new, "08:45", solver, **orders("B 100 kg"))
    assert timetable(again, "P") == [("A", "09:00", "09:30"), ("B", "10:00", "10:30")]


@pytest.mark.parametrize(("time", "warnings"), [("08:30", 1), ("12:00", 0)])
def test_an_order_that_vanishes_in_mid_work_gets_a_warning(time, warnings):
    result = hfsdsl.solve(line(**orders("B 100 kg")), keep=saved(), now=at(time))
    assert sum("A is no longer ordered" in str(note) for note in result.notes) == warnings


def test_an_order_cut_below_what_has_begun_gets_no_more():
    assert len(replan(saved(), "09:30", **orders("A 50 kg"))["batches"]) == 2


def test_a_finished_order_needs_no_route_any_more():
    old = saved(**orders("A 100 kg", "B 100 kg from 12:00"))
    new = replan(old, "11:00", r="accepts B", **orders("A 100 kg", "B 100 kg"))
    assert timetable(new) == [("A", "08:00", "09:00"), ("B", "11:00", "12:00")]


def test_a_packer_that_breaks_holds_up_the_reactor(solver):
    new = replan(saved(), "08:50", solver, packing="equipment P { down 08:50..10:00 }")
    assert [start for _, start, _ in timetable(new)] == ["08:00", "10:00", "11:00"]


def test_someone_else_takes_over_from_an_operator_who_is_gone(solver):
    new = replan(saved(), "09:45", solver, packers="Bo")
    assert [batch["steps"][1]["crew"] for batch in new["batches"]] == [["Ana"], ["Bo"], ["Bo"]]


def test_a_step_that_runs_long_is_taken_as_given(solver):
    new = replan(ends_late(saved(), 0, 0, "09:40"), "08:30", solver)
    assert timetable(new)[:2] == [("A", "08:00", "09:40"), ("A", "09:40", "10:40")]
    assert {violation.rule for violation in hfsdsl.verify(line(), new)} == {"duration"}


def test_steps_that_an_overrun_holds_up_have_not_begun(solver):
    old = ends_late(saved(), 0, 0, "09:40")
    result = hfsdsl.solve(line(), solver, keep=old, now=at("09:20"))
    assert timetable(result.to_dict())[:2] == [("A", "08:00", "09:40"), ("A", "09:40", "10:40")]
    assert any("cannot have begun at 2026-03-02 09:00" in str(note) for note in result.notes)


@pytest.mark.parametrize(("product", "start"), [("A", "09:00"), ("B", "09:40")])
def test_a_begun_setup_serves_only_its_own_product(solver, product, start):
    rules = "last B; setup 1 h"
    old = saved(r=rules, **orders("A 100 kg"))
    new = replan(old, "08:40", solver, r=rules, **orders(f"{product} 100 kg"))
    assert timetable(new)[0][:2] == (product, start)


def test_a_past_day_may_be_deleted_from_the_plant():
    days = "demand 2026-03-02 { A 100 kg }", "demand 2026-03-03 { A 100 kg }"
    old = saved(demand="\n".join(days))
    plant = hfsdsl.loads(text(demand=days[1]).replace("start 2026-03-02 08:00", ""))
    new = hfsdsl.solve(plant, keep=old, now="2026-03-03 00:30").to_dict()
    assert timetable(new) == timetable(old)


@pytest.mark.parametrize(
    ("parts", "batch", "obstacle"),
    [
        ({"r": "down 09:30..11:00"}, "/2 on R", "R is down from 2026-03-02 09:30"),
        ({"r": "available until 09:30"}, "/2 on R", "only until 2026-03-02 09:30"),
        ({"packers": "Ana until 09:20; Bo"}, "/1 on P", "leaves at 2026-03-02 09:20"),
        ({"packers": "Bo"}, "/1 on P", "no such operator"),
        ({"packing": "equipment Q"}, "/1 is in P", "no such unit"),
        ({"packing": "equipment P { capacity 50 kg }"}, "/2 has begun on R", "50 kg at most"),
    ],
)
def test_kept_work_that_contradicts_the_future_names_both(parts, batch, obstacle):
    message = refusal(saved(), "09:15", **parts).message
    assert batch in message
    assert obstacle in message


def test_a_batch_that_cannot_leave_in_time_is_named_with_the_conflict():
    plant = line(r="down 09:30..11:00", packing="equipment P { down 08:30..10:00 }")
    result = hfsdsl.solve(plant, keep=saved(), now=at("08:30"))
    assert [entry.text for entry in result.conflict] == ["down 09:30..11:00", "down 08:30..10:00"]
    assert "/1 is kept on R" in result.to_dict()["remedies"][-1]


class TestUnnamedOrders:
    OLD = ("A 100 kg due 09:00", "A 200 kg")

    @pytest.mark.parametrize(
        ("lines", "batches"),
        [
            (("A 100 kg", "A 300 kg"), 4),
            (("A 100 kg", "A 200 kg", "A 50 kg"), 4),
            (("A 100 kg",), 1),
            (("B 100 kg", "A 100 kg", "A 200 kg"), 4),
            (('A 200 kg as "A#2"', 'A 100 kg as "A"'), 3),
            (('A 0 kg as "A"', 'A 200 kg as "A#2"'), 3),
        ],
    )
    def test_are_matched_where_that_is_certain(self, lines, batches):
        new = replan(saved(**orders(*self.OLD)), "08:30", **orders(*lines))
        assert len(new["batches"]) == batches

    @pytest.mark.parametrize(
        "lines",
        [
            ("A 200 kg",),
            ("A 200 kg", "A 100 kg"),
            ("A 50 kg", "A 100 kg", "A 200 kg"),
            ("A 100 kg due 08:45", "A 200 kg", "A 100 kg"),
            ('A 100 kg as "SO-1"', 'A 200 kg as "SO-2"'),
        ],
    )
    def test_are_refused_where_it_is_not(self, lines):
        error = refusal(saved(**orders(*self.OLD)), "08:30", **orders(*lines))
        assert "not certain" in error.message
        assert '`as "A"`' in error.hint

    def test_do_not_matter_before_work_on_them_begins(self):
        assert (
            len(replan(saved(**orders(*self.OLD)), "08:00", **orders("A 200 kg"))["batches"]) == 2
        )

    def test_are_matched_by_their_batches_in_a_plan_from_elsewhere(self):
        old = saved(**orders(*self.OLD))
        bare = {key: old[key] for key in ("format", "batches")}
        assert len(replan(bare, "08:30", **orders(*self.OLD))["batches"]) == 3
        assert "not certain" in refusal(bare, "08:30", **orders("A 200 kg")).message


def test_a_name_cannot_pass_to_another_product():
    old = saved(**orders('A 100 kg as "SO-1"'))
    assert "is now for B" in refusal(old, "08:30", **orders('B 100 kg as "SO-1"')).message


def test_begun_batches_count_towards_a_merged_order():
    demand = orders('A 100 kg as "SO-1"', 'A 100 kg as "SO-2" due 09:00')
    merged = hfsdsl.loads(text(**demand), merge_orders=True)
    assert len(hfsdsl.solve(merged, keep=saved(**demand), now=at("08:30")).batches) == 2


class TestTheCommand:
    @pytest.fixture
    def run(self, cli, tmp_path):
        plant, plan = tmp_path / "line.plant", tmp_path / "plan.json"
        plan.write_text(json.dumps(saved()))

        def call(**parts):
            plant.write_text(text(**parts))
            before = plan.read_bytes()
            outcome = cli("solve", plant, "--keep", plan, "--now", at("08:30"), "-o", plan)
            return outcome, plan.read_bytes() == before

        return call

    def test_prints_what_moved_what_is_new_and_what_was_dropped(self, run):
        outcome, is_untouched = run(**orders("A 200 kg", "B 100 kg due 09:00"))
        assert (outcome.code, is_untouched) == (0, False)
        assert "1 moved, 1 new, 1 dropped" in outcome.out

    @pytest.mark.parametrize(
        ("parts", "code"),
        [({"r": "down 08:40..09:00"}, 2), (orders("A 300 kg deadline 10:00"), 3)],
    )
    def test_leaves_the_old_file_whole_when_it_fails(self, run, parts, code):
        outcome, is_untouched = run(**parts)
        assert (outcome.code, is_untouched) == (code, True)
