"""A file is written whole or not at all."""

import errno
import os
import resource
import stat
import threading

import pytest

from hfsdsl.plant.source import PlantError
from hfsdsl.reports.files import SUFFIXES, check_writable, write_report, write_whole
from tests.support.program import PROGRAM, ROOT, process
from tests.support.samples import DAIRY

REPORT = (*PROGRAM, "report", DAIRY, ROOT / "tests/reports/schedule_json/version1.json")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    return path


def files_in(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_disk_that_fills_up_leaves_every_old_file(tmp_path):
    before = {f"plan{suffix}": "old" for suffix in SUFFIXES}
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    outcome = process(
        *REPORT,
        *(f"--output={tmp_path / name}" for name in before),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
    )
    assert outcome.code == 2
    assert outcome.err.count("cannot write") == len(SUFFIXES)
    assert "Traceback" not in outcome.err
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), PlantError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_fault_at_the_last_moment_leaves_the_old_file(old, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_whole(old, b"new")
    assert files_in(old.parent) == {"plan.json": "old"}


def test_a_closed_standard_output_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    outcome = process(*REPORT, stdout=writer)
    os.close(writer)
    assert (outcome.code, outcome.err) == (0, "")


def test_a_named_pipe_that_closes_is_reported_and_not_replaced(tmp_path):
    pipe = tmp_path / "plan.json"
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: pipe.open("rb").close(), daemon=True)
    reader.start()
    with pytest.raises(PlantError, match="broken pipe"):
        write_whole(pipe, bytes(1 << 21))
    reader.join()
    assert pipe.is_fifo()


def test_links_and_permissions_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.json")
    link.symlink_to(old)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o640)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.pdf", "cannot tell what format"),
        ("missing/plan.html", "its folder does not exist"),
        ("folder.html", "it is a folder"),
        ("a\0.html", "null character"),
    ],
)
def test_a_bad_path_is_refused_beforehand(tmp_path, name, message):
    (tmp_path / "folder.html").mkdir()
    with pytest.raises(PlantError, match=message):
        check_writable(tmp_path / name)


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "plan.html")
    assert files_in(tmp_path) == {}


def test_a_suffix_may_be_in_capitals(dairy, tmp_path):
    write_report(*dairy, tmp_path / "PLAN.HTML")
    assert (tmp_path / "PLAN.HTML").read_bytes().startswith(b"<!doctype html>")
