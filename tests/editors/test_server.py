"""`hfsdsl lsp`, as an editor sees it."""

import re
import sys

import pytest
from lsprotocol import types

from tests.editors.client import Editor
from tests.support.program import DAY, ROOT

PLANT = """\
products Rye, Spelt, "Pain d'épices"
family Dark = Rye, "Pain d'épices"
let rest = 5 min
operators bakers 2
stage baking {
  time 1 h
  time 2 h for Dark
  setup rest
  setup 20 min from Rye to Spelt
  crew 1 of bakers
  equipment Oven
  equipment Deck { accepts Rye; time 3 h; crew 2 of bakers }
}
"""
NAMES = {"Rye", "Spelt", '"Pain d\'épices"'}


@pytest.fixture(scope="module")
def running():
    editor = Editor()
    yield editor
    assert editor.quit() == 0


@pytest.fixture
def editor(running):
    yield running
    running.close()


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "my bakery.plant").as_uri()


def where(found):
    start, end = found.range.start, found.range.end
    assert start.line == end.line
    return start.line, start.character, end.character


def at(marked):
    """The plant, with the cursor in it."""
    return PLANT.replace(marked.replace("‸", ""), marked, 1)


def test_errors_come_and_go_as_one_types(editor, uri):
    editor.write(uri, PLANT + "demand { Ryee 1 batch }")
    [mark] = editor.marks(uri)
    assert (mark.code, mark.severity) == ("unknown-name", types.DiagnosticSeverity.Error)
    assert where(mark) == (13, 9, 13) and "did you mean 'Rye'?" in mark.message
    editor.write(uri, PLANT + "demand { Rye 1 batch }")
    assert editor.marks(uri) == []


def test_the_diagnostics_are_those_of_check(editor, cli, tmp_path):
    path = tmp_path / "unmakeable.plant"
    path.write_text(PLANT + "let idle = 1\ndemand { Rye 100 kg }", encoding="utf-8")
    editor.write(path.as_uri(), path.read_text(encoding="utf-8"))
    shown = [(str(where(m)[0] + 1), m.message.split("\n")[0]) for m in editor.marks(path.as_uri())]
    assert shown == re.findall(r":(\d+):\d+: (?:error|warning): (.*)", cli("check", path).err)
    assert shown


@pytest.mark.parametrize("before", ["🍞🍞", "e\u0301", "a\u200bb"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_columns_count_utf_16_in_the_text_as_written(editor, uri, before, line_end):
    line = f'demand {{ Rye 1 batch as "{before}"; '
    editor.write(uri, f"{PLANT}# \u2028\n{line}Ryee 1 batch }}".replace("\n", line_end))
    column = len(line.encode("utf-16-le")) // 2
    assert [where(mark) for mark in editor.marks(uri)] == [(14, column, column + 4)]
    assert where(editor.ask("definition", uri, f"{PLANT}{line}‸Rye 1 batch }}")) == (0, 9, 12)


def test_an_unsaved_include_counts_until_it_is_closed(editor, uri, tmp_path):
    part = tmp_path / "line.plant"
    part.write_text(PLANT, encoding="utf-8")
    editor.write(uri, 'include "line.plant"\ndemand { Rye 1 batch }')
    assert editor.marks(uri) == []
    editor.write(part.as_uri(), PLANT.replace("time 1 h", "time 1"))
    [own], [echo] = editor.marks(part.as_uri()), editor.marks(uri)
    assert (where(own), where(echo)) == ((5, 7, 8), (0, 8, 20))
    assert echo.related_information[0].location == types.Location(part.as_uri(), own.range)
    editor.close(part.as_uri())
    assert editor.marks(uri, until=lambda marks: not marks) == []


def test_a_part_knows_the_names_of_the_file_that_includes_it(editor, uri, tmp_path):
    part = (tmp_path / "never saved.plant").as_uri()
    editor.write(uri, PLANT + 'include "never saved.plant"')
    found = editor.ask("definition", part, "demand { Sp‸elt 1 batch }")
    assert (found.uri, where(found)) == (uri, (0, 14, 19))
    assert editor.marks(part) == []


def test_files_that_include_each_other(editor, uri, tmp_path):
    other = (tmp_path / "other.plant").as_uri()
    editor.write(uri, 'include "other.plant"')
    editor.write(other, 'include "my bakery.plant"')
    assert [mark.code for mark in editor.marks(other)] == ["include-cycle"]


def test_a_fault_in_a_table_stands_on_its_name(editor, uri, tmp_path):
    (tmp_path / "orders.csv").write_text("product,batches\nRye,1\nOat,2\n")
    editor.write(uri, PLANT + 'demand from "orders.csv"')
    [mark] = editor.marks(uri)
    assert where(mark) == (13, 12, 24) and mark.message.startswith("orders.csv:3:1: ")


@pytest.mark.parametrize(
    "text", ["‸", "\0‸", "}}} ‸{", "(" * 500 + "‸", "?\n" * 200 + "‸"], ids=len
)
def test_any_text_gets_answers(editor, text):
    assert editor.ask("hover", "untitled:1", text) is None
    assert editor.ask("definition", "untitled:1", text) is None
    editor.ask("completion", "untitled:1", text)
    assert editor.marks("untitled:1")


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("‸", {"stage", "demand"}, {"equipment", "Rye"}),
        ("stage s {\n equ‸", {"equipment", "hold"}, {"stage", "Rye"}),
        ("stage s { equipment U { ‸", {"time"}, {"hold"}),
        ("stage s { hold until next ‸", {"starts", "ends"}, {"time"}),
        ("stage s { time 2 ‸", {"h", "for"}, {"rest"}),
        ("stage s { time ‸", {"rest"}, {"Rye", "makespan"}),
        ("stage s { time 2 h for Rye,\n‸", {"Dark", "all", *NAMES}, {"Oven"}),
        ("stage s { crew 1 of ‸", {"bakers"}, {"Rye"}),
        ("connect Oven -> ‸", {"Deck"}, {"Rye"}),
        ("demand { ‸", NAMES, {"Dark"}),
        ("minimize ‸", {"makespan", "rest"}, {"Oven"}),
        ("minimize max(end[‸", {"Oven", "baking"}, {"rest"}),
        ("products Oat, ‸", set(), {"Rye"}),
        ("# ‸", set(), {"stage"}),
    ],
)
def test_completion(editor, uri, typed, offered, not_offered):
    labels = {item.label for item in editor.ask("completion", uri, PLANT + typed)}
    assert offered <= labels and not labels & not_offered


HOURS = """\
start 2026-03-02
shift early 06:00-14:00
calendar office { shift desk 08:00-17:00 }
operators leads { Ana works office }
demand { Rye 1 batch as Rush }
"""


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("‸", {"calendar", "timezone", "pin", "pause", "off"}, {"works"}),
        ("calendar c { ‸", {"shift", "closed"}, {"stage"}),
        ("stage s { works early, ‸", {"office", "desk", "always"}, {"Rye", "Ana"}),
        ("stage s { crew 1 of bakers for ‸", {"first", "last"}, {"Rye"}),
        ("stage s { down ‸", {"every", "rest"}, {"Oven"}),
        ("operators p { Bo ‸", {"works", "off"}, {"handover"}),
        ("pause Oven, ‸", {"Deck", "baking"}, {"Rye"}),
        ("off ‸", {"Ana"}, {"Oven"}),
        ("pin ‸", {"Rush"}, {"Oven"}),
        ("pin Rush on ‸", {"Oven"}, {"Rush"}),
        ("minimize ‸", {"waiting", "earliness"}, {"Oven"}),
    ],
)
def test_completion_of_hours_and_the_days_changes(editor, uri, typed, offered, not_offered):
    labels = {item.label for item in editor.ask("completion", uri, PLANT + HOURS + typed)}
    assert offered <= labels and not labels & not_offered


MATERIALS = "materials Flour; tools tins 4; recipe Rye { Flour 20 kg }\n"


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("‸", {"recipe", "stock", "density", "share", "tools"}, {"rate"}),
        ("stock { ‸", {"Flour", "Rye"}, {"Oven", "tins"}),
        ("stock { Flour 5 kg in ‸", {"Oven"}, {"Flour"}),
        ("recipe Spelt { Flour 5 ‸", {"kg", "lb", "pcs", "at"}, {"keeps"}),
        ("density 1 kg/L for ‸", {"Flour", "Rye"}, {"Oven"}),
        ("stage s { needs 1 of ‸", {"tins"}, {"bakers"}),
        ("demand { Rye 1 t after ‸", {"Rush"}, {"Flour"}),
        ("recipe Spelt { Rye 5% }; pin ‸", {"Rush", '"Rye@stock"'}, {'"Flour@stock"'}),
    ],
)
def test_completion_of_materials(editor, uri, typed, offered, not_offered):
    items = editor.ask("completion", uri, PLANT + HOURS + MATERIALS + typed)
    labels = {item.label for item in items}
    assert offered <= labels and not labels & not_offered


def test_hover_shows_what_draws_a_material(editor, uri):
    text = editor.ask("hover", uri, PLANT + MATERIALS + "stock { Flo‸ur 1 t }").contents.value
    assert "`Rye` draws `Flour 20 kg`" in text


@pytest.mark.parametrize(
    ("typed", "line"),
    [("operators p 1 works off‸ice", 2), ("off A‸na 1 h..2 h", 3), ("pin R‸ush", 4)],
)
def test_definition_of_hours_people_and_orders(editor, uri, typed, line):
    assert where(editor.ask("definition", uri, HOURS + PLANT + typed))[0] == line


def test_hover_shows_that_a_unit_has_its_own_hours(editor, uri):
    stage = "stage s { time 1 h; wor‸ks early; equipment U; equipment V { works office } }"
    text = editor.ask("hover", uri, PLANT + HOURS + stage).contents.value
    assert "`U` it **wins**" in text and "`V` it **loses** to `works office`" in text


def test_completion_replaces_a_name_from_its_open_quote(editor, uri):
    items = editor.ask("completion", uri, PLANT + 'demand { "Pain d‸')
    assert {where(item.text_edit) for item in items} == {(13, 9, 16)}
    assert '"Pain d\'épices"' in {item.text_edit.new_text for item in items}


@pytest.mark.parametrize(
    ("marked", "lines"),
    [
        ("ti‸me 1 h", ["`Oven` it **wins** for `Spelt`.", "for `Rye` to `time 3 h`"]),
        ("se‸tup rest", ["**loses** for `Rye → Spelt` to `setup 20 min from Rye to Spelt`"]),
        ("cr‸ew 1", ["`Oven` it **wins**.", "`Deck` it **loses** to `crew 2 of bakers`"]),
        ("De‸ck", ["`time 3 h` (`my bakery.plant:12`) wins for `Rye`."]),
        ("R‸ye", ["On `Oven`: `time 2 h for Dark`", "On `Deck`: `time 3 h`"]),
        ("for Da‸rk", ["`Rye` and `Pain d'épices`"]),
        ("setup re‸st", ["`let rest = 5 min`"]),
    ],
)
def test_hover(editor, uri, marked, lines):
    text = editor.ask("hover", uri, at(marked)).contents.value
    assert [line for line in lines if line not in text] == [], text


def test_hover_names_no_winner_in_a_faulty_plant(editor, uri):
    text = editor.ask("hover", uri, at("ti‸me 1 h") + "oops").contents.value
    assert "errors" in text and "**wins**" not in text


def test_the_hover_that_the_manual_shows(editor, tmp_path):
    [page] = (ROOT / "docs").rglob("editors.md")
    manual = page.read_text(encoding="utf-8")
    plant = re.search(r"```plant\n(.*?)```", manual, re.DOTALL)[1].replace("time", "‸time", 1)
    text = editor.ask("hover", (tmp_path / "ice.plant").as_uri(), plant).contents.value
    assert text.split("\n")[2:] == re.findall(r"^- On .*", manual, re.MULTILINE)


def test_definition_tells_a_let_from_a_product_of_the_same_name(editor, uri):
    text = PLANT + "let Rye = 2\n"
    assert where(editor.ask("definition", uri, text + "demand { R‸ye Rye batches }"))[0] == 0
    assert where(editor.ask("definition", uri, text + "demand { Rye R‸ye batches }"))[0] == 13


def test_definition_opens_an_included_file(editor):
    text = DAY.read_text(encoding="utf-8").replace('include "', 'include "‸')
    found = editor.ask("definition", DAY.as_uri(), text)
    assert found.uri == DAY.with_name("line.plant").resolve().as_uri()


def test_without_pygls_the_command_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    outcome = cli("lsp")
    assert outcome.code == 2 and "hfsdsl[lsp]" in outcome.err
