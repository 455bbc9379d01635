from pathlib import Path

import pytest

from tests.sweeping.helpers import FILES


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    """The current folder holds shop.plant, with an include and a table."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
