"""TIFF, PNG and JPEG files as pages."""

import math
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageOps

from extractors.page import UnreadableError
from extractors.reading import limits
from extractors.reading.drawn import Raster
from extractors.reading.intake import Kind

_DECODING_ERRORS = (OSError, ValueError, SyntaxError, EOFError, LookupError, TypeError, OverflowError, struct.error)
_MOST_PIXELS = 24_000_000
_ORIENTATION = 0x0112
_A4_POINTS = 595 * 842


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

    def raster(self, number: int) -> tuple[Raster, tuple[float, float]]:
        """A page with square pixels, on paper of a likely size; and the size at which a PDF viewer opens it."""
        from extractors.reading.pdf import picture_page_size

        with self._decoding():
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
        return raster, picture_page_size(self._path, number) or (size[0] * step, size[1] * step)


def _opaque(image: Image.Image) -> Image.Image:
    """The picture in 8-bit grey or RGB, on white where it is transparent."""
    if image.mode.startswith(("I", "F")):
        deep = image.convert("F")
        brightest = float(deep.getextrema()[1])  # type: ignore[arg-type]
        return deep.point(lambda value: value * (255 / (brightest or 1))).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")
