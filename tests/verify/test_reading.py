"""The schedule reader: files as people edit them, bad files, and its limits."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfsdsl
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy
from hfsdsl.reports.schedule_json.document import document_bytes
from hfsdsl.verify.schedule_file import json_file, reading
from hfsdsl.verify.schedule_file.reading import read_plan
from tests.verify.fuzzing import damaged_bytes, damaged_documents, survives
from tests.verify.line import PLAN, plant, with_batch

PLANT = plant()
NAMED = with_batch("A/1", name="Máscara/1")
TEXT = document_bytes(PLANT, Schedule(NAMED, "scip", Status.FEASIBLE, StoppedBy.GAP)).decode()


@pytest.fixture
def read(tmp_path):
    def call(content, plant=PLANT):
        if not isinstance(content, str | bytes):
            content = json.dumps(content, indent=2)
        path = tmp_path / "plan.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_plan(path, plant)

    return call


@pytest.fixture
def errors(read):
    def call(content):
        with pytest.raises(hfsdsl.PlantError) as caught:
            read(content)
        return caught.value.diagnostics

    return call


def without(suffixes, text=TEXT):
    return json.loads(
        text,
        object_hook=lambda fields: {k: v for k, v in fields.items() if not k.endswith(suffixes)},
    )


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("á", "a\N{COMBINING ACUTE ACCENT}"),
        TEXT.replace("T08:30:00", " 8:30"),
        without("_at"),
        without(("start", "end", "release")),
        {"format": "hfsdsl-schedule/1", "batches": without("_at")["batches"]},
    ],
    ids=[
        "as written",
        "bom",
        "utf-16",
        "cp1252",
        "crlf",
        "nfd",
        "typed",
        "minutes",
        "clock",
        "bare",
    ],
)
def test_a_plan_reads_back_the_same(read, content):
    saved = read(content)
    assert (saved.batches, saved.warnings) == (NAMED, ())


def test_minutes_give_back_every_second(read):
    steps = tuple(replace(PLAN[0].steps[0], start=7 * 10**6 + second) for second in range(60))
    plan = (replace(PLAN[0], steps=steps),)
    text = document_bytes(PLANT, Schedule(plan, "scip", Status.FEASIBLE, StoppedBy.GAP))
    assert read(without("_at", text)).batches == plan


def test_clock_times_decide_with_a_warning(read):
    saved = read(
        TEXT.replace('"start_at": "2026-03-02T08:30:00"', '"start_at": "2026-03-02T08:40:00"')
    )
    [warning] = saved.warnings
    assert saved.batches[1].steps[0].start == 40 * 60
    assert "disagree by 10 min" in warning.message
    assert "08:40:00" in warning.span.text


def test_a_plan_stays_put_when_the_plant_starts_later(read):
    later = plant("start 2026-03-02 08:00", "start 2026-03-02 09:00")
    for content in (TEXT, without("_at")):
        saved = read(content, later)
        assert [batch.steps[0].start // 60 for batch in saved.batches] == [-60, -30, 60]
        assert len(saved.warnings) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"hfsdsl-schedule/1"', '"hfsdsl-schedule/2"', 'format must be "hfsdsl-schedule/1"'),
        ('"unit": "R2"', '"unit": 2', "batches[1].steps[0].unit must be a name in quotes, not 2"),
        ('"start": 30,', '"start": "30",', "start must be a number"),
        ('"start": 30,', '"start": NaN,', "start must be a number"),
        ('"start": 30,', '"start": 1e400,', "start must be a number"),
        ('"start": 30,', '"start": true,', "start must be a number"),
        ('"start": 30,', '"start": 30, "start": 40,', '"start" stands twice'),
        ('"start": 30,', '"start": 30,,', "not valid JSON"),
        ('"kg": 50', '"kg": -50', "kg must be a mass of zero or more"),
        ("T08:30:00", "T08:30:00Z", "start_at must be a local date and time"),
        ("2026-03-02T08:30:00", "02/03/2026 08:30", "start_at must be a local date and time"),
        ("2026-03-02T08:30:00", "2026-02-30T08:30:00", "start_at must be a local date and time"),
        ('"crew": [],', '"crew": "Ana",', "crew must be a list of names"),
        ('"setup": null', '"setup": 5', "setup must be an object"),
        ('"unit": "R2"', r'"unit": "\ud800"', "unit must be a name in quotes"),
    ],
)
def test_a_fault_is_named_on_its_line(errors, old, new, message):
    [error] = errors(TEXT.replace(old, new, 1))
    assert message in error.message
    assert error.span.line == TEXT[: TEXT.index(old)].count("\n") + 1


def test_all_faults_come_in_one_run(errors):
    found = errors(without("unit"))
    assert len(found) == 7
    assert all("unit is missing" in error.message for error in found)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not valid JSON"),
        ("products A", "not valid JSON"),
        ("[]", "must be an object"),
        ('{"format": "hfsdsl-schedule/1"}', "batches is missing"),
        (b"PK\x03\x04\x81\x8d", "not text"),
        ("[" * 100_000, "nested too deeply"),
        ("1" * 5000, "too many digits"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "binary",
)
def test_a_file_that_is_no_schedule(errors, content, message):
    assert message in errors(content)[0].message


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "none.json", tmp_path):
        with pytest.raises(hfsdsl.PlantError, match="cannot read this schedule"):
            read_plan(path, PLANT)


@pytest.mark.parametrize(
    ("module", "limit", "used", "word"),
    [
        (reading, "MOST_STEPS", 7, "steps"),
        (json_file, "MOST_BYTES", len(TEXT.encode()), "MB"),
        (json_file, "MOST_VALUES", sum(map(TEXT.count, ",[{")), "values"),
    ],
)
def test_limits_are_named(read, errors, monkeypatch, module, limit, used, word):
    monkeypatch.setattr(module, limit, used)
    assert read(TEXT).batches == NAMED
    monkeypatch.setattr(module, limit, used - 1)
    message = errors(TEXT)[0].message
    assert "past the limit" in message
    assert word in message


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(content=st.one_of(damaged_documents(TEXT), damaged_bytes(TEXT)), now=st.integers(-60, 15000))
def test_a_damaged_file_ends_in_a_result_or_a_diagnostic(tmp_path_factory, content, now):
    assert survives(PLANT, content, tmp_path_factory.getbasetemp() / "damaged.json", now)
