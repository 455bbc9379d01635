"""hfsdsl installed away from the checkout. Dependencies are borrowed, so no network is needed."""

import os
import shutil
import site
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

from hfsdsl.search.native.library import library_file
from tests.support.program import ROOT, process


def succeed(*command, **options):
    outcome = process(*command, **options)
    assert outcome.code == 0, outcome.out + outcome.err
    return outcome


@pytest.fixture(scope="module", autouse=True)
def _apart():
    """Without the checkout on the path, but with what its builds have left for the compiler."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        patch.setenv("ZIG_GLOBAL_CACHE_DIR", str(library_file(checked=False).with_name("zig")))
        yield


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    succeed(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return folder


@pytest.fixture
def wheel(built):
    return next(built.glob("*.whl"))


@pytest.fixture
def git_url(built, tmp_path):
    if not shutil.which("git"):
        pytest.skip("needs git")
    with tarfile.open(next(built.glob("*.tar.gz"))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "source")
    (source,) = (tmp_path / "source").iterdir()
    (source / "PKG-INFO").unlink()
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.com")
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        succeed(*git, *arguments, cwd=source)
    return f"git+{source.as_uri()}"


def install(source, environment):
    """Returns the folder of the new environment's programs."""
    venv.create(environment, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": environment, "platbase": environment})
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    programs = Path(paths["scripts"])
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed")
    succeed(programs / "python", "-m", "pip", "install", "--no-compile", *offline, source)
    return programs


@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_init_and_solve_outside_the_checkout(source, request, tmp_path):
    programs = install(request.getfixturevalue(source), tmp_path / "environment")
    where = "import hfsdsl; print(hfsdsl.__file__)"
    assert succeed(programs / "python", "-c", where, cwd=tmp_path).out.startswith(str(tmp_path))

    succeed(programs / "python", Path(__file__).with_name("smoke.py"), cwd=tmp_path)
    succeed(programs / "python", "-m", "hfsdsl.search.compiling", cwd=tmp_path)

    succeed(programs / "hfsdsl", "init", "mine", cwd=tmp_path)
    flags = ("--time-limit", "20", "--gap", "0.9", "--search", "off", "--json", "-o", "plan.html")
    outcome = succeed(programs / "hfsdsl", "solve", "mine/day1.plant", *flags, cwd=tmp_path)

    assert len(outcome.document["batches"]) == 10
    assert "Shampoo_A1" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_wheel_holds_types_and_licence_and_no_caches(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "hfsdsl/py.typed" in names
    assert not wheel.name.endswith("-any.whl")
    assert any(name.endswith("/LICENSE") for name in names)
    assert not [name for name in names if "__pycache__" in name or name.startswith("tests/")]
