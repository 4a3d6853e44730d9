"""Serves the desk on loopback until it is interrupted."""

import errno
import os
import secrets
import socket

import uvicorn

from pipeline.desk.app import create_app
from pipeline.desk.audits import Audit
from pipeline.desk.desk import Desk
from pipeline.desk.guard import LOOPBACK, Guard
from pipeline.desk.model import DeskError


class Server:
    """Listens from the moment that it is made, so its address may be opened before `run`."""

    def __init__(self, port: int) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
            raise DeskError(f"Port {port} {cause}. Choose another --port, or leave it out.") from None
        # Accepted connections inherit it. Without it each small answer waits 40 ms for an acknowledgement.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._port, self._token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{LOOPBACK}:{self._port}/{self._token}/"

    def close(self) -> None:
        self._socket.close()

    def run(self, desk: Desk, audit: Audit | None) -> None:
        config = uvicorn.Config(
            Guard(create_app(desk, audit), self._token, self._port),
            # The log of requests would hold the token.
            access_log=False,
            log_level="warning" if os.environ.get("EEXI_DEBUG") else "critical",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([self._socket])
