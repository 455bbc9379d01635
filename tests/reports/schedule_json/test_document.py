"""The schedule file, which other programs and later versions read."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.plant.schedule import Conflict, Status
from hfsdsl.reports.schedule_json.document import document, document_bytes, minutes
from hfsdsl.reports.schedule_json.fingerprint import fingerprint
from hfsdsl.verify.schedule_file.reading import plan_from_document, read_plan
from tests.support.samples import DAIRY, batch, schedule_of, step

VERSION_1 = Path(__file__).with_name("version1.json")


def covers(new, old):
    """Fields may be added to version 1, but none may go or change."""
    if isinstance(old, dict):
        return all(key in new and covers(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(covers, new, old))
    return new == old


def test_the_fields_of_version_1(dairy):
    saved = json.loads(document_bytes(*dairy))
    assert saved.pop("batches")[2] == {
        "name": "SO-17/1",
        "order": "SO-17",
        "product": "Crème fraîche",
        "kg": 500,
        "steps": [
            {
                **{"stage": "mixing", "unit": "M2", "start": 120, "end": 210, "release": 460},
                "crew": [],
                "start_at": "2026-03-06T10:00:00",
                "end_at": "2026-03-06T11:30:00",
                "release_at": "2026-03-09T08:10:00",
                "setup": None,
            },
            {
                **{"stage": "filling", "unit": "F", "start": 460, "end": 610, "release": 610},
                "crew": ["Zoë"],
                "start_at": "2026-03-09T08:10:00",
                "end_at": "2026-03-09T10:40:00",
                "release_at": "2026-03-09T10:40:00",
                "setup": {
                    **{"start": 440, "end": 460, "crew": []},
                    "start_at": "2026-03-06T15:50:00",
                    "end_at": "2026-03-09T08:10:00",
                },
            },
        ],
    }
    assert saved.pop("orders")[1] == {
        **{"name": "SO-17", "product": "Crème fraîche", "ordered_kg": 500, "made_kg": 500},
        **{"end": 610, "late": 220},
    }
    quality = {"status": "feasible", "objective": [220, 610], "bound": [110, None]}
    size = {"variables": 40, "constraints": 60, "seconds": 1.5}
    assert saved == quality | {
        "format": "hfsdsl-schedule/1",
        "plant": "Crémerie",
        "fingerprint": fingerprint(dairy[0]),
        "start": "2026-03-06T08:00:00",
        "solver": "scip",
        "stopped_by": "time_limit",
        "makespan": 610,
        "rounds": [{"date": "2026-03-06", **quality, **size}],
    }


def test_a_version_1_file_still_opens(dairy, cli, tmp_path):
    plant, schedule = dairy
    assert read_plan(VERSION_1, plant).batches == schedule.batches
    assert cli("verify", DAIRY, VERSION_1).code == 0
    assert cli("report", DAIRY, VERSION_1, "-o", tmp_path / "again.json").code == 0
    again, old = (json.loads(path.read_bytes()) for path in (tmp_path / "again.json", VERSION_1))
    assert covers(again, old)


def test_a_plant_without_dates_or_masses_has_nulls_and_keeps_its_seconds():
    plant = parse_plant("products A; stage s { equipment U { time 61 s } }; demand { A 1 batch }")
    schedule = schedule_of(plant, [batch(plant, 0, 1, None, step("U", 0, 61 / 60))])
    saved = document(plant, schedule)
    (made,) = saved["batches"]
    assert (saved["start"], made["kg"], made["steps"][0]["end_at"]) == (None, None, None)
    assert plan_from_document(saved, plant).batches == schedule.batches


@pytest.mark.parametrize("base", [0, -3600, 10**9])
def test_minutes_give_back_the_second(base):
    assert [round(60 * minutes(base + second)) - base for second in range(60)] == [*range(60)]


def test_an_infeasible_document_names_the_conflict(dairy):
    plant, schedule = dairy
    conflict = Conflict((plant.orders[1].due.span,), is_minimal=True)
    none = replace(schedule, batches=(), objective=(), status=Status.INFEASIBLE, conflict=conflict)
    saved = document(plant, none)
    assert (saved["batches"], saved["makespan"]) == ([], None)
    assert saved["conflict"] == [{"file": str(DAIRY), "line": 20, "text": "due 15:00"}]


def test_the_fingerprint_follows_meaning_and_not_spelling(dairy):
    text, original = DAIRY.read_text(encoding="utf-8"), fingerprint(dairy[0])
    assert fingerprint(parse_plant("# moved\n" + text.replace("120 min", "2 h"))) == original
    assert fingerprint(parse_plant(text.replace("120 min", "121 min"))) != original
