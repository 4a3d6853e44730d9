import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import httpx
import pytest

from tests.audit.archive import PATIENCE, background, environment, free_port, wait_until

# These would compete with the tests for the processor and for the server's SQLite file.
UNUSED_SERVICES = (
    *("CANCELLATION_CLEANUP", "EVENT_PERSISTER", "FOREMAN", "LATE_RUNS"),
    *("PAUSE_EXPIRATIONS", "REPOSSESSOR", "SCHEDULER", "TRIGGERS"),
)
# The `prefect` command, on tables made straight from its models, since migrating takes longer than all the rest.
WITHOUT_MIGRATIONS = """
import asyncio, gc, runpy
from pipeline.audit.server_process import create_tables
gc.set_threshold(50_000)
asyncio.run(create_tables())
runpy.run_module("prefect", run_name="__main__")
"""


@pytest.fixture(scope="session")
def bytecode(pytestconfig, tmp_path_factory):
    """Settings under which child processes keep bytecode. Where none is kept, each compiles Prefect anew."""
    if not sys.dont_write_bytecode or Path(importlib.util.find_spec("prefect").cached).exists():
        return {}
    cache = getattr(pytestconfig, "cache", None)
    place = cache.mkdir("bytecode") if cache else tmp_path_factory.mktemp("bytecode")
    return {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(place)}


@pytest.fixture(scope="module", autouse=True)
def children_keep_bytecode(bytecode):
    with mock.patch.dict(os.environ, bytecode):
        yield


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "archive").mkdir()
    return tmp_path / "archive"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def log(tmp_path):
    """Where `checkers.obey` notes each call."""
    return tmp_path / "calls.jsonl"


@pytest.fixture(scope="session")
def server(tmp_path_factory, bytecode):
    """A server such as a user would name in PREFECT_API_URL."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    env = environment(
        PREFECT_HOME=tmp_path_factory.mktemp("prefect"),
        PREFECT_API_URL=url,
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_DATABASE_MIGRATE_ON_START="false",
        PREFECT_SERVER_DATABASE_TIMEOUT=PATIENCE,
        PREFECT_SERVER_DATABASE_CONNECTION_TIMEOUT=PATIENCE,
        DO_NOT_TRACK="1",
        **{f"PREFECT_SERVER_SERVICES_{service}_ENABLED": "false" for service in UNUSED_SERVICES},
        **bytecode,
    )
    command = ["-c", WITHOUT_MIGRATIONS, "server", "start", "--host", "127.0.0.1", "--port", port]
    with (
        background(*command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
        httpx.Client(base_url=url, trust_env=False, timeout=PATIENCE) as api,
    ):

        def answers():
            assert process.poll() is None
            try:
                return api.get("/health").is_success
            except httpx.TransportError:
                return False

        wait_until(answers, pause=0.3)
        yield SimpleNamespace(env=env, api=api, pid=process.pid)
