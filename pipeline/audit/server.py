"""Points Prefect at the server named by PREFECT_API_URL, or else at a temporary one."""

import contextlib
import importlib
import logging
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.child import Child, ChildGoneError
from pipeline.audit.model import AuditError, is_loopback
from pipeline.audit.recorder import NoServerError, Recorder

_START_SECONDS = 300
_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_SERVER_SETTINGS = {
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///:memory:",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
}


@contextlib.contextmanager
def prefect_server(scratch: Path) -> Iterator[Recorder]:
    """For a command, which owns its process: Prefect reads the environment once, so must not be imported yet."""
    url = os.environ.get("PREFECT_API_URL")
    _confine_settings(scratch / "prefect", keep_users=bool(url))
    if not url or is_loopback(url):
        # Only then: on Windows and macOS, any such variable hides the system's own proxy settings.
        os.environ.update(no_proxy="*", NO_PROXY="*")
    with _given_server(url, scratch) if url else _temporary_server(scratch) as recorder:
        yield recorder


def _confine_settings(home: Path, *, keep_users: bool) -> None:
    """With a home of its own, Prefect sees no profile of the user's and writes nothing outside OUT."""
    if not keep_users:
        for name in [name for name in os.environ if name.upper().startswith("PREFECT_")]:
            del os.environ[name]
    os.environ.pop("PREFECT_PROFILE", None)
    os.environ.update(
        _NO_TELEMETRY,
        PREFECT_HOME=str(home),
        PREFECT_PROFILES_PATH=str(home / "profiles.toml"),
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
        # A Dask worker would ask before its first task, and fail it if the server is away.
        PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED="false",
    )
    if not os.environ.get("EEXI_DEBUG"):
        # The command names each failure itself; Prefect would add a traceback.
        os.environ.update(PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL", PREFECT_INTERNAL_LOGGING_LEVEL="CRITICAL")
        logging.raiseExceptions = False


def _import_prefect(scratch: Path) -> None:
    """It takes settings from any `.env`, `prefect.toml` and `pyproject.toml` in the folder where it is imported."""
    with contextlib.chdir(scratch):
        importlib.import_module("prefect.flow_engine")
        importlib.import_module("pipeline.audit.flow")


@contextlib.contextmanager
def _given_server(url: str, scratch: Path) -> Iterator[Recorder]:
    _import_prefect(scratch)
    recorder = Recorder()
    try:
        yield recorder
    except NoServerError as cause:
        raise AuditError(
            f"The Prefect server at {url} (PREFECT_API_URL) cannot be used: {cause}. "
            "Without that variable the audit starts a server of its own."
        ) from None
    finally:
        recorder.send_last_events()


@contextlib.contextmanager
def _temporary_server(scratch: Path) -> Iterator[Recorder]:
    # Other users of this machine can reach loopback too.
    secret = f"eexi:{secrets.token_hex(16)}"
    server = Child(
        "pipeline.audit.server_process", scratch, {**_SERVER_SETTINGS, "PREFECT_SERVER_API_AUTH_STRING": secret}
    )
    try:
        port = server.receive(_START_SECONDS)
        os.environ.update(
            PREFECT_API_URL=f"http://127.0.0.1:{port}/api",
            PREFECT_API_AUTH_STRING=secret,
            PREFECT_LOGGING_TO_API_ENABLED="false",
            # If this server dies it stays dead, and Prefect would go on trying each call for a minute.
            PREFECT_CLIENT_MAX_RETRIES="0",
        )
        _import_prefect(scratch)  # On another core, while the server starts.
        server.receive(_START_SECONDS)
    except BaseException as error:
        server.stop()
        if isinstance(error, ChildGoneError | TimeoutError):
            raise _not_started(str(error) or "no answer") from None
        raise
    try:
        # Its first answers are still part of its start.
        yield Recorder(start_seconds=_START_SECONDS)
    except NoServerError as cause:
        raise _not_started(str(cause)) from None
    finally:
        server.stop()


def _not_started(cause: str) -> AuditError:
    return AuditError(f"Prefect's temporary server did not start ({cause}). EEXI_DEBUG=1 shows why.")
