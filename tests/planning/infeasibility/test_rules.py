"""Each rule can be named in a conflict, and each remedy, written into the file, gives a plan."""

import re

import pytest

import hfsdsl
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from tests.support.conflicts import check_remedies
from tests.support.plants.known_plants import SECONDS

LINE = """products A, B
start 2026-03-02 08:00
{top}
stage mixing {{ time 1 h; capacity 10 kg; equipment R; {mixing} }}
stage packing {{ time 1 h; equipment P; {packing} }}
demand {{ A 5 kg as X {a}; B 10 kg as Y {b} }}
"""
SHIFTS = "shift early 08:00-09:00; shift late 09:00-16:00\n"
BY_TEN, BY_ELEVEN = "deadline 10:00", "deadline 11:00"
DYE = "materials Dye; recipe A, B { Dye 10 kg }\n"

# The parts of LINE, with the statement that the conflict must name in «»; one of the remedies.
CASES = {
    "works of a unit": ({"top": SHIFTS, "mixing": "«works late»", "a": BY_TEN}, "Add early to"),
    "works of a person": (
        {"top": SHIFTS + "operators staff { Ana «works late» }", "a": BY_TEN}
        | {"mixing": "crew 1 of staff"},
        "Add early to",
    ),
    "off": (
        {"top": "operators staff { Ana «off 08:00..09:00» }", "mixing": "crew 1 of staff"}
        | {"a": BY_TEN},
        "Drop `off",
    ),
    "pause": ({"packing": "«pause 09:30..10:00»", "a": BY_TEN}, "later by 30 min"),
    "weekly pause": ({"packing": "«pause every Mon 09:30..10:00»", "a": BY_TEN}, "Drop `pause"),
    "weekly down": ({"packing": "«down every Mon 09:30..10:00»", "a": BY_TEN}, "later by 1 h,"),
    "down for today": ({"top": "«down P 09:30..10:00»", "a": BY_TEN}, "Drop `down P"),
    "pause for today": ({"top": "«pause P 09:30..10:00»", "a": BY_TEN}, "Drop `pause P"),
    "off for today": (
        {"top": "operators staff { Ana }\n«off Ana 08:00..09:00»", "mixing": "crew 1 of staff"}
        | {"a": BY_TEN},
        "Drop `off Ana",
    ),
    "unloading an unattended step": (
        {"top": "operators staff { Ana «until 08:45» }"}
        | {"mixing": "unattended; crew 1 of staff for last 15 min"},
        "to 2026-03-02 10:00.",
    ),
    "shared duties": (
        {"top": "«operators staff 1»", "a": BY_ELEVEN, "b": BY_ELEVEN}
        | {"mixing": "crew 1 of staff at 60%", "packing": "crew 1 of staff at 50%"},
        "Add 1 operator to staff",
    ),
    "handover": (
        {"top": "operators staff { Ana «until 08:30»; Bo from 08:30 }", "a": BY_TEN}
        | {"mixing": "crew 1 of staff"},
        "Add `handover` to staff",
    ),
    "minimum": (
        {"packing": "equipment Q { «minimum 20 kg» }; equipment S { accepts B }"}
        | {"top": "down P 08:00..12:00", "a": BY_TEN},
        "Drop `minimum 20 kg`",
    ),
    "loads": ({"packing": "«loads of 5 kg»", "a": BY_TEN}, "later by 1 h,"),
    "transfer": ({"mixing": "«transfer 20 min»", "a": BY_TEN}, "later by 20 min"),
    "overlap": (
        {"mixing": "«overlap after 50%»", "a": "deadline 09:15"},
        "to 25%.",
    ),
    "takes": ({"top": "connect R -> P «takes 10 min»", "a": BY_TEN}, "Drop `takes 10 min`"),
    "clean": (
        {"mixing": "«clean 1 h every 1 batch»", "a": BY_ELEVEN, "b": BY_ELEVEN},
        "to every 2 batches",
    ),
    "setup never": (
        {"mixing": "«setup never from A to B»", "a": BY_TEN},
        "Drop `setup never",
    ),
    "tools in use": (
        {"top": "«tools bins 1»", "mixing": "needs 1 of bins until packing"}
        | {"a": BY_ELEVEN, "b": BY_ELEVEN},
        "Add 1 to `tools bins 1`",
    ),
    "too few tools": ({"top": "«tools bins 1»", "mixing": "needs 3 of bins"}, "making 3."),
    "two pins": ({"top": "pin X at 09:00\n«pin Y at 09:30»"}, "Drop `pin X at 09:00`"),
    "pin off the route": (
        {"top": "«pin X on Q»", "packing": "equipment Q { accepts B }"},
        "Drop `pin X on Q`",
    ),
    "pin at night": ({"top": SHIFTS + "«pin X at 20:00»"}, "Drop `pin X at 20:00`"),
    "after": ({"a": "«after Y» " + BY_ELEVEN}, "Drop `after Y`"),
    "short material": ({"top": DYE + "stock { «Dye 15 kg» }"}, "since Dye is 5 kg short"),
    "late delivery": (
        {"top": DYE + "stock { Dye 6 kg; «Dye 50 kg from 09:00» }", "a": BY_TEN},
        "since Dye is 4 kg short",
    ),
    "nothing on hand": (
        {"top": DYE + "stock { «Dye 50 kg from 09:00» }", "a": BY_TEN},
        "Have 10 kg of Dye in the store at the start",
    ),
    "shelf life of a material": (
        {"top": DYE + "stock { Dye 20 kg; «Dye keeps 30 min» }"},
        "by 30 min, to 1 h.",
    ),
    "room": (
        {"top": DYE + "stock { Dye 20 kg; «Dye at most 5 kg» }"},
        "by 5 kg, to 10 kg.",
    ),
    "shared batches": (
        {"top": "«share batches»\ndemand { A 2 kg from 12:00 }", "a": BY_TEN},
        "Drop `share batches`",
    ),
    "hold until drawn": (
        {"top": "recipe A { B 20 kg }", "mixing": "skip A; «hold until drawn»"}
        | {"packing": "skip B; capacity 10 kg"},
        "Drop `hold until drawn`",
    ),
    "stock in a unit": (
        {"top": "recipe A { B 5 kg at packing }; stock { B 10 kg; «B 5 kg in R» }"},
        "in the store from the start",
    ),
    "shelf life of an intermediate": (
        {"top": "recipe A { B 2 kg }; stock { «B keeps 1 h» }\ndemand { A 5 kg from 15:00 }"}
        | {"a": "deadline 13:00"},
        "Allow more batches",
    ),
}


def written(parts):
    """The plant's text, and the line and the words of the marked statement."""
    text = LINE.format(**dict.fromkeys(("top", "mixing", "packing", "a", "b"), "") | parts)
    marked = re.search("«(.*)»", text)
    return re.sub("[«»]", "", text), (text.count("\n", 0, marked.start()) + 1, marked[1])


def check(text, statement, remedy, solver):
    conflict = plan(hfsdsl.loads(text), Options(solver, SECONDS, threads=1)).conflict
    assert conflict.is_minimal
    assert statement in [(span.line, span.text) for span in conflict.statements]
    assert remedy in "\n".join(conflict.remedies)
    check_remedies(text, conflict)


@pytest.mark.parametrize("name", CASES)
def test_a_conflict_names_the_rule_and_its_remedies_work(name, solver):
    parts, remedy = CASES[name]
    check(*written(parts), remedy, solver)


BEGUN = {
    "a pin in the past": ({"top": "«pin Y at 08:15»"}, "Drop `pin Y"),
    "a pin on a unit that is taken": ({"top": "«pin Y at 08:45»"}, "Drop `pin Y"),
    "a pause over a running step": (
        {"top": "pause R 08:30..09:00", "a": "«deadline 10:00»"},
        "09:30, with `pause R 08:30..09:00`",
    ),
    "a breakdown ahead": ({"top": "«down P 09:00..09:30»", "a": BY_TEN}, "Drop `down P"),
    "what was drawn is gone": ({"top": DYE + "stock { «Dye 15 kg» }"}, "Dye is 5 kg short"),
}


@pytest.mark.parametrize("name", BEGUN)
def test_a_conflict_in_a_replan_names_the_news(name, solver):
    parts, remedy = BEGUN[name]
    text, statement = written(parts)
    old = LINE.format(top="", mixing="", packing="", a=BY_TEN, b="")
    keep = hfsdsl.solve(hfsdsl.loads(old), solver, threads=1).to_dict()
    result = hfsdsl.solve(hfsdsl.loads(text), solver, keep=keep, now="2026-03-02 08:30", threads=1)
    assert statement in [(span.line, span.text) for span in result.conflict]
    assert remedy in "\n".join(result.to_dict()["remedies"])
