"""The drawing of units and pipes."""

import re
from xml.etree import ElementTree

from hfsdsl.language import parse_plant, read_plant
from hfsdsl.reports.html.plant_diagram import plant_diagram_svg
from tests.support import samples
from tests.support.program import DAY

STAGES = """products A, B
stage mixing { equipment M1, M2 { time 1 h for A } }
stage storage optional { equipment T { time 1 h } }
stage packing { equipment P1, P2 { time 1 h } }
demand { A 1 batch }
"""


def drawing(plant):
    return ElementTree.fromstring(plant_diagram_svg(plant))


def pipes(svg):
    return {(path.get("data-from"), path.get("data-to")): path for path in svg.iterfind("{*}path")}


def numbers(text):
    return [float(number) for number in re.findall(r"[\d.]+", text)]


def boxes(svg):
    """Left, top, right and bottom, by unit."""
    found = {}
    for group in svg.iterfind("{*}g"):
        (x, y), rect = numbers(group.get("transform")), group.find("{*}rect")
        size = float(rect.get("width")), float(rect.get("height"))
        found[group.get("data-unit")] = x, y, x + size[0], y + size[1]
    return found


def test_each_pipe_joins_its_units_and_crosses_no_other():
    plant = read_plant(DAY)
    svg = drawing(plant)
    places = boxes(svg)
    assert list(places) == list(plant.units)
    assert pipes(svg).keys() == {(u.name, to) for u in plant.units.values() for to in u.feeds or ()}
    for (source, target), path in pipes(svg).items():
        values = numbers(path.get("d"))
        points = list(zip(values[::6], values[1::6], strict=True))
        touched = [
            name
            for x, y in points
            for name, (left, top, right, bottom) in places.items()
            if left <= x <= right and top <= y <= bottom
        ]
        assert touched == [source, target]


def test_a_stage_without_connect_feeds_every_unit_it_may():
    drawn = pipes(drawing(parse_plant(STAGES)))
    assert drawn.keys() == {
        *(("M1", ""), ("M2", ""), ("", "T"), ("", "P1"), ("", "P2")),
        *(("T", "P1"), ("T", "P2")),
    }


def test_what_lies_on_no_route_stands_out():
    svg = drawing(parse_plant(f"{STAGES}connect M1 -> P1; connect T -> P2"))
    dead = {
        g.get("data-unit") for g in svg.iterfind("{*}g") if "no product's" in "".join(g.itertext())
    }
    assert dead == {"M2", "T", "P2"}
    assert [ends for ends, path in pipes(svg).items() if path.get("stroke-dasharray")] == [
        ("T", "P2")
    ]
    assert "No route for B." in svg.itertext()


def test_hostile_names_stay_text():
    plant, _ = samples.dairy(samples.HOSTILE)
    assert {plant.title, *plant.units, *plant.stage_index} <= set(drawing(plant).itertext())


def test_check_writes_it(cli, tmp_path):
    assert cli("check", DAY, "-o", tmp_path / "layout.svg").code == 0
    assert len(boxes(ElementTree.parse(tmp_path / "layout.svg").getroot())) == 17
