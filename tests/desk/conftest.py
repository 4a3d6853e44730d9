import pytest

from tests.desk.running import LAPTOP, RunningDesk, chromium
from tests.evidence.browser import CHROMIUM


@pytest.fixture(scope="module")
def shared_desk(tmp_path_factory):
    with RunningDesk(tmp_path_factory.mktemp("desk")) as running:
        yield running


@pytest.fixture
def desk(shared_desk):
    """Emptied after each test."""
    yield shared_desk
    for home in list((shared_desk.data / "submissions").iterdir()):
        shared_desk.client.post(f"reviews/{home.name}/remove")


# No wider than a module: Playwright keeps an event loop running, which the flows' tests must not meet.
@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A script error, or anything that the content security policy has to block, fails the test."""
    context = browser.new_context(viewport=LAPTOP)
    context.set_default_timeout(60_000)
    complaints = []
    context.on("weberror", lambda error: complaints.append(error.error))
    context.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
    yield context.new_page()
    context.close()
    assert not complaints
