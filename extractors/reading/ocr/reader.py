"""The steps of reading one raster, in their order."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from extractors.page import Matrix, Rule, Word
from extractors.reading.drawn import Raster
from extractors.reading.geometry import area, inverse, move_box, then
from extractors.reading.ocr import paper
from extractors.reading.ocr.allowance import Allowance
from extractors.reading.ocr.confirm import Outcome, confirm, needs_confirming
from extractors.reading.ocr.fixed_pitch import pitch_of, with_its_room
from extractors.reading.ocr.ink import (
    PIXELS_PER_POINT,
    USUAL_HEIGHT,
    Image,
    glyph_like,
    resized,
    text_height,
)
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.sheet import Sheet, prepare
from extractors.reading.ocr.strikes import struck_share
from extractors.reading.ocr.tokens import Token, read_segment
from verify.report import Box

_MOST_PIXELS = 14_000_000
_CAP_PER_SIZE = 0.7
_LEGIBLE = 0.8
_MOST_SEGMENTS = 2_500
_HEAD_LINES = 7
_HEAD_GLYPHS = 280

# Memory goes with the pixels in work: three A4 pages may be read at once, but a large drawing only alone.
_pixels_in_work = Allowance(_MOST_PIXELS)

cv2.setNumThreads(1)


@dataclass(frozen=True)
class Scan:
    """What was read, in points, in a frame of its own in which the text is level."""

    width: float
    height: float
    words: list[Word]
    rules: list[Rule]
    to_source: Matrix
    """To the frame of the raster's `to_points`."""
    is_whole: bool
    """False if only the head was read."""
    problem: str
    crossed: tuple[tuple[Word, float], ...] = ()
    """The words that a line runs through, each with the share of its width that is struck."""


def read_raster(
    raster: Raster,
    keep: Sequence[Box] = (),
    blank: Sequence[Box] = (),
    head_matters: Callable[[list[Word]], bool] | None = None,
) -> Scan:
    """Reads the boxes in `keep`, or all, but for those in `blank`.

    Given `head_matters`, the first lines are read, and the rest only if it says so.
    """
    zoom = PIXELS_PER_POINT * math.hypot(*raster.to_points[:2])
    with _pixels_in_work.taking(round(raster.width * raster.height * zoom**2)):
        return _read(raster, keep, blank, head_matters)


def _read(
    raster: Raster, keep: Sequence[Box], blank: Sequence[Box], head_matters: Callable[[list[Word]], bool] | None
) -> Scan:
    page, colour, to_points = _working_images(raster, keep, blank)
    sheet, known = _upright_sheet(page, colour)
    scale = math.hypot(to_points[0], to_points[1])
    to_source = then(then((1 / scale, 0.0, 0.0, 1 / scale, 0.0, 0.0), inverse(sheet.from_scan)), to_points)
    height, width = (side * scale for side in sheet.labels.shape)
    segments = [segment for segment in sheet.segments if not _is_oblique(segment)]

    def read(some: list[Segment]) -> list[list[Token]]:
        for segment in some:
            if id(segment) not in known:
                known[id(segment)] = read_segment(sheet, segment)
        return [known[id(segment)] for segment in some]

    if head_matters:
        tokens = [token for line in read(_head(segments, sheet.text_height)) if _is_text(line) for token in line]
        head = [_word(token, Outcome(token.text, not needs_confirming(token)), scale) for token in tokens]
        if not head_matters(head):
            return Scan(width, height, head, [], to_source, is_whole=False, problem="")
    if sheet.is_noise or len(segments) > _MOST_SEGMENTS:
        return Scan(
            width, height, [], [], to_source, is_whole=True, problem="the scan is too speckled or dense to read"
        )
    lines = read(segments)
    tokens = [token for line in lines if _is_text(line) for token in line]
    outcomes = iter(confirm(sheet, [token for token in tokens if needs_confirming(token)]))
    words = [
        _word(token, next(outcomes) if needs_confirming(token) else Outcome(token.text, token.confidence > 0.6), scale)
        for token in tokens
    ]
    if pitch := pitch_of(tokens):
        words = [with_its_room(word, pitch * scale) for word in words]
    shares = (struck_share(sheet.all_ink, token) for token in tokens)
    crossed = tuple((word, share) for word, share in zip(words, shares, strict=True) if share)
    for text, blot in sheet.brackets:
        token = Token(text, [blot], blot.y + sheet.text_height / 2, sheet.text_height, 1.0)
        words.append(_word(token, Outcome(text, True), scale))
    rules = [Rule(*(value * scale for value in rule)) for rule in sheet.rules]
    return Scan(
        width, height, words, rules, to_source, is_whole=True, problem=_problem(sheet, lines, raster), crossed=crossed
    )


def _working_images(
    raster: Raster, keep: Sequence[Box], blank: Sequence[Box]
) -> tuple[paper.Evened, Image | None, Matrix]:
    """The evened page at a scale that suits its text, the same in colour if it has any, and their way to points."""
    pixels = np.frombuffer(raster.pixels, np.uint8).reshape(raster.height, raster.width, raster.channels)
    if keep or blank:
        pixels = _masked(pixels, inverse(raster.to_points), keep, blank)
    has_colour = raster.channels == 3 and np.count_nonzero(np.ptp(pixels[::6, ::6], axis=2) > 50) > 20
    source = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY) if raster.channels == 3 else pixels[:, :, 0]
    most = math.sqrt(_MOST_PIXELS / source.size)
    zoom = min(most, PIXELS_PER_POINT * math.hypot(*raster.to_points[:2]))
    page = paper.Evened.of(resized(source, raster.width * zoom, raster.height * zoom))
    glyphs = glyph_like(page.blots)
    found = text_height(glyphs)
    if len(glyphs) > 40 and not 15 <= found <= 34 and zoom < most:
        zoom = min(most, zoom * USUAL_HEIGHT / found)
        page = paper.Evened.of(resized(source, raster.width * zoom, raster.height * zoom))
    height, width = page.grey.shape
    to_points = then((raster.width / width, 0.0, 0.0, raster.height / height, 0.0, 0.0), raster.to_points)
    return page, resized(pixels, width, height) if has_colour else None, to_points


def _masked(pixels: Image, to_pixels: Matrix, keep: Sequence[Box], blank: Sequence[Box]) -> Image:
    def window(box: Box) -> tuple[slice, slice]:
        x0, y0, x1, y1 = (max(0, round(value)) for value in move_box(box, to_pixels))
        return slice(y0, y1), slice(x0, x1)

    ground = np.percentile(pixels[::8, ::8], 70, axis=(0, 1)).astype(np.uint8)
    result = np.broadcast_to(ground, pixels.shape).copy() if keep else pixels.copy()
    for box in keep:
        result[window(box)] = pixels[window(box)]
    for box in blank:
        result[window(box)] = ground
    return result


def _upright_sheet(page: paper.Evened, colour: Image | None) -> tuple[Sheet, dict[int, list[Token]]]:
    """Tries the likeliest ways up until a few lines read well. Those lines come back too, by their segment's id."""
    best: tuple[float, Sheet, dict[int, list[Token]]] | None = None
    for tried, turns in enumerate(paper.likeliest_turns(page.blots)):
        sheet = prepare(page, colour, turns)
        lines = [segment for segment in sheet.segments if len(segment.bodies) >= 3 and not _is_oblique(segment)]
        sample = sorted(lines, key=lambda segment: abs(len(segment.bodies) - 16))[:5]
        known = {id(segment): read_segment(sheet, segment) for segment in sample}
        glyphs = sum(len(segment.bodies) for segment in sheet.segments)
        # The one title that runs up the axis of a chart reads well, but must not turn the page.
        in_lines = sum(len(segment.bodies) for segment in lines) / max(1, glyphs)
        score = _legibility(list(known.values())) * min(1.0, 2 * in_lines)
        if best is None or score > best[0] + 0.03:
            best = score, sheet, known
        if score > 0.93 or (tried and best[0] > _LEGIBLE) or sheet.is_noise or glyphs < 12:
            break
    assert best is not None
    return best[1:]


def _legibility(lines: list[list[Token]]) -> float:
    """The mean confidence over the ink, less where far fewer letters were read than there is room for."""
    total = weighted = 0.0
    for token in (token for line in lines for token in line):
        room = (token.blots[-1].x1 - token.blots[0].x0) / token.cap
        total += room
        weighted += min(room, 1.6 * len(token.text)) * token.confidence
    return weighted / total if total else 0.0


def _is_oblique(segment: Segment) -> bool:
    """Whether a line slopes against the rest of the page, as the words of a stamp do."""
    bodies = segment.bodies
    if len(bodies) < 4:
        return False
    x = np.array([blot.x for blot in bodies])
    edges = np.array([(blot.y0, blot.y1) for blot in bodies], float)
    if not np.ptp(x):
        return False
    slopes, offsets = np.polyfit(x, edges, 1)
    scatter = np.abs(edges - np.outer(x, slopes) - offsets).mean()
    return bool(np.abs(slopes).min() > 0.07 and slopes.prod() > 0 and scatter < 0.06 * abs(slopes[1]) * np.ptp(x))


def _head(segments: list[Segment], height: float) -> list[Segment]:
    head: list[Segment] = []
    lines, glyphs, last_top = 0, 0, -height
    for segment in sorted((s for s in segments if len(s.bodies) >= 2), key=lambda segment: segment.box[1]):
        if segment.box[1] - last_top > height:
            lines, last_top = lines + 1, segment.box[1]
        if lines > _HEAD_LINES or glyphs > _HEAD_GLYPHS:
            break
        head.append(segment)
        glyphs += len(segment.bodies)
    return head


def _is_text(line: list[Token]) -> bool:
    """Dirt, signatures and parts of drawings come back as nothing, or as a few unsure letters."""
    return any(token.text and token.confidence > (0.3 if needs_confirming(token) else 0.55) for token in line)


def _word(token: Token, outcome: Outcome, scale: float) -> Word:
    x0, y0, x1, y1 = (value * scale for value in Segment(token.blots).box)
    baseline, size = token.baseline * scale, token.cap / _CAP_PER_SIZE * scale
    top, bottom = min(y0, baseline - 0.8 * size), max(y1, baseline + 0.2 * size)
    return Word(outcome.text, x0, top, x1, bottom, baseline, size, False, "ocr", outcome.certain, outcome.other_reading)


def _problem(sheet: Sheet, lines: list[list[Token]], raster: Raster) -> str:
    """Why the page must not count as read, if much of what is set like text could not be made out."""
    widths = [(line, (line[-1].blots[-1].x1 - line[0].blots[0].x0) / sheet.text_height) for line in lines]
    long_lines = [(line, width) for line, width in widths if width > 3 and line[0].text[:3] != "..."]
    poor = [(line, width) for line, width in long_lines if _legibility([line]) < _LEGIBLE]
    # Where other lines read well, a shape that gives no letters at all is a drawing.
    least_letters = 0.25 if len(poor) < len(long_lines) else 0.0
    illegible = sum(
        width
        for line, width in poor
        if _is_set_like_text(line, sheet.text_height)
        and sum(sign.isalnum() for token in line for sign in token.text) >= least_letters * width
    )
    if illegible > max(25.0, 0.45 * sum(width for _, width in long_lines)):
        return "the scan is too poor to read"
    if not any(map(_is_text, lines)) and np.std(np.frombuffer(raster.pixels, np.uint8)[::31]) > 45:
        return "no text can be made out in the picture"
    return ""


def _is_set_like_text(line: list[Token], height: float) -> bool:
    """Unlike the curves, ticks and bars of a chart, print half fills a band about as high as its letters."""
    segment = Segment([blot for token in line for blot in token.blots])
    _, top, _, bottom = box = segment.box
    filled = sum(blot.area for blot in segment.bodies) / area(box)
    return 0.75 * height < bottom - top < 4 * height and 0.15 < filled < 0.9
