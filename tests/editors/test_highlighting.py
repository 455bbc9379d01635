"""Holds the Pygments lexer and the TextMate grammar to the Lark grammar."""

import json
import re
import tomllib
from importlib.metadata import EntryPoint

from pygments.token import Comment, Keyword, Literal, Name, Operator, Text

from hfsdsl.editors.lexer import PlantLexer
from hfsdsl.editors.textmate import COMMAND, textmate_grammar
from tests.support.program import ROOT

EXTENSION = ROOT / "editors/vscode"
LARK = (ROOT / "grammars/plant.lark").read_text(encoding="utf-8")
KEYWORDS = sorted(set(re.findall(r'"(\w+)"i', LARK)))


def tokens(text):
    return [(kind, word) for kind, word in PlantLexer().get_tokens(text) if word.strip()]


def stored(name):
    return json.loads((EXTENSION / name).read_text(encoding="utf-8"))


def test_the_lexer_knows_every_keyword_in_any_case():
    assert "equipment" in KEYWORDS
    for word in (*KEYWORDS, *map(str.upper, KEYWORDS)):
        kind, text = tokens(f"1 {word}")[1]
        assert kind in Keyword and text == word


def test_the_textmate_grammar_is_that_of_the_lark_grammar():
    grammar = stored("plant.tmLanguage.json")
    assert grammar == textmate_grammar(), f"The TextMate grammar is out of date. Run: {COMMAND}"
    patterns = [re.compile(p["match"]) for p in grammar["patterns"] if "keyword" in p["name"]]
    assert not [w for w in KEYWORDS if not any(p.fullmatch(f"1 {w}", 2) for p in patterns)]


def test_kinds_of_word():
    assert tokens('T timer 2h "a # b" -> 2026-03-02 06:00 makespan # time') == [
        (Name, "T"),
        (Name, "timer"),
        (Literal.Number, "2"),
        (Keyword.Type, "h"),
        (Literal.String, '"a # b"'),
        (Operator, "->"),
        (Literal.Date, "2026-03-02"),
        (Literal.Date, "06:00"),
        (Name.Builtin, "makespan"),
        (Comment.Single, "# time"),
    ]


def test_every_word_of_the_examples_has_a_kind():
    text = "\n".join(path.read_text("utf-8") for path in (ROOT / "plants").rglob("*.plant"))
    assert text and not [word for kind, word in tokens(text) if kind is Text]


def test_the_entry_point_leads_to_the_lexer():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [(name, target)] = project["entry-points"]["pygments.lexers"].items()
    assert EntryPoint(name, target, "pygments.lexers").load() is PlantLexer


def test_the_extension_names_its_own_files():
    package = stored("package.json")
    [language], [grammar] = (package["contributes"][key] for key in ("languages", "grammars"))
    assert (EXTENSION / package["main"]).is_file()
    assert stored(language["configuration"])["comments"] == {"lineComment": "#"}
    assert stored(grammar["path"])["scopeName"] == grammar["scopeName"]
