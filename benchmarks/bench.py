"""Runs hfsdsl as a user does, in a process of its own, and measures it from outside."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from threading import Timer
from time import perf_counter
from typing import Any, TypeVar

import hfsdsl

ROOT = Path(__file__).parents[1]
PLANTS = ROOT / "plants"
PROGRAM = (sys.executable, "-m", "hfsdsl")
PLANNED = (0, 3, 4)  # exit codes: a plan, a proof that there is none, and neither
GRACE_SECONDS = 120  # beyond its limit, before a run is taken to hang
SEEDS = (1, 2, 3)
RSS_BYTES = 1 if sys.platform == "darwin" else 1024

Value = TypeVar("Value")


class Failure(Exception):
    """A run crashed, hung, or claimed something false."""


@dataclass(frozen=True)
class Process:
    """A command that has ended, and what it cost."""

    code: int
    out: str
    seconds: float
    megabytes: float  # at its peak


@dataclass(frozen=True)
class Run:
    """One `solve`. The objective and the bound are those of the first level."""

    document: Mapping[str, Any]
    seconds: float
    megabytes: float

    @property
    def levels(self) -> list[float]:
        return list(self.document["objective"] or ())

    @property
    def objective(self) -> float | None:
        return next(iter(self.levels), None)

    @property
    def last_level(self) -> float | None:
        return self.levels[-1] if self.levels else None

    @property
    def bound(self) -> float | None:
        return next(iter(self.document["bound"] or ()), None)

    @property
    def batches(self) -> int:
        return len(self.document["batches"])

    @property
    def proven_gap(self) -> float | None:
        """In percent of the objective."""
        return None if self.objective is None else _gap(self.objective, self.bound)

    @property
    def last_gap(self) -> float | None:
        """That of the last level, which counts only if those before it are proven."""
        *earlier, last = map(_gap, self.levels or [1], self.document["bound"] or [None])
        return last if all(gap == 0 for gap in earlier) else None


def _gap(objective: float, bound: float | None) -> float | None:
    if bound is None:
        return None
    return 100 * (objective - bound) / abs(objective) if objective else 0.0 if bound == 0 else None


@dataclass(frozen=True)
class Bench:
    """The conditions that all measurements of one run share."""

    folder: Path  # for made-up plants and other scratch files
    time_scale: float = 1.0
    program: tuple[str, ...] = PROGRAM

    def plant(self, name: str, text: str) -> Path:
        path = self.folder / f"{name}.plant"
        path.write_text(text, encoding="utf-8")
        return path

    def seeded(
        self,
        plant: Path,
        seconds: float,
        *flags: str,
        reached: float | None = None,
        env: Mapping[str, str] | None = None,
    ) -> list[Run]:
        """One `solve` for each seed."""
        return [
            self.solve(plant, seconds, f"--seed={seed}", *flags, reached=reached, env=env)
            for seed in SEEDS
        ]

    def solve(
        self,
        plant: Path,
        seconds: float,
        *flags: str,
        reached: float | None = None,
        env: Mapping[str, str] | None = None,
    ) -> Run:
        """Checks the plan again, and the bound against a value that some plan has `reached`."""
        limit = seconds * self.time_scale
        command = (*self.program, "solve", str(plant), "--json", f"--time-limit={limit}", *flags)
        done = self.process(*command, seconds=limit, codes=PLANNED, env=env)
        run = Run(json.loads(done.out), done.seconds, done.megabytes)
        if done.code == 0 and (broken := hfsdsl.verify(hfsdsl.load(plant), run.document)):
            raise Failure(f"the plan for {plant.name} is not valid: {broken[0]}")
        if reached is not None and run.document["status"] == "infeasible":
            raise Failure(f"{plant.name} has a plan, but was called infeasible")
        # Known values are rounded to three decimals.
        if reached is not None and run.bound is not None and run.bound > reached + 0.001:
            raise Failure(f"the bound {run.bound} for {plant.name} is above a plan of {reached}")
        return run

    def process(
        self,
        *command: str,
        seconds: float = 0,
        codes: tuple[int, ...] = (0,),
        env: Mapping[str, str] | None = None,
    ) -> Process:
        out, err = self.folder / "out.txt", self.folder / "err.txt"
        with out.open("wb") as stdout, err.open("wb") as stderr:
            started = perf_counter()
            child = subprocess.Popen(
                command, stdout=stdout, stderr=stderr, env={**os.environ, **(env or {})}
            )
            watchdog = Timer(seconds + GRACE_SECONDS, child.kill)
            watchdog.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)  # unlike `wait`, it gives the memory
                child.returncode = os.waitstatus_to_exitcode(status)
            finally:
                watchdog.cancel()
                child.kill()
            elapsed = perf_counter() - started
        if child.returncode not in codes:
            raise Failure(f"exit code {child.returncode}: {err.read_text(errors='replace')}")
        megabytes = usage.ru_maxrss * RSS_BYTES / 1e6
        return Process(child.returncode, out.read_text(encoding="utf-8"), elapsed, megabytes)


def apart(function: Callable[..., Value], *args: object) -> Value:
    """Calls in a new process. This one must stay small: a child's peak memory starts from it."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *args).result()
