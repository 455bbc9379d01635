"""No keyword but `all` is reserved: as a name, each means what it does in quotes."""

from dataclasses import fields, is_dataclass

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.language.expressions.constants import FREE_TERMS, RESERVED_TERMS
from hfsdsl.plant.source import Span

WORDS = [
    *("calendar", "timezone", "works", "always", "unattended", "handover", "off", "pause"),
    *("every", "first", "pin", "on", "at", "down", "day", *FREE_TERMS),
]
USES = {
    "product": """products @, B; family F = @
        stage s { time 1 h; time 2 h for @; setup 1 h from @ to B; equipment U { last @ } }
        demand { @ 1 batch as @ }; minimize max(end[@])""",
    "stage": "products A; stage @ optional { equipment U { time 1 h } }; minimize sum(end[@])",
    "unit": """products A; stage s { time 1 h; equipment @, U }
        stage z { equipment V { time 1 h } }
        connect @, U -> V; minimize count(steps[@])""",
    "pool and person": """products A; start 2026-03-02; operators @ balanced { @, Bo until 9 h }
        operators p { Cy, @ }; shift @ Mon-Fri 08:00-16:00 { operators @ @, Bo }
        stage s { equipment U { time 1 h; crew 1 of @; crew 1 of p; setup crew 1 of @ } }""",
    "let": """products A; let @ = 2; operators p @; operators q @ balanced
        operators r { Ana from @ h until @ * 2 h }
        stage s { equipment U { time @ h; crew @..@ of p; down @ h..@ * 2 h; setup @ min } }
        demand { A @ batches due @ h weight @ }; minimize @ * makespan then makespan * @ + @""",
    "let of a moment": """products A; start 2026-03-02; let @ = 10:00
        stage s { equipment U { time 1 h; down @..12:00 } }
        demand { A 1 batch from @ }; require makespan <= @""",
    "let of an amount": """products A; let @ = 2 batches; stage s { equipment U { time 1 h } }
        demand { A @; A @ as @ }""",
}


def meaning(part):
    """All but where and how it was written."""
    if isinstance(part, Span):
        return None
    if is_dataclass(part):
        return [meaning(getattr(part, f.name)) for f in fields(part) if f.name != "text"]
    if isinstance(part, dict):
        return {key: meaning(value) for key, value in part.items()}
    return [meaning(each) for each in part] if isinstance(part, tuple) else part


@pytest.mark.parametrize("word", WORDS)
def test_a_keyword_serves_as_any_name(word):
    assert word not in RESERVED_TERMS
    for use, text in USES.items():
        bare, quoted = (parse_plant(text.replace("@", name)) for name in (word, f'"{word}"'))
        assert meaning(bare) == meaning(quoted), use
