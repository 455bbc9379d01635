"""Plants drawn from the grammar itself: they parse, and so reach the checks behind the parser."""

import random
from collections import defaultdict

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.language.diagnostics.rendering import render
from hfsdsl.language.syntax import grammar
from hfsdsl.plant.source import PlantError

FRAME = """products A, B; family F = A, B; let n = 2; let d = 5 min; operators p 2 {top}
stage mixing {{ time 1 h; capacity 1 t {stage}
  equipment R {{ {unit} }} }}
stage packing optional {{ time d; equipment P }}
demand 2026-03-02 {{ A 2 t {order} }}
"""
SLOTS = {"top": "_in_plant", "stage": "_in_stage", "unit": "_unit_rule", "order": "order"}
WORDS = {
    "NAME": "A B F n d p R P mixing Mon Ana kg operator makespan surplus max sum start steps",
    "STRING": '"A" "x"',
    "NUMBER": "0 1 2 0.5 100 99999",
    "DATE": "2026-03-02 2026-03-09 1970-01-01 2199-12-31",
    "CLOCK": "00:00 8:00 22:30 24:00",
    "_END": ";",
}


@pytest.fixture(scope="module")
def expansions():
    found = defaultdict(list)
    for rule in grammar.lark().rules:
        found[rule.origin.name].append([symbol.name for symbol in rule.expansion])
    for word, kind in grammar.fixed_words().items():
        found[kind].append(word)
    return found


def draw(rng, expansions, symbol, depth=0):
    if symbol in WORDS:
        return rng.choice(WORDS[symbol].split())
    options = expansions[symbol]
    if isinstance(options[0], str):
        return options[0]
    # Deeper down, short forms are likelier, so that drawing ends.
    weights = [(1 + depth) ** -len(option) for option in options]
    [chosen] = rng.choices(options, weights)
    return " ".join(draw(rng, expansions, part, depth + 0.3) for part in chosen)


def drawn_plant(rng, expansions):
    slot = rng.choice([*SLOTS, "top"])
    statement = "; " + draw(rng, expansions, SLOTS[slot])
    return FRAME.format_map(dict.fromkeys(SLOTS, "") | {slot: statement})


@pytest.mark.parametrize("seed", range(5))
def test_what_the_grammar_allows_ends_in_a_plant_or_in_errors_of_meaning(seed, expansions):
    rng = random.Random(seed)
    plants = 0
    for _ in range(200):
        text = drawn_plant(rng, expansions)
        try:
            parse_plant(text)
        except PlantError as error:
            assert error.diagnostics[0].level == "error", text
            assert "syntax" not in {found.code for found in error.diagnostics}, text
            assert render(error.diagnostics)
        else:
            plants += 1
    assert plants
