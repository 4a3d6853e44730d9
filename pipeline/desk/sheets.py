"""In a worker: the pages of a submission as pictures, one at a time."""

import base64
import contextlib
import io
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pymupdf
from PIL import Image, ImageDraw

from extractors.page import Page, UnreadableError, Word
from extractors.reading import intake, limits
from extractors.reading.pdf import PDF_ERRORS
from pipeline.desk.figures import Figure, figures_on, notation_of
from pipeline.desk.filing import safe_name, unused
from pipeline.desk.model import DeskError, NotFoundError, Sheaf, Source
from pipeline.evidence.crops import Reach, Spot, cut_crops
from pipeline.evidence.orientation import Turn
from pipeline.evidence.typeset import TypesetText
from pipeline.submissions import open_files
from verify.report import Box, Reading

_MOST_PIXELS = 12_000_000
_STRIP = Reach(900, (6, 44), (6, 16), 160)


class _Opened(NamedTuple):
    document: pymupdf.Document | None
    text: TypesetText | None = None
    problem: str = ""


_held = contextlib.ExitStack()
_open: dict[Source, dict[str, _Opened]] = {}


def _documents(source: Source) -> dict[str, _Opened]:
    if source not in _open:
        release()
        pymupdf.TOOLS.mupdf_display_errors(False)
        try:
            files = _held.enter_context(open_files(source.path, (), source.password))
        except UnreadableError:
            files = {}  # The report names the cause.
        _open[source] = {name: _opened(path, source.password) for name, path in files.items()}
    return _open[source]


def release() -> None:
    _open.clear()
    _held.close()


def _opened(path: Path, password: str | None) -> _Opened:
    try:
        kind = intake.identify(path)
        text = TypesetText(intake.read_text(path)) if kind == "text" else None
        document = _held.enter_context(text.document() if text else pymupdf.open(path, filetype=kind))
        if document.needs_pass and not document.authenticate(password or ""):
            return _Opened(None, problem="It is locked with a password.")
        limits.check_pages(document.page_count)
    except UnreadableError as error:
        return _Opened(None, problem=str(error))
    except PDF_ERRORS:
        return _Opened(None, problem="It is damaged.")
    return _Opened(document, text)


def sheaves(source: Source) -> list[Sheaf]:
    return [
        Sheaf(name, tuple(_sizes(each.document)) if each.document else (), bool(each.text), each.problem)
        for name, each in _documents(source).items()
    ]


def _sizes(document: pymupdf.Document) -> Iterator[tuple[float, float]]:
    for number in range(document.page_count):
        try:
            box = document[number].rect
        except PDF_ERRORS:
            box = pymupdf.paper_rect("a4")
        yield round(max(box.width, 1), 1), round(max(box.height, 1), 1)


@contextlib.contextmanager
def _page(source: Source, name: str, number: int) -> Iterator[pymupdf.Page]:
    document = _documents(source)[name].document
    if not document or not 1 <= number <= document.page_count:
        raise NotFoundError("There is no such page.")
    try:
        yield document[number - 1]
    except PDF_ERRORS:
        raise DeskError(f"Page {number} is damaged and cannot be drawn.") from None


def picture(source: Source, name: str, number: int, width: int) -> bytes:
    with _page(source, name, number) as page:
        zoom = min(width / page.rect.width, (_MOST_PIXELS / page.rect.get_area()) ** 0.5)
        pixmap = page.get_pixmap(matrix=pymupdf.Matrix(zoom, zoom), alpha=False)
    # MuPDF would otherwise keep every scanned page that was ever shown.
    pymupdf.TOOLS.store_shrink(50)
    out = io.BytesIO()
    Image.frombytes("RGB", (pixmap.width, pixmap.height), pixmap.samples).save(out, "JPEG", quality=88)
    return out.getvalue()


def crop(source: Source, name: str, number: int, box: Box, turn: Turn) -> bytes:
    """The line around a value, upright and with the value framed, as in the HTML report."""
    spot = Spot(number, (box,), _STRIP)
    with _page(source, name, number) as page:
        cut = cut_crops(page.parent, [spot], {number: turn}).get(spot)
    if not cut:
        raise NotFoundError("This place cannot be shown.")
    strip = Image.open(io.BytesIO(base64.b64decode(cut.url.partition(",")[2]))).convert("RGB")
    for frame in cut.frames:
        ImageDraw.Draw(strip, "RGBA").rectangle(frame, fill=(255, 214, 0, 60), outline="black", width=2)
    out = io.BytesIO()
    strip.save(out, "PNG")
    return out.getvalue()


def figures(source: Source, name: str, number: int) -> list[Figure]:
    """From the text layer as it is stored, for a page that the check did not read."""
    with _page(source, name, number) as page:
        words = tuple(
            Word(text, x0, y0, x1, y1, baseline=y1 - 0.2 * (y1 - y0), size=0.8 * (y1 - y0))
            for x0, y0, x1, y1, text, *_ in page.get_text("words")
            if y1 > y0
        )
        turn = page.rotation_matrix
        to_shown = (turn.a, turn.b, turn.c, turn.d, turn.e, turn.f)
        bare = Page(number, page.cropbox.width, page.cropbox.height, words, to_shown=to_shown)
    return figures_on(bare, notation_of((bare,)))


def copy_out(source: Source, names: list[str], folder: Path) -> None:
    try:
        with open_files(source.path, (), source.password) as files:
            for name in names:
                shutil.copyfile(files[name], unused(folder / safe_name(name)))
    except (UnreadableError, KeyError):
        raise DeskError("The earlier submission cannot be opened. If it is locked, unlock it first.") from None


def placed(source: Source, name: str, reading: Reading) -> Reading:
    """A reading of a text file, with its page and box as that file is typeset."""
    text = _documents(source)[name].text
    return text.placed(reading) if text else reading
