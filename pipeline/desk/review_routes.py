"""The addresses of one review: its panel, its pages, its changes and its downloads."""

from collections.abc import Callable
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Body, Depends, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from pipeline.desk.desk import Desk
from pipeline.desk.downloads import download
from pipeline.desk.model import Change, Docket, Kind, NotFoundError
from pipeline.desk.panel import Panel, catalogue
from pipeline.desk.rendering import render
from pipeline.desk.resubmissions import combine
from pipeline.evidence.wording import plain

Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]


class Proposal(BaseModel):
    """A change as the page sends it."""

    revision: int
    kind: Kind
    who: str
    why: str = ""
    name: str = ""
    value: str = ""
    document: int | None = None
    page: int | None = None
    box: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None
    undoes: int | None = None
    is_misreading: bool = False


def review_routes(desk: Desk, page: Callable[..., Response]) -> APIRouter:
    router = APIRouter(prefix="/reviews/{docket_id}")
    found = Depends(desk.store.docket)

    @router.get("")
    def review(request: Request, docket: Docket = found) -> Response:
        desk.cases.standing(docket)
        return page(request, "review.html", docket=docket, catalogue=catalogue())

    @router.get("/state")
    def state(request: Request, docket: Docket = found) -> dict[str, Any]:
        return _state(desk, docket, request.scope["root_path"])

    @router.get("/revision")
    def revision(docket: Docket = found) -> int:
        return docket.revision

    @router.post("/changes")
    def change(request: Request, proposal: Proposal, docket: Docket = found) -> dict[str, Any]:
        desk.change(docket, proposal.revision, _change_of(proposal, desk, docket), is_misreading=proposal.is_misreading)
        return _state(desk, docket, request.scope["root_path"])

    @router.post("/prepare")
    def prepare(docket: Docket = found) -> None:
        """Has any graph traced in the worker that judges, so that the first correction is as quick as the rest."""
        desk.cases.judge(docket, [])

    @router.post("/stop")
    def stop(docket: Docket = found) -> None:
        desk.cases.stop(docket)

    @router.post("/read")
    def read_again(password: Annotated[str, Body(embed=True)] = "", docket: Docket = found) -> None:
        desk.cases.forget(docket, password or desk.cases.source(docket).password)

    @router.post("/previous")
    def link(previous: Annotated[str | None, Body(embed=True)] = None, docket: Docket = found) -> None:
        desk.link(docket, previous)

    @router.post("/combine")
    def take_leftovers(chosen: Annotated[list[int], Body(embed=True)], docket: Docket = found) -> dict[str, str]:
        return {"id": combine(desk, docket, chosen).id}

    @router.post("/remove")
    def remove(request: Request, docket: Docket = found) -> Response:
        desk.remove(docket)
        return RedirectResponse(f"{request.scope['root_path']}/", 303)

    @router.get("/downloads/{kind}")
    def take_away(kind: str, docket: Docket = found) -> Response:
        name, media_type, content = download(desk, docket, kind)
        disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
        return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})

    @router.get("/documents")
    def documents(docket: Docket = found) -> list[dict[str, Any]]:
        return [{**sheaf._asdict(), "name": plain(sheaf.name)} for sheaf in desk.viewer.sheaves(docket)]

    @router.get("/documents/{document}/turns")
    def turns(document: int, docket: Docket = found) -> dict[int, int]:
        return {page: turn.angle for page, turn in desk.viewer.turns(docket, desk.report(docket), document).items()}

    @router.get("/documents/{document}/pages/{number}")
    def picture(
        document: int, number: int, width: Annotated[int, Query(ge=100, le=4000)] = 1200, docket: Docket = found
    ) -> Response:
        return Response(desk.viewer.picture(docket, document, number, width), media_type="image/jpeg")

    @router.get("/documents/{document}/pages/{number}/crop")
    def crop(
        document: int,
        number: int,
        box: Annotated[list[Coordinate], Query(min_length=4, max_length=4)],
        docket: Docket = found,
    ) -> Response:
        left, top, right, bottom = box
        content = desk.viewer.crop(docket, desk.report(docket), document, number, (left, top, right, bottom))
        return Response(content, media_type="image/png")

    @router.get("/documents/{document}/pages/{number}/figures")
    def figures(document: int, number: int, docket: Docket = found) -> list[dict[str, Any]]:
        return [each._asdict() for each in desk.viewer.figures(docket, desk.report(docket), document, number)]

    return router


def _state(desk: Desk, docket: Docket, root: str) -> dict[str, Any]:
    """The revision is taken before the report, so it never claims that the reviewer has seen more than they have."""
    standing = desk.cases.standing(docket)
    docket = desk.store.docket(docket.id)
    state = {"state": standing.state, "revision": docket.revision, "reviewer": desk.store.last_reviewer()}
    if standing.state != "ready":
        return {**state, "panel": render("waiting.html", standing=standing, docket=docket)}
    panel = Panel(desk, docket, desk.report(docket), desk.store.changes(docket.id))
    values = {"root": root, "panel": panel, "report": panel.report, "docket": docket}
    return {
        **state,
        "title": plain(docket.ship or docket.name),
        "verdict": panel.report.verdict,
        "heading": render("heading.html", **values),
        "panel": render("panel.html", **values),
        "values": panel.values(),
        "wanted": [name for item in panel.items() for name in item.asked if item.finding.severity == "review"],
        "graph": panel.graph(),
        "technical_file": desk.viewer.number_of(docket, panel.report, None),
        "titles": list(map(plain, panel.titles())),
    }


def _change_of(proposal: Proposal, desk: Desk, docket: Docket) -> Change:
    place: dict[str, Any] = {}
    if proposal.document is not None and proposal.page is not None:
        if not 1 <= proposal.page <= len(desk.viewer.sheaf(docket, proposal.document).sizes):
            raise NotFoundError("There is no such page.")
        name = desk.viewer.name_in_report(docket, desk.report(docket), proposal.document)
        place = {"document": name, "page": proposal.page, "bbox": proposal.box}
    return Change(
        proposal.kind, proposal.who, proposal.why, proposal.name, proposal.value, undoes=proposal.undoes, **place
    )
