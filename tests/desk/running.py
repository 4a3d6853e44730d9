"""A desk in a process of its own, and the system's Chromium to work it. The benchmark and the screenshot use both."""

import base64
import contextlib
import re
import subprocess
import sys
import time

import httpx
from playwright.sync_api import expect, sync_playwright

from tests.end_to_end.support import ROOT
from tests.evidence.browser import CHROMIUM

LAPTOP = {"width": 1366, "height": 768}
PATIENCE = 120
_HOSTS = "MAP desk.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
_DROP = """files => {
  const transfer = new DataTransfer();
  for (const [name, data] of files) {
    transfer.items.add(new File([Uint8Array.from(atob(data), letter => letter.charCodeAt(0))], name));
  }
  for (const type of ["dragover", "drop"]) {
    document.body.dispatchEvent(new DragEvent(type, {dataTransfer: transfer, bubbles: true}));
  }
}"""


class RunningDesk:
    def __init__(self, data, *arguments, cwd=ROOT):
        start = f"import sys; sys.path.insert(0, {str(ROOT)!r}); from pipeline.cli import main; main()"
        command = [sys.executable, "-c", start, "desk", *map(str, arguments), "--data", str(data), "--no-browser"]
        self.data = data
        self.process = subprocess.Popen(command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        match = re.match(r"(http://127\.0\.0\.1:(\d+))/[\w-]{32}/", self.address)
        assert match, self.address + self.process.stderr.read()
        self.root, self.origin, self.port = match[0], match[1], int(match[2])
        self.client = httpx.Client(base_url=self.root, trust_env=False, timeout=PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        self.errors = self.process.communicate(timeout=PATIENCE)[1]

    def upload(self, files, **fields):
        """`files` maps names to contents. Gives the submission's id."""
        response = self.client.post("submissions", files=[("files", each) for each in files.items()], data=fields)
        assert response.status_code == 200, response.text
        return response.json()["id"]

    def state(self, review):
        """Once the submission is no longer being read."""
        deadline = time.monotonic() + PATIENCE
        while (state := self.client.get(f"reviews/{review}/state").json()).get("state") in ("waiting", "reading"):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return state

    def change(self, review, kind, **fields):
        proposal = {
            "revision": self.state(review)["revision"],
            "who": "Desk 4",
            "why": "Seen on the page.",
            "kind": kind,
        }
        return self.client.post(f"reviews/{review}/changes", json=proposal | fields)

    def download(self, review, kind):
        self.state(review)
        return self.client.get(f"reviews/{review}/downloads/{kind}")


@contextlib.contextmanager
def chromium():
    """It can reach no host but this one."""
    flags = ["--disable-gpu", "--no-proxy-server", f"--host-resolver-rules={_HOSTS}"]
    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        with contextlib.closing(browser):
            yield browser


def drop(page, files):
    """`files` maps names to contents."""
    page.evaluate(_DROP, [(name, base64.b64encode(content).decode()) for name, content in files.items()])


def drop_from_disk(page, path):
    """As from a file manager, which alone can drop a folder."""
    session, data = page.context.new_cdp_session(page), {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 200, "data": data})


def wait_for_pictures(page):
    shown = "[...document.images].filter(each => each.checkVisibility())"
    expect(page.locator(".paper img").first).to_be_attached()
    while not page.evaluate(f"{shown}.every(each => each.complete)"):
        page.wait_for_timeout(20)
