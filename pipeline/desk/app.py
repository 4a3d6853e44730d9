"""The desk's addresses outside one review: the list of submissions, uploads and an audit's files."""

from pathlib import Path
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import FastAPI, Form, Query, Request, Response, UploadFile
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from pipeline.audit.names import is_litter
from pipeline.desk.audits import Audit
from pipeline.desk.decisions import signature_of
from pipeline.desk.desk import Desk
from pipeline.desk.filing import Paper, chunks_of
from pipeline.desk.guard import UPLOAD_PATH
from pipeline.desk.model import Change, DeskError, Docket, NotFoundError
from pipeline.desk.rendering import render
from pipeline.desk.review_routes import review_routes
from pipeline.evidence.wording import plain

_ROWS = 100


def create_app(desk: Desk, audit: Audit | None = None) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))

    def page(request: Request, template: str, status: int = 200, **values: object) -> HTMLResponse:
        return HTMLResponse(render(template, root=request.scope["root_path"], audit=audit, **values), status)

    def refuse(request: Request, error: Exception) -> Response:
        status, message = _cause(error)
        if request.headers.get("sec-fetch-mode") == "navigate":
            return page(request, "problem.html", status, message=message)
        return JSONResponse({"problem": "\n".join(map(plain, message.split("\n")))}, status)

    for kind in (DeskError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, refuse)
    app.include_router(review_routes(desk, page))

    def signature(docket: Docket) -> Change | None:
        changes = desk.store.changes(docket.id) if docket.revision else []
        return signature_of(changes, desk.store.report(docket.id)) if changes and changes[-1].kind == "sign" else None

    def given_audit() -> Audit:
        if not audit:
            raise NotFoundError("The desk was not started on an audit. Start it with `eexi desk OUT`.")
        return audit

    @app.get("/")
    def home(request: Request, start: Annotated[int, Query(ge=0)] = 0, find: str = "") -> Response:
        dockets = desk.store.dockets()
        found = [each for each in dockets if _holds(find, each.ship, each.imo_number, each.name)]
        return page(
            request,
            "home.html",
            dockets=found,
            start=start,
            rows=_ROWS,
            find=find,
            signature=signature,
            replaced={each.previous for each in dockets},
            is_busy_with=desk.cases.is_busy_with,
        )

    @app.post(UPLOAD_PATH)
    def upload(
        files: list[UploadFile],
        folder: Annotated[str | None, Form()] = None,
        previous: Annotated[str | None, Form()] = None,
    ) -> dict[str, str]:
        named = [(each.filename or "document", each.file) for each in files]
        papers = [Paper(name, chunks_of(file)) for name, file in named if not any(map(is_litter, name.split("/")))]
        docket = desk.take(papers, folder)
        if previous:
            desk.link(docket, previous)
        desk.cases.standing(docket)
        return {"id": docket.id}

    @app.get("/audit")
    def audit_list(request: Request, start: Annotated[int, Query(ge=0)] = 0, find: str = "") -> Response:
        return page(
            request,
            "audit.html",
            found=[e for e in given_audit().entries() if _holds(find, e.row.ship_name, e.row.imo_number, e.row.file)],
            start=start,
            rows=_ROWS,
            find=find,
            signature=signature,
            on_desk={docket.identity: docket for docket in desk.store.dockets()},
        )

    @app.post("/audit/open")
    def open_audited(request: Request, name: Annotated[str, Form()]) -> Response:
        """The name comes percent-encoded, since a page spells out any control character in it."""
        docket = given_audit().open_on(desk, unquote(name))
        return RedirectResponse(f"{request.scope['root_path']}/reviews/{docket.id}", 303)

    @app.post("/audit/next")
    def next_audited(request: Request, after: Annotated[str, Form()] = "") -> Response:
        """The next file down the list that is not signed off."""
        entries = given_audit().entries()
        done = desk.store.docket(after).identity if after else None
        start = next((place + 1 for place, each in enumerate(entries) if each.identity == done), 0)
        signed = {docket.identity for docket in desk.store.dockets() if signature(docket)}
        if entry := next((each for each in entries[start:] if each.identity not in signed), None):
            return open_audited(request, quote(entry.row.file))
        return RedirectResponse(f"{request.scope['root_path']}/audit", 303)

    return app


def _holds(words: str, *texts: str) -> bool:
    return all(word in " ".join(texts).casefold() for word in words.casefold().split())


def _cause(error: Exception) -> tuple[int, str]:
    if isinstance(error, DeskError):
        return error.status, str(error)
    if isinstance(error, HTTPException):
        return error.status_code, "The desk has no such page." if error.status_code == 404 else error.detail
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return 400, f"The request is not understood: {first['loc'][-1]}: {first['msg']}."
    if isinstance(error, OSError):
        return 500, f"A file cannot be read or written: {error.strerror or error}."
    return 500, f"A defect of ours: {error!r}. EEXI_DEBUG=1 shows where."
