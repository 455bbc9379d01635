"""Words, lines, names and encodings."""

import sys
import unicodedata
from fractions import Fraction

import pytest

from hfsdsl.language import parse_plant, read_plant, resources
from hfsdsl.language.syntax import grammar
from hfsdsl.reports.schedule_json.fingerprint import fingerprint
from tests.language.helpers import HOUR, MINUTE, MIXER, codes, errors, mixing, plant_with

EXAMPLES = sorted(resources.folder("plants").rglob("*.plant"))
KEYWORDS = sorted(word for word in grammar.fixed_words() if word.isalpha() and word != "all")

CLEAN = """\
products "Máscara 250 ml", Crème
shift day Mon-Fri 08:00-17:00
stage mixing { equipment R { capacity 2 t; time 90 min } }
stage packing { equipment P { time 1 h - 0.01 min/kg } }
connect R -> P
demand 2026-03-02 { "Máscara 250 ml" 3 t; Crème 1 t due 09:30 }
"""
SAVED_AS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "two encodings": CLEAN.encode() + "# café\n".encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace("; ", ";\t").replace(" {", "\t{").encode(),
    "non-breaking spaces": CLEAN.replace(" ", "\xa0").encode(),
    "curly quotes": CLEAN.replace('"M', "“M").replace('l"', "l”").encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "short hours": CLEAN.replace("08:", "8:").replace("09:", "9:").encode(),
    "typeset signs": CLEAN.replace("->", "→").replace("n-F", "n–F").replace(" - ", " − ").encode(),
    "braces below": CLEAN.replace(" {", "\n{").encode(),
    "no last line end": CLEAN.rstrip().encode(),
    "no space before units": CLEAN.replace(" min", "min").replace("2 t", "2t").encode(),
    "capitals": CLEAN.replace("stage", "STAGE").replace("min/kg", "Min/KG").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_means_the_same_however_it_is_saved(form, tmp_path):
    (path := tmp_path / "day.plant").write_bytes(SAVED_AS[form])
    assert fingerprint(read_plant(path)) == fingerprint(parse_plant(CLEAN))


def test_a_binary_file_is_refused(tmp_path):
    (path := tmp_path / "day.plant").write_bytes(b"PK\x03\x04\x00\x00\x81\x8d" * 10)
    assert codes(errors(read_plant, path)) == ["not-text"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_lark_parses_whole_files_with_the_grammar_alone(path):
    assert grammar.lark().parse(path.read_text(encoding="utf-8")).children


@pytest.mark.skipif(sys.platform != "linux", reason="moves the cache with XDG_CACHE_HOME")
@pytest.mark.parametrize("obstacle", ["hfsdsl", "hfsdsl/grammar.pickle", "hfsdsl/grammar.pickle/x"])
def test_the_parser_does_without_a_usable_cache(obstacle, tmp_path, monkeypatch, capfd):
    (tmp_path / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / obstacle).write_text("junk")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert grammar.lark.__wrapped__().parse(CLEAN).children
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("word", [*KEYWORDS, "timer", "Sun", "Max", "T"])
def test_a_keyword_is_a_good_name(word):
    as_product = parse_plant(
        f"products {word}\nstage S0 {{ equipment U0 {{ time 1 h for {word}; last {word}\n"
        f"setup 1 h from {word} to {word} }} }}\ndemand {{ {word} 1 batch as {word} }}\n"
        f"operators P0 {{ {word} from 1 h }}\nminimize max(end[{word}])"
    )
    assert as_product.units["U0"].setups.between(word, word) == HOUR
    assert as_product.orders[0].name == as_product.pools["P0"].members[0] == word
    as_pool = mixing(f"time 1 h; crew 1 of {word}", top=f"operators {word} 1 balanced")
    assert as_pool.units["R"].crew.pool == word
    assert parse_plant(f"products P0\nstage {word} optional {{ equipment U0 }}").stages[0].optional


@pytest.mark.parametrize("word", ["crew", "table", "after", "for", "t", "h", "optional"])
def test_a_keyword_is_a_good_name_for_a_value(word):
    unit = mixing(f"time 2 * {word}; setup {word}", top=f"let {word} = 5 min").units["R"]
    assert (unit.time["A"].fixed, unit.setups.between("A", "B")) == (10 * MINUTE, 5 * MINUTE)


@pytest.mark.parametrize("name", ["洗发水", "Шампунь_2", "शैम्पू", "แชมพู", "شامبو"])
def test_names_in_any_script(name):
    assert parse_plant(f"products {name}\n{MIXER}").products == (name,)


def test_quoted_names_hold_anything():
    plant = parse_plant('products "5"" # {a}; “b”", "all", "=1+1"\n' + MIXER)
    assert plant.products == ('5" # {a}; “b”', "all", "=1+1")


def test_lines_go_on_after_a_sign():
    plant = plant_with(
        "family F = A,  # first\n\n  B",
        "family G = all except (\n  A\n)",
        "minimize setups then\n makespan +\n 2 *\n labour",
        "require makespan <=  # at most\n   5 h",
    )
    assert plant.families == {"F": {"A", "B"}, "G": {"B", "C"}}
    assert [level.text for level in plant.objective] == ["setups", "makespan + 2 * labour"]
    assert plant.requirements[0].span.text == "require makespan <= 5 h"


@pytest.mark.parametrize(
    ("formula", "fixed", "per_kg", "per_operator"),
    [
        ("1 h 30 min", 5400, 0, 0),
        ("0.1 s", Fraction(1, 10), 0, 0),
        ("20 min + 3 min/t - 1.2 min/operator", 1200, Fraction(18, 100), -72),
        ("30 min / 100 kg", 0, 18, 0),
        ("1 / (40 kg/min)", 0, Fraction(3, 2), 0),
        ("150% * (10 min + 1 s/g)", 900, 1500, 0),
        ("t min", 120, 0, 0),
        ("10 min / t", 300, 0, 0),
        ("10 min/t", 0, Fraction(3, 5), 0),
    ],
)
def test_formulas_are_exact(formula, fixed, per_kg, per_operator):
    time = mixing(f"time {formula}", top="let t = 2").units["R"].time["A"]
    assert (time.fixed, time.per_amount, time.per_operator) == (fixed, per_kg, per_operator)


def test_settings_override_values_and_what_depends_on_them():
    lines = ("let both = 2 * one", "let one = 3", "operators staff both")
    assert len(plant_with(*lines).pools["staff"].members) == 6
    assert len(plant_with(*lines, settings={"one": "5"}).pools["staff"].members) == 10


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("clen", "1 h", "no `let` has that name"),
        ("clean", "45", "is a duration, but is set to a plain number"),
        ("clean", "1,5 h", "cannot read this number"),
        ("clean", "", "expected one value"),
        ("clean", "1 h; products X", "expected one value"),
    ],
)
def test_a_bad_setting_gets_one_error(name, text, says):
    [error] = errors(plant_with, "let clean = 30 min", settings={name: text})
    assert says in error.message
