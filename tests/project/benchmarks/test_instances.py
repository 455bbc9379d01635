"""The converters, on made-up files small enough to solve by hand."""

import pytest

import hfsdsl
from benchmarks.instances import DataError, plant_text, read_family
from benchmarks.peer import pyjobshop_makespan

# For each family: a file, and its least makespan.
FILES = {
    # Both jobs start at once on two machines, then share one: 3 + 2 + 2.
    "hybrid": ("2\n2\n2\t1\t\n3\t2\t\n3\t2\t\n", 7),
    # With a buffer it would be 12. Without, the long first step starts at 6, not at 2: 6 + 9 + 1.
    "blocking": ("3\n2\n1 5\n1 5\n9 1\n", 16),
    # Rows are the earlier job, so the second job goes first: 1 + 2 + 5 on machine 1, then 1.
    "setups": ("2\n2\n5 1\n1 1\n0 9\n2 0\n0 0\n0 0\n", 9),
}
# The same for the families that have no peer, with their own objectives.
LINE_FILES = {
    # The second job starts at 5, so as not to wait, and the third at 6: 6 + 9 + 1.
    "no-wait": ("3\n2\n1 5\n1 5\n9 1\n", 16),
    # The short job ends at 2, and the long one at 1 + 3 + 4.
    "flow-time": ("2\n2\n3 4\n1 1\n", 10),
    # The long job goes first and ends at 7, one late. The short one is on time.
    "tardiness": ("2\n2\n6 9\n3 4\n1 1\n", 1),
    # Two of the three jobs share a line: 2 + 2 + 2.
    "factories": ("3\n2\n2\n2 2\n2 2\n2 2\n", 6),
}
VALUES = "instance,best_known,cp_optimizer_3600s\n7.txt,99,99\n"


def stored(folder, family, text, values=VALUES):
    (folder / family).mkdir()
    (folder / family / "7.txt").write_text(text, encoding="utf-8")
    (folder / family / "values.csv").write_text(values, encoding="utf-8")
    (instance,) = read_family(folder, family)
    return instance


@pytest.mark.parametrize("family", FILES | LINE_FILES)
def test_the_plant_has_the_optimum_of_the_file(tmp_path, family):
    text, optimum = (FILES | LINE_FILES)[family]
    instance = stored(tmp_path, family, text)
    result = hfsdsl.solve(hfsdsl.loads(plant_text(instance)))
    assert (result.status, result.objective[0]) == ("optimal", optimum)
    assert (instance.name, instance.published) == ("7", 99)


@pytest.mark.parametrize("family", FILES)
def test_the_peer_solves_the_same_problem(tmp_path, family):
    text, optimum = FILES[family]
    assert pyjobshop_makespan(stored(tmp_path, family, text), seconds=60, threads=1) == optimum


@pytest.mark.parametrize(
    ("text", "says"),
    [("", "too few"), ("2 2 1 1 1", "too few"), ("1 1 1 1", "too many"), ("1 1 -4", "'-4'")],
)
def test_a_damaged_file_is_named(tmp_path, text, says):
    with pytest.raises(DataError, match=rf"7\.txt .*{says}"):
        stored(tmp_path, "blocking", text)


@pytest.mark.parametrize(
    ("values", "says"), [("instance,jobs\n7.txt,1\n", "best_known"), ("", "no instance")]
)
def test_a_table_without_published_values_is_named(tmp_path, values, says):
    with pytest.raises(DataError, match=rf"values\.csv .*{says}"):
        stored(tmp_path, "blocking", "1 1 1", values)
