"""Includes, bundles and the examples."""

import os
import pickle
import shutil

import pytest

from hfsdsl.language import bundle, read_bundle, read_plant, resources
from hfsdsl.planning.decomposition.lots import problem_of
from tests.language.helpers import MIXER, codes, errors


@pytest.fixture
def write(tmp_path):
    def files(**texts):
        for name, text in texts.items():
            path = tmp_path / "site" / name.replace("__", "/").replace("_", ".")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return tmp_path / "site" / "main.plant"

    return files


def test_includes_are_relative_to_their_own_file_and_keep_the_order_of_stages(write):
    main = write(
        main_plant='include "parts\\a.plant"\nstage last { equipment Z { time 1 h } }',
        parts__a_plant=f'{MIXER}include "b.plant"',
        parts__b_plant="products A; stage middle { equipment M { time 1 h } }",
    )
    assert [stage.name for stage in read_plant(main).stages] == ["mixing", "middle", "last"]


def test_a_file_included_twice_is_read_once_and_the_outer_objective_wins(write):
    main = write(
        main_plant='include "base.plant"; include "sub/own.plant"',
        sub__own_plant='minimize labour; plant "Own"; include "../base.plant"',
        base_plant=f'plant "Base"; products A; {MIXER}minimize setups',
    )
    plant = read_plant(main)
    assert (plant.title, plant.objective[0].text) == ("Own", "labour")


def test_objectives_of_two_files_side_by_side_clash(write):
    main = write(
        main_plant=f'products A; {MIXER}include "a.plant"; include "b.plant"',
        a_plant="minimize setups",
        b_plant="minimize labour",
    )
    assert codes(errors(read_plant, main)) == ["repeated"]


def test_an_error_names_the_included_file(write):
    main = write(main_plant=f'{MIXER}include "a.plant"', a_plant="\nproducts A B")
    [error] = errors(read_plant, main)
    assert str(error.span).endswith("a.plant:2:12")


def test_a_cycle_is_found_under_another_spelling(write):
    main = write(main_plant='include "sub/a.plant"', sub__a_plant='include "../main.plant"')
    assert codes(errors(read_plant, main)) == ["include-cycle"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("name", ["pipe", "."])
def test_only_ordinary_files_are_included(write, name):
    main = write(main_plant="")
    os.mkfifo(main.parent / "pipe")
    main.write_text(f'include "{name}"')
    assert codes(errors(read_plant, main)) == ["cannot-read"]


def test_a_bundle_needs_no_files(write):
    main = write(
        main_plant='include "sub/line.plant"; demand from "orders.csv"',
        sub__line_plant="""products A, B; let mix = 1 h
            stage mixing { equipment R { time mix; setup table "setups.csv" } }""",
        sub__setups_csv=",A,B\nA,,5",
        orders_csv="product,batches\nA,2",
    )
    expected = read_plant(main, settings={"mix": "2 h"})
    packed = pickle.dumps(bundle(main))
    shutil.rmtree(main.parent)
    assert read_bundle(pickle.loads(packed), settings={"mix": "2 h"}) == expected


@pytest.mark.parametrize("name", ["ice_cream", "pharma", "flow_shop", "bakery"])
def test_an_example_is_clean_labelled_and_of_real_size(name):
    path = resources.folder("plants") / f"{name}.plant"
    plant = read_plant(path)
    assert not plant.warnings
    assert "made-up" in plant.title
    assert sum(lot.fewest for lot in problem_of(plant).lots) >= 30
