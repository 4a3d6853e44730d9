"""TIFF, PNG and JPEG files as pages."""

import math
import os
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps

from extractors.page import UnreadableError
from extractors.reading import limits
from extractors.reading.drawn import Raster
from extractors.reading.intake import Kind

_DECODING_ERRORS = (OSError, ValueError, SyntaxError, EOFError, LookupError, TypeError, OverflowError, struct.error)
_MOST_PIXELS = 24_000_000
_ORIENTATION = 0x0112
_A4_POINTS = 595 * 842


class Frame(NamedTuple):
    raster: Raster
    """With square pixels, on paper of a likely size."""
    shown_size: tuple[float, float]
    """In points, as a PDF viewer opens it."""
    is_damaged: bool


@contextmanager
def open_pictures(path: Path, kind: Kind) -> Iterator["Pictures"]:
    damaged = UnreadableError(f"The {kind.upper()} picture is damaged or truncated.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(path, formats=[kind.upper()])
    except Image.DecompressionBombError:
        raise limits.too_many_pixels("the picture has more") from None
    except _DECODING_ERRORS:
        raise damaged from None
    with image:
        yield Pictures(path, image, damaged)


class Pictures:
    def __init__(self, path: Path, image: Image.Image, damaged: UnreadableError) -> None:
        self._path, self._image, self._damaged = path, image, damaged
        with self._decoding():
            # The further frames of a JPEG or a PNG are previews or animation.
            self.page_count: int = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
            limits.check_pages(self.page_count)
            for index in range(self.page_count):
                image.seek(index)
                limits.check_pixels(*image.size, index + 1)

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except Image.DecompressionBombError:
            raise limits.too_many_pixels("the picture has more") from None
        except _DECODING_ERRORS:
            raise self._damaged from None

    def frame(self, number: int) -> Frame:
        from extractors.reading.pdf import picture_page_size

        with self._decoding(), _standard_error_caught() as complaints:
            self._image.seek(number - 1)
            x_dpi, y_dpi = (float(dpi) for dpi in self._image.info.get("dpi", (0, 0)))
            if self._image.getexif().get(_ORIENTATION, 1) in (5, 6, 7, 8):
                x_dpi, y_dpi = y_dpi, x_dpi
            image = _opaque(ImageOps.exif_transpose(self._image))
        # A fax has half as many rows to the inch as columns.
        tallness = x_dpi / y_dpi if x_dpi > 0 and y_dpi > 0 and 0.3 < x_dpi / y_dpi < 3 else 1.0
        width, height = image.width, image.height * tallness
        # Cameras and screenshots state 72 or 96 dpi whatever they show.
        step = 72 / x_dpi if 100 <= x_dpi <= 2400 else min(0.75, math.sqrt(_A4_POINTS / (width * height)))
        shrink = min(1.0, math.sqrt(_MOST_PIXELS / (width * height)))
        size = max(1, round(width * shrink)), max(1, round(height * shrink))
        if size != image.size:
            image = image.resize(size, Image.Resampling.BICUBIC, reducing_gap=2)
        step /= shrink
        raster = Raster(image.tobytes(), *size, len(image.mode), (step, 0.0, 0.0, step, 0.0, 0.0))
        shown_size = picture_page_size(self._path, number) or (size[0] * step, size[1] * step)
        return Frame(raster, shown_size, is_damaged=b"Decode" in complaints)


@contextmanager
def _standard_error_caught() -> Iterator[bytearray]:
    """libtiff decodes a damaged fax into wrong rows, and says so only there."""
    written = bytearray()
    with tempfile.TemporaryFile() as sink:
        kept = os.dup(2)
        os.dup2(sink.fileno(), 2)
        try:
            yield written
        finally:
            os.dup2(kept, 2)
            os.close(kept)
            sink.seek(0)
            written += sink.read(100_000)


def _opaque(image: Image.Image) -> Image.Image:
    """The picture in 8-bit grey or RGB, on white where it is transparent."""
    if image.mode.startswith(("I", "F")):
        deep = image.convert("F")
        brightest = float(deep.getextrema()[1])  # type: ignore[arg-type]
        return deep.point(lambda value: value * (255 / (brightest or 1))).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")
