"""Damaged schedule files. `python -m tests.verify.fuzzing SECONDS` tries them for that long."""

import json
import sys
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from hypothesis import given, settings
from hypothesis import strategies as st

import hfsdsl
from hfsdsl.planning.replanning.freezing import split
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy
from hfsdsl.reports.schedule_json.document import document_bytes
from hfsdsl.verify.checker import violations
from hfsdsl.verify.schedule_file.reading import read_plan
from tests.verify import line

VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-100, 300),
    st.integers(),
    st.floats(),
    st.text(max_size=8),
    st.datetimes().map(lambda moment: moment.isoformat(timespec="seconds")),
    st.lists(st.sampled_from(["Ana", "Cy", "", 1]), max_size=3),
    st.builds(dict),
)


@st.composite
def damaged_documents(draw, text):
    """Valid JSON, with some values dropped, replaced, or copied from a field of the same name."""
    document = json.loads(text)
    if draw(st.booleans()):
        for owner, key in list(_places(document)):
            if str(key).endswith("_at"):
                del owner[key]
    for _ in range(draw(st.integers(1, 4))):
        places = list(_places(document))
        owner, key = places[draw(st.integers(0, len(places) - 1))]
        namesakes = [other[name] for other, name in places if name == key]
        match draw(st.sampled_from(["copy", "replace", "drop"])):
            case "copy":
                owner[key] = deepcopy(namesakes[draw(st.integers(0, len(namesakes) - 1))])
            case "replace":
                owner[key] = draw(VALUES)
            case "drop":
                del owner[key]
    return json.dumps(document, indent=1).encode()


@st.composite
def damaged_bytes(draw, text):
    data = text.encode(draw(st.sampled_from(["utf-8", "utf-16"])))
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.binary(max_size=6)) + data[start + draw(st.integers(0, 40)) :]


def survives(plant, content, path, now):
    """Whether all that reading, checking and cutting the file has to say is in words."""
    path.write_bytes(content)
    try:
        saved = read_plan(path, plant)
        found = violations(plant, saved.batches) + violations(plant, saved.batches, now=now)
        found += split(plant, saved.batches, now, saved.orders).warnings
    except hfsdsl.PlantError as error:
        return bool(error.diagnostics) and all(fault.message for fault in error.diagnostics)
    return all(fault.message for fault in found)


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _fuzz(seconds, path):
    stricter = "mixing { within shift; wait at most 1 h; down 11:00..11:10; available until 15:00"
    plants = [
        line.plant(),
        line.plant("mixing {", stricter),
        line.plant("16:00", "16:00 { operators packers 2 }"),
    ]
    schedule = Schedule(line.PLAN, "scip", Status.FEASIBLE, StoppedBy.GAP)
    text = document_bytes(plants[0], schedule).decode()
    files = st.one_of(damaged_documents(text), damaged_bytes(text))
    tried, deadline = [], monotonic() + seconds

    @settings(max_examples=500, deadline=None, database=None)
    @given(st.integers(0, len(plants) - 1), files, st.integers(-60, 15000))
    def some(which, content, now):
        tried.append(now)
        assert survives(plants[which], content, path, now)

    while monotonic() < deadline:
        some()
    print(f"{len(tried)} files, no fault")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        _fuzz(float(sys.argv[1]), Path(folder) / "plan.json")
