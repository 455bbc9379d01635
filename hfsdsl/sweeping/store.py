"""A folder of schedule files, one for each scenario, from which a sweep resumes."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from hfsdsl.algebra.labels import name
from hfsdsl.api import saved_plans
from hfsdsl.planning.options import Days
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Status, StoppedBy
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.reports.files import check_writable, write_whole
from hfsdsl.reports.schedule_json.document import document
from hfsdsl.reports.schedule_json.fingerprint import fingerprint
from hfsdsl.sweeping.task import Document, Task, version
from hfsdsl.verify.checker import violations

KEY_LENGTH = 16
_CUT_SHORT = (StoppedBy.INTERRUPT, StoppedBy.ERROR)


def key_of(task: Task, plant: Plant, threads: int | None) -> str:
    """Equal for scenarios that ask the same question. `threads` is None unless it was chosen."""
    # Older stores do not tell the default from `rolling`, so the file says which it was.
    options = asdict(task.options) | {"threads": threads, "days": task.options.days or "rolling"}
    question = [version(), fingerprint(plant), options, *task.replanning.key(plant)]
    text = json.dumps(question, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH]


class Store:
    """Saves the plan of each scenario under its key, and recalls it for a later sweep."""

    def __init__(self, folder: Path) -> None:
        """Raises PlantError now if the folder cannot take a plan later."""
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
            files = sorted(folder.glob("*.json"))
        except (OSError, ValueError) as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error
            message = f"cannot use '{folder}' as a store: {cause}"
            raise PlantError([Diagnostic("bad-store", message, hint="name a folder")]) from error
        check_writable(folder / "plan.json")
        self._files = {path.stem[-KEY_LENGTH:]: path for path in files}

    def path(self, key: str) -> Path | None:
        return self._files.get(key)

    def save(
        self, key: str, days: Days | None, values: Mapping[str, str], content: Document
    ) -> None:
        """Passes over a run that was cut short, so that the next sweep repeats it."""
        if content["stopped_by"] in _CUT_SHORT:
            self._files.pop(key, None)
            return
        label = name(" ".join(f"{each} {value}" for each, value in values.items()))
        path = self._files.pop(key, None) or self._folder / f"{label}-{key}.json"
        scenario = {"key": key, "values": dict(values), "days": days}
        text = json.dumps({**content, "scenario": scenario}, indent=2)
        write_whole(path, f"{text}\n".encode())
        self._files[key] = path

    def recall(self, key: str, task: Task, plant: Plant) -> Document | None:
        """None unless the file is there, is for this scenario, and passes the checker."""
        if key not in self._files:
            return None
        try:
            content = json.loads(self._files[key].read_bytes())
            scenario, days = content["scenario"], task.options.days
            if scenario["key"] == key and dict(scenario).get("days", days) == days:
                return _checked(content, task, plant)
        except (OSError, ValueError, LookupError, TypeError, RecursionError, PlantError):
            pass  # planning it again mends the file
        return None


def _checked(content: Document, task: Task, plant: Plant) -> Document | None:
    status, stopped_by = Status(content["status"]), StoppedBy(content["stopped_by"])
    if status in (Status.INFEASIBLE, Status.UNKNOWN):
        bound = [None if each is None else float(each) for each in content["bound"]]
        figures = {"objective": [], "bound": bound, "makespan": None}
        ending = {"status": status.value, "stopped_by": stopped_by.value}
        return None if content["batches"] else ending | figures
    plan, now = saved_plans.read(plant, content), saved_plans.moment(plant, task.replanning.now)
    if violations(plant, plan.batches, now=now):
        return None
    schedule = saved_plans.schedule(plant, plan, now)
    return document(plant, schedule) if schedule.solver else None
