import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import httpx
import pytest

from tests.audit.archive import background, environment, free_port, wait_until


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
    """A whole Prefect server, as a user would run it."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    env = environment(
        PREFECT_HOME=tmp_path_factory.mktemp("prefect"),
        PREFECT_API_URL=url,
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        DO_NOT_TRACK="1",
        **bytecode,
    )
    command = ["-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", port]
    with (
        background(*command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
        httpx.Client(base_url=url, trust_env=False, timeout=60) as api,
    ):

        def answers():
            assert process.poll() is None
            try:
                return api.get("/health").is_success
            except httpx.TransportError:
                return False

        wait_until(answers)
        yield SimpleNamespace(env=env, api=api)
