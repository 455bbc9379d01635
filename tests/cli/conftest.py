import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent

IMPOSSIBLE = """\
products A
stage mixing { equipment R { time 1 h } }
demand { A 2 batches deadline 90 min }
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with a plant whose best plan takes 210 minutes, and that plan."""
    for stored in HERE.glob("bakery.*"):
        shutil.copy(stored, tmp_path)
    (tmp_path / "impossible.plant").write_text(IMPOSSIBLE)
    monkeypatch.chdir(tmp_path)
    return tmp_path
