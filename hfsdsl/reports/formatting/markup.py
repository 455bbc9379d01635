"""Fills the templates of pages and drawings. Every value is made printable, and then escaped."""

import html
from functools import cache, lru_cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from rich.cells import cell_len

from hfsdsl.plant.wording import counted
from hfsdsl.reports.formatting.text import printable

_LOADER = PackageLoader("hfsdsl.reports")


def render(template: str, **values: object) -> str:
    return environment().get_template(template).render(values)


@cache
def environment() -> Environment:
    """Another part can take an `overlay` of it, with a loader that adds its own templates."""
    jinja = Environment(
        loader=_LOADER,
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_finalized,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    jinja.globals["inline"] = lambda name: Markup(_LOADER.get_source(jinja, name)[0])
    jinja.globals["counted"] = counted
    jinja.filters["percent"] = lambda share: f"{share:.4%}"
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return jinja


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """A generous estimate in pixels, since the reader's font is not known."""
    narrow = sum(character in " .,:;/|!'iIjlftr" for character in text)
    broad = sum(character in "mwMW@%" or character.isupper() for character in text)
    return size * (0.61 * cell_len(printable(text)) - 0.23 * narrow + 0.12 * broad)


def shortened(text: str, size: float, room: float) -> str:
    if text_width(text, size) <= room:
        return text
    text = text[: int(room)]
    while text and text_width(f"{text}…", size) > room:
        text = text[:-1]
    return f"{text}…"


@lru_cache(maxsize=65_536)
def escaped(text: str) -> str:
    """For markup that is not written by a template."""
    return html.escape(printable(text))


def _finalized(value: object) -> object:
    if isinstance(value, Markup) or not isinstance(value, str | float | int):
        return value
    return _escaped(value)


@lru_cache(maxsize=16_384, typed=True)  # a chart repeats most of its names and numbers
def _escaped(value: str | float) -> Markup:
    if isinstance(value, float):
        value = f"{value:.2f}".rstrip("0").rstrip(".")
    return escape(printable(str(value)))
