"""Every report, on plans for plants with every kind of rule."""

import io
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from rich.console import Console

from hfsdsl.language import parse_plant
from hfsdsl.reports.analysis.critical_path import Chains
from hfsdsl.reports.analysis.facts import makespan
from hfsdsl.reports.files import SUFFIXES, write_report
from hfsdsl.reports.html.plant_diagram import plant_diagram_svg
from hfsdsl.reports.schedule_json.document import document
from hfsdsl.reports.terminal import print_schedule, print_summary
from hfsdsl.verify.schedule_file.reading import plan_from_document
from tests.support.plants.random_plants import random_plant
from tests.support.reference.brute_force import TooManyPlans, optimum
from tests.support.samples import schedule_of

PLANTS = 12


def planned(seed):
    """The first plant from this seed on that brute force finds a plan for quickly."""
    for attempt in range(seed, 10_000, PLANTS):
        plant = parse_plant(random_plant(attempt))
        try:
            if best := optimum(plant, effort=1000):
                return plant, schedule_of(plant, best.plan)
        except TooManyPlans:
            continue
    raise AssertionError("no plant has a plan")


@pytest.mark.parametrize("seed", range(PLANTS))
def test_reports_show_the_whole_plan(seed, tmp_path):
    plant, schedule = planned(seed)
    steps = sum(len(batch.steps) for batch in schedule.batches)
    for suffix in SUFFIXES:
        write_report(plant, schedule, tmp_path / f"plan{suffix}")
    assert plan_from_document(document(plant, schedule), plant).batches == schedule.batches
    assert len((tmp_path / "plan.csv").read_bytes().splitlines()) == steps + 1

    tracks = ElementTree.parse(tmp_path / "plan.svg").iterfind(".//*[@class='track unit']")
    assert sum("work" in mark.get("class") for track in tracks for mark in track) == steps
    assert len(ElementTree.fromstring(plant_diagram_svg(plant)).findall("{*}g")) == len(plant.units)

    links = Chains(plant, schedule).to_finish()
    assert all(earlier.end == later.start for earlier, later in pairwise(links))
    assert sum(link.end - link.start for link in links) == makespan(schedule.batches)

    console = Console(file=io.StringIO(), width=60, color_system=None)
    print_summary(plant, console)
    print_schedule(plant, schedule, console)
    assert max(map(len, console.file.getvalue().splitlines())) <= 60
