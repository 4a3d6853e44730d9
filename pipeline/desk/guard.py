"""Refuses every request that is not from the reviewer's own tab."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipeline.desk.model import MAX_UPLOAD_BYTES

LOOPBACK = "127.0.0.1"
UPLOAD_PATH = "/submissions"
_MAX_FORM_BYTES = 100_000
# Each part of an upload has a boundary and headers of its own.
_ENVELOPE_BYTES = 1_000_000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """The token is the first part of every path. A cookie would also go to every other server on this machine."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._prefix = app, f"/{token}"
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if refusal := self._refusal(scope):
            await refusal(scope, receive, send_guarded)
        else:
            await self._app({**scope, "root_path": self._prefix}, receive, send_guarded)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self._hosts:
            return PlainTextResponse(f"The desk answers only at {LOOPBACK}.", 403)
        first, _, rest = scope["path"][1:].partition("/")
        if not secrets.compare_digest(ascii(f"/{first}"), ascii(self._prefix)):
            return PlainTextResponse("Open the whole address that `eexi desk` printed. It is new at each start.", 403)
        if scope["method"] in ("GET", "HEAD"):
            return None
        own = f"http://{host}"
        if headers.get("origin", own) != own or headers.get("sec-fetch-site", "same-origin") != "same-origin":
            return PlainTextResponse("The desk takes changes only from its own pages.", 403)
        # The server never reads past the declared length, so this bounds what is spooled to disk.
        if "transfer-encoding" in headers:
            return PlainTextResponse("The request must state its length.", 411)
        length = int(headers.get("content-length", 0))
        if f"/{rest}" != UPLOAD_PATH:
            return PlainTextResponse("The text is too long.", 413) if length > _MAX_FORM_BYTES else None
        if length > MAX_UPLOAD_BYTES + _ENVELOPE_BYTES:
            return PlainTextResponse(f"A submission may have {MAX_UPLOAD_BYTES / 1e6:,.0f} MB at most.", 413)
        return None
