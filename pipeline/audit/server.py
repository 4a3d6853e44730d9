"""Points Prefect at the server named by PREFECT_API_URL, or else at a temporary one."""

import contextlib
import importlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.child import Child, ChildGoneError
from pipeline.audit.model import AuditError, first_line

_START_SECONDS = 300
_DRAIN_SECONDS = 10
_SERVER_SETTINGS = {
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///:memory:",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
}


@contextlib.contextmanager
def prefect_server(scratch: Path) -> Iterator[None]:
    """For a command, which owns its process: Prefect reads the environment once, so must not be imported yet."""
    url = os.environ.get("PREFECT_API_URL")
    _confine_settings(scratch / "prefect", keep_users=bool(url))
    with _given_server(url) if url else _temporary_server(scratch):
        try:
            yield
        finally:
            _send_last_events()


def _confine_settings(home: Path, *, keep_users: bool) -> None:
    """With a home of its own, Prefect sees no profile of the user's and writes nothing outside OUT."""
    if not keep_users:
        for name in [name for name in os.environ if name.upper().startswith("PREFECT_")]:
            if not name.endswith(("_ANALYTICS_ENABLED", "_ORCHESTRATION_TELEMETRY", "_RESOURCE_METRICS")):
                del os.environ[name]
    os.environ.pop("PREFECT_PROFILE", None)
    os.environ.update(
        PREFECT_HOME=str(home),
        PREFECT_PROFILES_PATH=str(home / "profiles.toml"),
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
    )
    if not os.environ.get("EEXI_DEBUG"):
        # The command names each failure itself; Prefect would add a traceback.
        os.environ.update(PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL", PREFECT_INTERNAL_LOGGING_LEVEL="CRITICAL")
    bypass = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    if bypass != "*":
        loopback = ",".join(filter(None, [bypass, "127.0.0.1", "localhost"]))
        os.environ.update(no_proxy=loopback, NO_PROXY=loopback)


@contextlib.contextmanager
def _given_server(url: str) -> Iterator[None]:
    if problem := server_problem():
        raise AuditError(
            f"The Prefect server at {url} (PREFECT_API_URL) cannot be used: {problem}. "
            "Without that variable the audit starts a server of its own."
        )
    yield


def server_problem() -> str | None:
    """Why the server in Prefect's settings does not answer, if it does not."""
    from prefect.client.orchestration import get_client

    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)
    except Exception as error:
        return first_line(error)
    return None


@contextlib.contextmanager
def _temporary_server(scratch: Path) -> Iterator[None]:
    # Other users of this machine can reach loopback too.
    secret = f"eexi:{secrets.token_hex(16)}"
    server = Child(
        "pipeline.audit.server_process", scratch, {**_SERVER_SETTINGS, "PREFECT_SERVER_API_AUTH_STRING": secret}
    )
    try:
        try:
            port = server.receive(_START_SECONDS)
            os.environ.update(
                PREFECT_API_URL=f"http://127.0.0.1:{port}/api",
                PREFECT_API_AUTH_STRING=secret,
                PREFECT_LOGGING_TO_API_ENABLED="false",
                # If this server dies it stays dead, and Prefect would go on trying each call for a minute.
                PREFECT_CLIENT_MAX_RETRIES="0",
            )
            importlib.import_module("prefect.flow_engine")  # On another core, while the server starts.
            server.receive(_START_SECONDS)
        except (ChildGoneError, TimeoutError) as error:
            cause = str(error) or "no answer"
            raise AuditError(f"Prefect's temporary server did not start ({cause}). EEXI_DEBUG=1 shows why.") from None
        yield
    finally:
        server.stop()


def _send_last_events() -> None:
    """Prefect would do this as Python exits, by when a temporary server has gone."""
    from prefect.events.worker import EventsWorker

    with contextlib.suppress(Exception):
        EventsWorker.drain_all(timeout=_DRAIN_SECONDS)
