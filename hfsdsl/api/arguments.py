"""Checks what a caller asks for, alike for the command line and for Python."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, get_args

from hfsdsl.planning.options import Batching, Days, Formulation, Options, Switch, all_cores
from hfsdsl.plant.source import Diagnostic, PlantError

LONGEST_TIME_LIMIT = 1_000_000
MOST_THREADS = 1024
LARGEST_SEED = 2_000_000_000  # the largest that every back end takes

Choice = TypeVar("Choice", bound=str)
FilePath = str | PathLike[str]


class OptionError(PlantError, ValueError):
    """Bad input like any other, and also what Python callers expect of a bad value."""


def bad_option(message: str, hint: str | None = None) -> OptionError:
    return OptionError([Diagnostic("bad-option", message, hint=hint)])


def options(given: Mapping[str, Any]) -> Options:
    """Picks the options out of all the arguments of a function or command, and checks them."""
    search, threads, days = given["search"], given["threads"], given["days"]
    if not isinstance(search, bool):
        search = _one_of("search", search, *get_args(Switch)) == "on"
    return Options(
        solver=_solver(given["solver"]),
        time_limit=_time_limit(given["time_limit"]),
        gap=_gap(given["gap"]),
        threads=all_cores() if threads is None else _whole("threads", threads, 1, MOST_THREADS),
        seed=_whole("the seed", given["seed"], 0, LARGEST_SEED),
        formulation=_one_of("the formulation", given["formulation"], *get_args(Formulation)),
        search=search,
        days=None if days is None else _one_of("days", days, *get_args(Days)),
        batching=_one_of("batching", given["batching"], *get_args(Batching)),
    )


def settings(values: Mapping[str, str | float] | None) -> dict[str, str]:
    """New values for `let` names, as they would stand in a plant file."""
    if values is None:
        return {}
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise bad_option(f"set must map names to values, as in {{'crew': 12}}, not {values!r}")
    return {name: written(value, f"the value of {name!r}") for name, value in values.items()}


def columns(headings: Mapping[str, str] | None, demand: FilePath | None) -> dict[str, str]:
    """The headings of the `demand` table, by the role of their column."""
    if headings is None:
        return {}
    if not isinstance(headings, Mapping) or not all(
        isinstance(text, str) for pair in headings.items() for text in pair
    ):
        example = "{'due': 'Promised for'}"
        raise bad_option(f"column must map roles to headings, as in {example}, not {headings!r}")
    if headings and demand is None:
        hint = 'in a plant, write: demand from "orders.csv" { due "Promised for" }'
        raise bad_option("--column needs a table from --demand", hint)
    return dict(headings)


def written(value: object, what: str) -> str:
    """A number in the plain digits that the language reads; text stays as it is."""
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(int(value))
    number = value if isinstance(value, Decimal) else Decimal(repr(_number(value)))
    if not number.is_finite():
        raise bad_option(f"{what} must be a number, or text such as '30 min', not {value!r}")
    return f"{number:f}"


def path(value: FilePath, what: str) -> Path:
    if not isinstance(value, str | PathLike):
        raise TypeError(f"{what} must be a path, not {type(value).__name__}")
    return Path(value)


def _solver(name: str) -> str:
    from hfsdsl.solvers.registry import names

    return _one_of("the solver", name, *names())


def _time_limit(value: float) -> float:
    if not 0 < _number(value) <= LONGEST_TIME_LIMIT:
        allowed = f"a number of seconds above 0 and at most {LONGEST_TIME_LIMIT}"
        raise bad_option(f"the time limit must be {allowed}, not {value!r}")
    return float(value)


def _gap(value: float) -> float:
    if not 0 <= _number(value) <= 1:
        raise bad_option(
            f"the gap must be a fraction from 0 to 1, such as 0.05 for 5%, not {value!r}"
        )
    return float(value)


def _whole(what: str, value: int, least: int, most: int) -> int:
    if not least <= _number(value) <= most or value != int(value):
        raise bad_option(f"{what} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def _one_of(what: str, value: Choice, *choices: str) -> Choice:
    if value not in choices:
        raise bad_option(f"{what} must be one of {', '.join(choices)}, not {value!r}")
    return value


def _number(value: object) -> float:
    """NaN, which lies in no range, for anything that is not a usable number."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            return float(value)
    return float("nan")
