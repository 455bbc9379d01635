"""Gathers all that is wrong with a plant, so that one run reports it together."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import ParamSpec, TypeVar

from hfsdsl.language import limits
from hfsdsl.plant.source import Diagnostic, PlantError, Span
from hfsdsl.plant.wording import MOST_LISTED, listed

P = ParamSpec("P")
T = TypeVar("T")
Related = tuple[tuple[Span, str], ...]

MOST_COMPARED = 2_000


class AbandonedError(Exception):
    """Gives up one statement in silence: it depends on something that was reported already."""


class FaultError(AbandonedError):
    """Gives up one statement, and says why."""

    def __init__(
        self,
        code: str,
        message: str,
        span: Span | None,
        hint: str | None = None,
        related: Related = (),
    ) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, message, span, hint, related)


class Findings:
    """The errors, warnings and notes about a plant so far, each kept once."""

    def __init__(self) -> None:
        self._errors: dict[tuple[str, Span | str], Diagnostic] = {}
        self._warnings: dict[Diagnostic, None] = {}

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return _in_order(self._warnings)

    def add(self, fault: AbandonedError) -> None:
        if not isinstance(fault, FaultError):
            return
        error = fault.diagnostic
        # A stage's rule is met once for each of its units, but is wrong only once.
        self._errors.setdefault((error.code, error.span or error.message), error)
        if len(self._errors) >= limits.ERRORS_SHOWN:
            note = f"stopped after {limits.ERRORS_SHOWN} errors; there may be more"
            raise self.failure(Diagnostic("too-many-errors", note, level="note"))

    def error(
        self,
        code: str,
        message: str,
        span: Span | None,
        hint: str | None = None,
        related: Related = (),
    ) -> None:
        self.add(FaultError(code, message, span, hint, related))

    def warn(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        if len(self._warnings) < limits.ERRORS_SHOWN:
            self._warnings[Diagnostic(code, message, span, hint, level="warning")] = None

    def note(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self._warnings[Diagnostic(code, message, span, hint, level="note")] = None

    def attempt(self, read: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """The result, or None after noting what went wrong."""
        try:
            return read(*args, **kwargs)
        except AbandonedError as fault:
            self.add(fault)
            return None

    def failure(self, *last: Diagnostic) -> PlantError:
        return PlantError([*_in_order(self._errors.values()), *last])

    def stop_on_errors(self) -> None:
        if self._errors:
            raise self.failure()


def _in_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(sorted(diagnostics, key=lambda found: found.span or Span("")))


def nearest(word: str, known: Iterable[str]) -> str | None:
    """What was probably meant."""
    by_lower = {name.casefold(): name for name in known}
    if word.casefold() in by_lower:
        return by_lower[word.casefold()]
    close = get_close_matches(word.casefold(), list(islice(by_lower, MOST_COMPARED)), 1, 0.7)
    return by_lower[close[0]] if close else None


def suggestion(word: str, known: Iterable[str], plural: str, otherwise: str | None) -> str | None:
    names = list(known)
    if meant := nearest(word, names):
        return f"did you mean '{meant}'?"
    return f"the {plural} are {listed(names)}" if len(names) > 1 else otherwise


def chain(names: Sequence[str], link: str = "->") -> str:
    """A path of names, without its middle if it is long."""
    shown = names if len(names) < MOST_LISTED else [*names[:3], "…", *names[-2:]]
    return f" {link} ".join(shown)
