import subprocess
import sys

import pytest

from hfsdsl.search.native import library


@pytest.fixture(scope="session")
def compiled():
    """Waits for the machine code, which the search itself never does."""
    subprocess.run([sys.executable, "-m", "hfsdsl.search.compiling"], check=True)
    assert library.is_ready()
