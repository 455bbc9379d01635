"""Finds back ends by name. One that is missing or broken disables only itself."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from hfsdsl.solvers.interface import Backend, BackendError, SizeLimit

GROUP = "hfsdsl.solvers"
_OWN_PACKAGE = "hfsdsl."


class UnknownBackend(LookupError):
    """Nobody registers this name."""


@dataclass(frozen=True)
class BackendInfo:
    """What there is to say about one back end."""

    name: str
    version: str | None = None  # None where it is not installed
    problem: str | None = None  # why it cannot be used; None where it can
    size_limit: SizeLimit | None = None
    terms: str = ""
    install: str = ""


def names() -> list[str]:
    """The names of all registered back ends, without importing any."""
    return sorted(entry_points(group=GROUP).names)


def backend(name: str) -> Backend:
    """The back end of this name. Raises BackendError if it cannot be used."""
    found = _instance(name)
    _version(name, found)
    return found


def catalogue() -> list[BackendInfo]:
    """What `hfsdsl solvers` says of each back end."""
    return [_entry(name) for name in names()]


def _entry(name: str) -> BackendInfo:
    found = version = limit = problem = None
    try:
        found = _instance(name)
        version = _version(name, found)
        limit = found.size_limit()
    except Exception as error:
        problem = str(error)
    terms, install = (found.terms, found.install) if found else ("", "")
    return BackendInfo(name, version, problem, limit, terms, install)


@cache  # to look is to read the metadata of every installed package
def _entry_point(name: str) -> EntryPoint:
    claims = {point.value: point for point in entry_points(group=GROUP, name=name)}
    if not claims:
        known = names()
        near = get_close_matches(name.lower(), known, n=1)
        advice = f"did you mean '{near[0]}'?" if near else f"there are: {', '.join(known)}"
        raise UnknownBackend(f"no solver is called {name!r}; {advice}")
    own = [point for target, point in claims.items() if target.startswith(_OWN_PACKAGE)]
    if not own and len(claims) > 1:
        rivals = " and ".join(sorted(claims))
        raise BackendError(f"the solver name '{name}' is claimed by {rivals}; uninstall one")
    return (own or list(claims.values()))[0]


def _instance(name: str) -> Backend:
    point = _entry_point(name)
    try:
        found = point.load()()
    except (Exception, SystemExit) as error:
        raise BackendError(_broken(name, error)) from error
    if not isinstance(found, Backend):
        raise BackendError(f"the solver '{name}' is broken: {point.value} is not a Backend")
    return found


def _version(name: str, found: Backend) -> str:
    try:
        return found.version()
    except ModuleNotFoundError as error:
        advice = f"to get it: {found.install}" if found.install else str(error)
        raise BackendError(f"the solver '{name}' is not installed; {advice}") from error
    except BackendError:
        raise
    except (Exception, SystemExit) as error:
        raise BackendError(_broken(name, error)) from error


def _broken(name: str, error: BaseException) -> str:
    return f"the solver '{name}' failed to load: {type(error).__name__}: {error}"
