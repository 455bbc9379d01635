"""Sweeps on a real Dask scheduler with two worker processes, all on loopback."""

import contextlib
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import hfsdsl
from hfsdsl.sweeping.engines import cluster
from hfsdsl.sweeping.store import Store
from tests.support.program import HANG_SECONDS
from tests.sweeping.helpers import makespan, wait_until

VARY = {"people": [1, 2, 3], "mix": ["10 min", "20 min"]}
OPTIMA = [makespan(people, mix) for people in (1, 2, 3) for mix in (10, 20)]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """Its workers live in an empty folder, where they find none of the plant's files."""
    with contextlib.ExitStack() as stack:
        with contextlib.chdir(tmp_path_factory.mktemp("elsewhere")):
            joined = stack.enter_context(cluster._client(None, workers=2))
        yield joined


def sweep(client, **options):
    address = client.scheduler.address
    return hfsdsl.sweep(
        "shop.plant", VARY, engine="dask", scheduler=address, search=False, **options
    )


def test_it_finds_the_same_optima_as_the_local_engine(client):
    rows = sweep(client)
    assert [(row.status, row.makespan) for row in rows] == [("optimal", x) for x in OPTIMA]
    assert rows == hfsdsl.sweep("shop.plant", VARY, workers=2, search=False)


def test_its_own_cluster_listens_on_loopback_only(client):
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = (each for process in family for each in process.net_connections())
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_worker_of_another_version_plans_nothing(client, monkeypatch):
    monkeypatch.setattr(cluster, "version", lambda: "0.0.0")
    assert all("not 0.0.0" in row.error for row in sweep(client))


def test_a_killed_worker_loses_and_doubles_nothing(client, monkeypatch):
    arrivals, save = [], Store.save
    monkeypatch.setattr(Store, "save", lambda *args: (arrivals.append(args[1]), save(*args)))
    address, pid = client.run(lambda: psutil.Process().pid).popitem()
    victim = psutil.Process(pid)
    victim.suspend()  # so that it surely still has work when it dies
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(sweep, client, store="store")
            wait_until(lambda: arrivals and client.processing()[address])
        finally:
            victim.kill()
        rows = running.result(HANG_SECONDS)
    assert [row.makespan for row in rows] == OPTIMA
    assert len(arrivals) == len(set(arrivals)) == len(list(Path("store").iterdir())) == len(rows)


def test_a_scheduler_that_is_not_there(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        where = ("--engine", "dask", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        outcome = cli("sweep", "shop.plant", "--vary", "people=1", *where)
    assert outcome.code == 2
    assert "cannot join" in outcome.err


def test_without_dask_it_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("sweep", "shop.plant", "--vary", "people=1", "--engine", "dask")
    assert outcome.code == 5
    assert "pip install" in outcome.err
