"""hfsdsl as a user runs it."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
DAY = ROOT / "plants/cosmetics/day1.plant"
PROGRAM = (sys.executable, "-m", "hfsdsl")
SOLVERS = ("scip", "gurobi", "highs", "cpsat")
HANG_SECONDS = 120  # only so that a hang fails the test


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    @property
    def document(self):
        return json.loads(self.out)


def process(*command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    done = subprocess.run(
        [str(part) for part in command], text=True, timeout=HANG_SECONDS, **options
    )
    return Outcome(done.returncode, done.stdout or "", done.stderr or "")
