"""What really happened goes into a replan through a table, and through the day's own statements."""

from datetime import datetime, timedelta

import pytest

import hfsdsl

LINE = """products Soap
shift day Mon-Fri 08:00-16:00
operators packers { Ana, Bo }
stage mixing { hold until next starts; equipment R { capacity 500 kg; time 2 h } }
stage packing {
  crew 1 of packers
  equipment P1 { time 2 h }
  equipment P2 { time 3 h }
}
demand 2026-03-02 { Soap 1500 kg as "SO" }
"""
HEADER = "batch,stage,unit,started,ended,quantity,status"


def at(time, day=2):
    return datetime.fromisoformat(f"2026-03-{day:02} {time}")


@pytest.fixture(scope="module")
def old():
    """Mixing from 08:00, 10:00 and 12:00, and packing by Ana on P1 two hours after each."""
    times = [(120 * n, 120 * n + 120, 120 * n + 240) for n in range(3)]
    return {
        "format": "hfsdsl-schedule/1",
        "batches": [
            {"name": f"SO/{n}", "order": "SO", "product": "Soap", "kg": 500, "steps": [
                {"stage": "mixing", "unit": "R", "start": a, "end": b, "release": b},
                {"stage": "packing", "unit": "P1", "start": b, "end": c, "release": c,
                 "crew": ["Ana"]},
            ]}
            for n, (a, b, c) in enumerate(times, 1)
        ],
    }  # fmt: skip


@pytest.fixture
def table(tmp_path):
    def written(*rows, header=HEADER):
        path = tmp_path / "progress.csv"
        path.write_text("\n".join([header, *rows]))
        return path

    return written


def replanned(old, now, news="", **options):
    plant = hfsdsl.loads(LINE + news)
    result = hfsdsl.solve(plant, keep=old, now=now, time_limit=5, **options)
    assert hfsdsl.verify(plant, result, now) == []
    return result


def step(result, name, stage):
    return next(row for row in result.steps if (row.batch, row.stage) == (name, stage))


def timetable(result):
    return sorted((row.batch, row.unit, row.start_at, row.end_at, row.crew) for row in result.steps)


def test_no_news_changes_nothing(solver, old, table):
    unfilled = table("SO/1,mixing,R,,,,", "SO/2,packing,P1,,,,")
    first = replanned(old, at("08:00"), solver=solver)
    assert {row.crew for row in first.steps if row.stage == "packing"} == {"Ana"}
    again = replanned(first, at("11:00"), solver=solver, actuals=unfilled)
    assert timetable(again) == timetable(first)


def test_an_overrun_holds_up_what_follows_and_is_remembered(solver, old, table):
    result = replanned(old, at("10:30"), solver=solver, actuals=table("SO/1,mixing,,,11:00,,"))
    assert step(result, "SO/1", "mixing").end_at == at("11:00")
    assert step(result, "SO/1", "packing").start_at == at("11:00")
    assert result.makespan == 540
    assert timetable(replanned(result, at("10:45"), solver=solver)) == timetable(result)


def test_a_late_start_keeps_the_planned_length_and_another_unit_is_where_it_ran(old, table):
    result = replanned(old, at("10:30"), actuals=table("SO/1,,P2,2026-03-02 10:30,,,"))
    packing = step(result, "SO/1", "packing")
    assert (packing.unit, packing.start_at, packing.end_at) == ("P2", at("10:30"), at("12:30"))
    assert step(result, "SO/2", "mixing").start_at == at("10:00")


@pytest.mark.parametrize(
    ("row", "now", "name", "stage", "times"),
    [
        ("SO/1,mixing,,06:30,,,", "07:00", "SO/1", "mixing", ("06:30", "08:30")),
        ("SO/1,mixing,,05:00,07:10,,", "07:30", "SO/1", "mixing", ("05:00", "07:10")),
        ("SO/3,packing,,,17:45,,", "18:00", "SO/3", "packing", ("14:00", "17:45")),
        ("SO/3,packing,,16:20,18:00,,", "18:30", "SO/3", "packing", ("16:20", "18:00")),
    ],
)
def test_overtime_is_kept_exactly_as_given(old, table, row, now, name, stage, times):
    result = replanned(old, at(now), actuals=table(row))
    for plan in (result, replanned(result, at("09:00", day=3))):
        assert (step(plan, name, stage).start_at, step(plan, name, stage).end_at) == tuple(
            map(at, times)
        )
        assert len(plan.batches) == 3


def test_a_step_that_has_not_started_is_planned_again(solver, old, table):
    result = replanned(
        old, at("10:30"), solver=solver, actuals=table("SO/1,packing,,,,,not started")
    )
    assert step(result, "SO/1", "packing").start_at == at("10:30")
    assert step(result, "SO/2", "mixing").start_at == at("10:30")


@pytest.mark.parametrize(
    ("row", "batches"),
    [("SO/1,,,,,0.45 t,", 4), ("SO/1,packing,,,,520,", 3), ("SO/2,mixing,,,,,scrapped", 4)],
)
def test_an_order_that_is_short_gets_more(solver, old, table, row, batches):
    result = replanned(old, at("11:00"), solver=solver, actuals=table(row))
    assert len(result.batches) == batches
    assert result.orders[0].made_kg >= 1500
    assert len(replanned(result, at("12:00"), solver=solver).batches) == batches


def test_a_scrapped_batch_frees_its_unit_and_goes_no_further(old, table):
    result = replanned(old, at("11:00"), actuals=table("SO/2,mixing,,,,,scrapped"))
    [scrapped] = (batch for batch in result.batches if batch.scrapped)
    assert [(each.stage, each.release_at) for each in scrapped.steps] == [("mixing", at("11:00"))]


def test_a_pause_puts_back_a_running_step_once(solver, old):
    news = "pause P1 2026-03-02 10:30..13:00"
    result = replanned(old, at("11:00"), news, solver=solver)
    assert step(result, "SO/1", "packing").end_at == at("14:30")
    assert timetable(replanned(result, at("12:00"), news, solver=solver)) == timetable(result)
    longer = replanned(result, at("12:00"), news.replace("13:00", "14:00"), solver=solver)
    assert step(longer, "SO/1", "packing").end_at == at("15:30")


def test_down_over_a_running_step_suggests_pause(old):
    with pytest.raises(hfsdsl.PlantError) as error:
        replanned(old, at("11:00"), "down P1 2026-03-02 10:30..13:00")
    assert "`pause`" in error.value.diagnostics[0].hint


def test_someone_else_takes_over_from_a_person_who_is_off(solver, old):
    result = replanned(old, at("11:00"), "off Ana 2026-03-02 11:15..16:00", solver=solver)
    duties = result.batches[0].steps[1].duties
    assert [(each.operator, each.end_at) for each in duties] == [
        ("Ana", at("11:15")),
        ("Bo", at("12:00")),
    ]
    assert result.makespan == 480


def test_nobody_to_take_over_is_an_error(old):
    with pytest.raises(hfsdsl.PlantError, match="is off"):
        replanned(old, at("11:00"), "off Ana, Bo 2026-03-02 11:15..16:00")


@pytest.mark.parametrize(
    ("freeze", "rush"), [(None, "10:00"), ("90 min", "12:00"), (timedelta(hours=3), "14:00")]
)
def test_freeze_keeps_what_was_to_start_soon(solver, old, freeze, rush):
    news = 'demand 2026-03-02 { Soap 500 kg as "rush" due 12:00 }'
    result = replanned(old, at("09:00"), news, solver=solver, freeze=freeze)
    assert step(result, "rush/1", "mixing").start_at == at(rush)


def test_freeze_gives_way_to_a_deadline_and_says_so(old):
    news = 'demand 2026-03-02 { Soap 500 kg as "rush" deadline 15:00 }'
    result = replanned(old, at("09:00"), news, freeze="4 h")
    assert "not-frozen" in {note.code for note in result.notes}


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("SO/9,mixing,,09:00,,,", "no batch called 'SO/9'"),
        ("SO/1,baking,,09:00,,,", "no step in 'baking'"),
        ("SO/1,mixing,P1,09:00,,,", "P1 is not in mixing"),
        ("SO/1,,,09:00,,,", "names no step"),
        ("SO/1,mixing,,2026-03-02,,,", "no time of day"),
        ("SO/2,mixing,,11:30,,,", "after --now"),
        ("SO/1,mixing,,09:00,2026-03-02 08:30,,", "ended before it started"),
        ("SO/3,mixing,,,10:50,,", "was not to start"),
        ("SO/3,mixing,,,,,scrapped", "has not begun"),
        ("SO/1,mixing,,09:00,,,not started", "yet this row says how it went"),
        ("SO/1,mixing,,,,40 L,", "cannot be measured in `L`"),
        ("SO/1,mixing,,,,,lost", "not a status"),
        ("SO/1,mixing,,,09:00,,\nSO/1,mixing,,,09:30,,", "a row for SO/1 in mixing already"),
    ],
)
def test_bad_news_is_refused_with_its_row(old, table, row, says):
    with pytest.raises(hfsdsl.PlantError) as error:
        replanned(old, at("11:00"), actuals=table(row))
    [diagnostic] = error.value.diagnostics
    assert says in diagnostic.message
    assert diagnostic.span.line == 2 + row.count("\n")


def test_verify_takes_actuals_too(old, table):
    def rules(row):
        found = hfsdsl.verify(hfsdsl.loads(LINE), old, at("11:00"), actuals=table(row))
        return {violation.rule for violation in found}

    assert rules("SO/1,mixing,,07:30,09:40,,") == set()
    assert rules("SO/1,packing,,,12:10,,") == {"overlap", "operator-overlap"}
    assert rules("SO/1,packing,,,,,not started") == {"actuals"}


VAT = """products Base, Cups
start 2026-03-02 08:00
recipe Cups { Base 100% }
stage cooking { skip Cups; hold until drawn; equipment V { capacity 1 t; time 1 h } }
stage filling { skip Base; equipment F { capacity 500 kg; time 1 h } }
demand { Cups 2 t as "SO" }
"""


@pytest.mark.parametrize(
    ("row", "now", "release"),
    [
        ("SO/2,filling,,,11:30,,", "11:10", 210),
        ("SO/2,filling,,,10:40,,", "10:50", 160),
        ("SO/2,filling,,,,,not started", "11:10", 250),
        ("SO/1,filling,,,11:30,,", "11:10", 270),
    ],
)
def test_a_vat_is_held_for_as_long_as_the_draws_really_take(solver, table, row, now, release):
    plant = hfsdsl.loads(VAT)
    result = hfsdsl.solve(plant, solver, keep=hfsdsl.solve(plant), now=at(now), actuals=table(row))
    first, _ = (each for each in result.steps if each.unit == "V")
    assert first.release == release
    assert result.makespan == max(release, 170) + 180


def test_a_balanced_pool_may_have_worked_on_a_unit_that_is_gone(solver, old):
    text = LINE.replace("{ Ana, Bo }", "balanced { Ana, Bo }").replace("P1", "P3")
    plant = hfsdsl.loads(text.replace("1500 kg", "2000 kg"))
    result = hfsdsl.solve(plant, keep=old, now=at("08:00", 3), solver=solver, time_limit=5)
    assert result.status == "optimal"
    assert hfsdsl.verify(plant, result, at("08:00", 3)) == []


def test_freeze_keeps_the_batches_that_a_scrapped_one_was_not_to_feed(table):
    text = """products Base, Soap, Gel
    recipe Soap { Base 100% }
    start 2026-03-02 08:00
    stage mixing { skip Soap, Gel; equipment M { capacity 1 t; time 2 h } }
    stage packing { skip Base; capacity 1 t; equipment P, Q { time 1 h } }
    demand { Soap 1 t as soap; Gel 1 t as gel }
    minimize sum(end[packing])
    """
    old = hfsdsl.solve(hfsdsl.loads(text + "pin gel at 11:00"))
    news = table("Base@stock/1,,,,,,scrapped")
    result = hfsdsl.solve(hfsdsl.loads(text), keep=old, now=at("09:00"), actuals=news, freeze="3 h")
    assert step(result, "gel/1", "packing").start_at == at("11:00")
    assert step(result, "soap/1", "packing").start_at == at("11:00")


@pytest.mark.parametrize(("until", "ends"), [("12:00", at("15:00")), ("15:00", at("08:30", 3))])
def test_a_paused_step_ends_when_its_last_crew_is_there(until, ends):
    text = """products Ale
    shift day Mon-Fri 08:00-16:00
    operators lab 1
    stage boiling { unattended; crew 1 of lab for last 30 min; equipment K { time 6 h } }
    demand 2026-03-02 { Ale 1 batch }
    """
    old, plant = hfsdsl.solve(hfsdsl.loads(text)), hfsdsl.loads(f"{text}pause K 11:00..{until}")
    for now in (at("11:00"), at("14:30")):
        old = hfsdsl.solve(plant, keep=old, now=now)
        assert [row.end_at for row in old.steps] == [ends]
        assert hfsdsl.verify(plant, old, now) == []


@pytest.mark.parametrize(("quantity", "warnings"), [("9", 1), ("9 hL", 0)])
def test_a_bare_quantity_is_doubted_where_reports_show_another_unit(table, quantity, warnings):
    plant = hfsdsl.loads("""products Ale
    stage boiling { equipment K { capacity 10 hL; time 1 h } }
    demand { Ale 10 hL as ale }""")
    news = table(f"ale/1,,,,,{quantity},")
    result = hfsdsl.solve(plant, keep=hfsdsl.solve(plant), now="60 min", actuals=news)
    assert [note.code for note in result.notes].count("which-unit") == warnings
