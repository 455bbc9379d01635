"""No word of materials and equipment is reserved: as a name, it means what it does in quotes."""

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.reports.schedule_json.fingerprint import fingerprint

WORDS = """
    materials density piece yield share recipe stock in keeps drawn rate minimum loads transfer
    overlap takes clean every never tools needs d day days lb mL L hL m3 gal pcs pieces
"""
AS_A_NAME = (
    """products @, B; family F = @, B except @; let @ = 2; let t = 4
    stage s { time 6 min/@ + @/t * 1 h for @, B; capacity @ t; setup @ min from @ to @
      equipment M { last @; setup @ * 1 h after @; accepts @ } }
    demand { @ @ t as @ weight @ due @ h; @ @ batches; B @ kg }; minimize @ * max(end[@])""",
    """products A; let @ = 5 min; operators @ 2; operators p { Cy; @, Bo from @ }
    shift @ 08:00-16:00 { operators p @, Bo }; start 2026-03-02
    stage s { time @; crew 1 of @; setup @; equipment M { setup @ before A; down @..2*@ } }""",
    """products A; let @ = 2; operators p @
    stage s { time 1 h; crew @ of p; equipment M }; stage u { time 1 h; equipment @, N }
    connect M -> @, N; shift day 08:00-16:00 { operators p @ }; start 2026-03-02""",
    "products A; stage @ optional { time 1 h; equipment M }; minimize sum(end[@])",
)


@pytest.mark.parametrize("word", WORDS.split())
def test_a_word_may_be_any_name(word):
    for text in AS_A_NAME:
        bare, quoted = (parse_plant(text.replace("@", name)) for name in (word, f'"{word}"'))
        assert fingerprint(bare) == fingerprint(quoted), text
