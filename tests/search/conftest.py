import pytest

from hfsdsl.search.native import library


@pytest.fixture(scope="session")
def compiled():
    """Fails where the search would fall back on plain Python."""
    assert library.warnings() == []


@pytest.fixture
def checked(monkeypatch):
    """The compiled kernels raise KernelError where they would otherwise go astray in silence."""
    monkeypatch.setenv(library.CHECKED_VARIABLE, "1")
    assert library.warnings() == []
