"""Remakes docs/desk.png from the bundled tanker: `python -m docs.desk_picture`. Needs Chromium."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from tests.desk.running import RunningDesk, chromium, wait_for_pictures
from tests.end_to_end.support import MISMATCH
from tests.evidence.browser import CHROMIUM


def main():
    if not CHROMIUM:
        sys.exit("Chromium is not installed.")
    with tempfile.TemporaryDirectory() as data, RunningDesk(data, MISMATCH) as desk, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 600}, device_scale_factor=1.5)
        page.goto(desk.address)
        page.locator(".number-on-page").first.wait_for()
        wait_for_pictures(page)
        picture = ImageOps.expand(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), 2, "grey")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(Path(__file__).with_name("desk.png"), optimize=True)


if __name__ == "__main__":
    main()
