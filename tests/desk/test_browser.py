"""The desk as a reviewer works it, in the system's Chromium."""

import http.server
import io
import json
import threading
import zipfile
from pathlib import Path

import docx
import pymupdf
import pytest
from playwright.sync_api import expect

from fixtures.graphs import ship
from fixtures.graphs.files import write_file
from fixtures.graphs.styles import STYLES
from fixtures.walkthrough_files import FOLDER
from tests.desk import files
from tests.desk.files import audited
from tests.desk.running import RunningDesk, drop, drop_from_disk, wait_for_pictures
from tests.end_to_end.support import MISMATCH, PASSING, run_process

MARKUP = "<img src=x onerror=alert(1)>"


def opened(page, desk, contents):
    page.goto(desk.root)
    drop(page, contents)
    expect(page.locator("#verdict")).to_be_visible()
    return page.url.partition("#")[0].rpartition("/")[2]


def save(page, why):
    dialog = page.locator("dialog[open]")
    dialog.locator("[name=why]").fill(why)
    dialog.locator("[name=who]").fill("Desk 4")
    dialog.locator(".primary").click()


def click_figure(page, printed):
    page.locator(f".number-on-page[aria-label^='{printed},']").first.click()


def text_under_the_highlight(page, content):
    """What the PDF itself has at the place on the screen that is highlighted."""
    mark = page.locator(".mark.current")
    expect(mark).to_be_in_viewport()
    number, *shares = mark.evaluate("""mark => {
        const [box, paper] = [mark, mark.parentElement].map(each => each.getBoundingClientRect());
        const [x, y] = [at => (at - paper.left) / paper.width, at => (at - paper.top) / paper.height];
        return [mark.closest(".sheet").page, x(box.left), y(box.top), x(box.right), y(box.bottom)];
    }""")
    sheet = pymupdf.open(stream=content)[number - 1]
    box = pymupdf.Rect(shares) * pymupdf.Matrix(sheet.rect.width, sheet.rect.height)
    words = [(pymupdf.Rect(word[:4]), word[4]) for word in sheet.get_text("words")]
    return number, " ".join(text for place, text in words if (place.tl + place.br) / 2 in box)


def download(page, title):
    with page.expect_download() as started:
        page.get_by_role("link", name=title, exact=True).click()
    return Path(started.value.path())


def test_from_dropped_to_signed_through_a_kill(page, tmp_path):
    file = tmp_path / "ship.pdf"
    file.write_bytes(files.without_a_known_label())
    with RunningDesk(tmp_path / "data") as desk:
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        opened(page, desk, {file.name: file.read_bytes()})
        expect(page.locator("#verdict")).to_have_text("Review")
        expect(page.locator(".chosen")).to_contain_text("Deadweight: Needed value missing")
        expect(page.locator(".chosen [data-act=accept]")).to_have_count(0)

        click_figure(page, "82000")
        expect(page.get_by_label("What it is")).to_have_value("dwt")
        save(page, "Printed as burthen.")
        expect(page.locator("#margin")).to_contain_text(f"{files.attained():.4f}")

        page.get_by_role("button", name="Accept…").click()
        save(page, "The model test report is on file.")
        expect(page.locator("#verdict")).to_have_text("Pass")
        page.get_by_role("button", name="Add a comment…").click()
        save(page, "Please call the deadweight by its name.")
        expect(page.locator("#findings")).to_contain_text("Please call the deadweight")
        assert all(url.startswith(desk.root) for url in requested)
        desk.process.kill()

    with RunningDesk(tmp_path / "data") as desk:
        page.goto(desk.root)
        page.get_by_role("link", name="Graph Trader").click()
        expect(page.locator("#verdict")).to_have_text("Pass")
        page.get_by_role("tab", name="Changes").click()
        expect(page.locator("#record .change")).to_have_count(3)
        page.get_by_role("tab", name="Finish").click()
        page.get_by_role("button", name="Sign off as").click()
        save(page, "")
        expect(page.locator("#signed")).to_contain_text("Signed off by Desk 4")
        titles = ("Comment letter", "Marked-up PDF", "Report", "Corrections file", "JSON")
        letter, marked, report, corrections, saved = (download(page, title) for title in titles)

    replay = run_process("check", file, "--corrections", corrections, "--json")
    assert replay.returncode == 0
    assert json.loads(replay.stdout) | {"file": file.name} == json.loads(saved.read_bytes())
    assert json.loads(replay.stdout)["computed"]["attained"]["value"] == pytest.approx(files.attained())
    assert "Printed as burthen. (Picked on page 1.)" in report.read_text(encoding="utf-8")
    sheet = pymupdf.open(stream=marked.read_bytes())[0]
    assert any("Printed as burthen." in note.info["content"] for note in sheet.annots())
    lines = [paragraph.text for paragraph in docx.Document(io.BytesIO(letter.read_bytes())).paragraphs]
    assert "Please call the deadweight by its name." in lines
    assert lines[-1] == "Desk 4"


def test_by_keyboard_both_places_show_and_an_error_closes_only_as_a_misreading(page, desk):
    content = MISMATCH.read_bytes()
    opened(page, desk, {MISMATCH.name: content})
    wait_for_pictures(page)
    assert page.locator(".chosen .exhibit img").evaluate_all("all => all.map(each => each.naturalWidth > 0)") == [1, 1]
    assert text_under_the_highlight(page, content) == (2, "13.72")
    page.keyboard.press("n")
    assert text_under_the_highlight(page, content) == (3, "12.30")

    page.keyboard.press("a")
    expect(page.locator("dialog[open]")).to_have_count(0)
    page.keyboard.press("e")
    for text, key in (("12.30", "Tab"), ("", "Tab"), ("", "Tab"), ("Of a sister ship.", "Tab"), ("Desk 4", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(page.locator("#closes")).to_contain_text("V_ref is 13.72 kn on page 2")
    expect(page.locator("#verdict")).to_have_text("Fail")
    page.keyboard.type(" \n")
    expect(page.locator("#verdict")).to_have_text("Pass")
    expect(page.locator("#record")).to_contain_text("Misreading corrected.")

    page.keyboard.type("u\n")
    expect(page.locator("#verdict")).to_have_text("Fail")
    expect(page.locator("#record .undone")).to_contain_text("Undone by Desk 4")
    page.keyboard.press("2")
    page.keyboard.press("j")
    assert text_under_the_highlight(page, content) == (3, "4,656")
    expect(page.locator(".sheet[aria-label='Page 3'] .number-on-page").first).to_be_attached()
    for key in ("f", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#value-title")).to_have_text("What is this figure?")
    page.keyboard.press("Escape")
    expect(page.locator(".number-on-page:focus")).to_have_count(1)


def test_the_walkthrough_holds_step_by_step(page, desk):
    folder = FOLDER / "submission"
    own, booklet = ((folder / name).read_bytes() for name in ("technical-file.pdf", "stability-booklet.pdf"))
    page.goto(desk.root)
    drop_from_disk(page, folder)
    expect(page.locator("#summary")).to_contain_text("1 error, 3 items for review")
    assert text_under_the_highlight(page, own) == (1, "82,150")
    page.locator(".chosen .exhibit", has_text="stability booklet").first.click()
    assert text_under_the_highlight(page, booklet) == (1, "80,000")
    click_figure(page, "80,000")
    expect(page.get_by_label("What it is")).to_have_value("certified_dwt")
    page.keyboard.press("Escape")

    page.locator("#findings .finding", has_text="power limit that we did not find").click()
    page.get_by_role("button", name="Pick MCR").click()
    click_figure(page, "6,000")
    save(page, "Swedish for the limited power.")
    expect(page.locator("#margin")).to_contain_text("2.7983 is 19.65% below")
    page.locator("#findings .finding", has_text="cannot be checked").click()
    page.get_by_role("button", name="Accept…").click()
    save(page, "The model test report is on file.")
    expect(page.locator("#summary")).to_contain_text("1 error, 3 notes")

    drop_from_disk(page, FOLDER / "technical-file-rev-b.pdf")
    expect(page.locator("#unanswered")).to_contain_text("1 earlier finding could not be rechecked")
    expect(page.locator("#closed")).not_to_contain_text("differs")
    page.get_by_role("button", name="Check again with them").click()
    expect(page.locator("#closed")).to_contain_text("Deadweight: Supporting document differs")
    expect(page.locator("#remaining")).to_contain_text("cannot be checked")
    page.get_by_role("tab", name="Findings").click()
    page.get_by_role("button", name="Accept…").click()
    save(page, "As before.")
    expect(page.locator("#verdict")).to_have_text("Pass")
    expect(page.locator("#unanswered")).to_have_count(0)


def test_the_traced_curve_is_drawn_on_the_graph(page, desk, tmp_path):
    style = next(each for each in STYLES.values() if each.medium == "vector")
    opened(page, desk, {"graph.pdf": write_file(tmp_path / "graph.pdf", style, ship.CLAIMS["ballast"]).read_bytes()})
    expect(page.locator(".sheet[aria-label='Page 2'] polyline.traced")).to_be_in_viewport()
    expect(page.locator(".chosen .key")).to_contain_text(f"read off it: {ship.speed('summer'):.2f}")


def test_an_audit_is_worked_down_worst_first(page, tmp_path):
    (archive := tmp_path / "archive").mkdir()
    (archive / "a.pdf").write_bytes(PASSING.read_bytes())
    (archive / "b.pdf").write_bytes(files.technical_file())
    with zipfile.ZipFile(archive / "c.zip", "w") as packed:
        packed.write(MISMATCH, "inner/ship.pdf")
    audited(tmp_path)
    with RunningDesk(tmp_path / "data", tmp_path / "out") as desk:
        page.goto(desk.address)
        expect(page.locator("tbody td:first-child")).to_have_text(["Fail", "Review", "Pass"])
        page.get_by_role("button", name="Open the worst").click()
        expect(page.locator("#verdict")).to_have_text("Fail")
        page.keyboard.press("s")
        save(page, "")
        page.get_by_role("button", name="Next file").click()
        expect(page.locator("#verdict")).to_have_text("Review")
        page.get_by_role("link", name="Audit").click()
        expect(page.locator("tbody tr").first).to_contain_text("Signed off by Desk 4")
        page.get_by_role("button", name="Open the worst").click()
        expect(page.locator("#verdict")).to_have_text("Review")

        (archive / "a.pdf").write_bytes(files.certificate())
        page.goto(desk.address)
        page.locator("tbody button").last.click()
        expect(page.get_by_role("alert")).to_contain_text("has changed since the audit")


def test_a_second_tab_is_told_and_keeps_what_was_typed(page, desk):
    review = opened(page, desk, {"ship.pdf": files.technical_file()})
    page.keyboard.press("m")
    other = page.context.new_page()
    other.goto(page.url)
    other.get_by_role("button", name="Accept…").click()
    save(other, "On file.")
    expect(other.locator("#verdict")).to_have_text("Pass")

    save(page, "A comment.")
    expect(page.locator("dialog[open] .problem")).to_contain_text("changed in another tab")
    expect(page.locator("#verdict")).to_have_text("Pass")
    assert desk.state(review)["revision"] == 1
    page.locator("dialog[open] .primary").click()
    expect(page.locator("#findings")).to_contain_text("A comment.")


def test_a_long_file_holds_only_the_pages_in_view(page, desk):
    with pymupdf.open(stream=files.technical_file()) as document:
        for _ in range(298):
            document.new_page().insert_text(
                (60, 80), "General arrangement and other drawings of the ship, for reference"
            )
        content = document.tobytes()
    asked = set()
    page.on("request", lambda request: "?width=" in request.url and asked.add(request.url))
    opened(page, desk, {"long.pdf": content})
    for number in (150, 300):
        page.get_by_label("Page", exact=True).fill(str(number))
        page.keyboard.press("Enter")
        expect(page.locator(f".sheet[aria-label='Page {number}'] img")).to_be_in_viewport()
    assert page.locator(".sheet").count() == 300
    assert page.locator(".paper img").count() <= 4
    assert len(asked) <= 15


def test_a_documents_text_and_name_stay_text(page, desk):
    name = f"{MARKUP}'\"{{{{7*7}}}}.pdf"
    page.on("dialog", lambda dialog: pytest.fail(dialog.message))
    opened(page, desk, {name: files.technical_file(("Deadweight: 82000 t", f"Deadweight: 82000 t {MARKUP}"))})
    click_figure(page, "82000")
    expect(page.locator("#value .context")).to_contain_text("<img src=x")
    save(page, MARKUP)
    expect(page.locator("#record")).to_contain_text(MARKUP)
    expect(page.locator("#heading")).to_contain_text(f"{MARKUP}'")
    assert page.locator("img[src=x]").count() == 0
    page.goto(desk.root)
    expect(page.locator("tbody")).to_contain_text("{{7*7}}")
    assert page.locator("img").count() == 0


def test_bad_files_get_their_message_and_a_locked_one_opens(page, desk, tmp_path):
    opened(page, desk, {"cut.pdf": b"%PDF-1.7\n1 0 obj"})
    expect(page.locator("#verdict")).to_have_text("Unreadable")
    expect(page.locator("#findings")).to_contain_text("truncated")

    page.goto(desk.root)
    with (tmp_path / "huge.pdf").open("wb") as stream:
        stream.truncate(501_000_000)
    page.locator("input[type=file]").set_input_files(tmp_path / "huge.pdf")
    expect(page.locator("#toast")).to_contain_text("500 MB at most")

    opened(page, desk, {"locked.pdf": files.technical_file(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="kelson")})
    for password, outcome in (("keel", "The password is wrong"), ("kelson", "cannot be checked")):
        page.get_by_label("Password").fill(password)
        page.keyboard.press("Enter")
        expect(page.locator("#panel")).to_contain_text(outcome)
    wait_for_pictures(page)
    assert page.locator(".paper img").first.evaluate("picture => picture.naturalWidth") > 0
    assert not any(b"kelson" in file.read_bytes() for file in desk.data.rglob("*") if file.is_file())


def test_the_browser_is_refused_without_the_token_and_from_another_origin(page, desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    assert page.goto(f"{desk.origin}/reviews/{review}").status == 403
    assert page.goto(desk.root.replace("127.0.0.1", "desk.test")).status == 403

    class Elsewhere(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<form method=post action="{desk.root}reviews/{review}/remove"><button>Go'.encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Elsewhere) as elsewhere:
        threading.Thread(target=elsewhere.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{elsewhere.server_port}/")
        page.get_by_role("button").click()
        expect(page.locator("body")).to_contain_text("only from its own pages")
        elsewhere.shutdown()
    assert desk.state(review)["verdict"] == "review"
