import os
import shutil

import pytest

from hfsdsl.reports.files import write_report
from tests.support import samples

BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def dairy():
    return samples.dairy()


def _without_browser(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI must run the browser tests")
    pytest.skip(f"{reason}, so the page is not tested in a browser")


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        _without_browser("Chromium is not installed (apt-get install chromium-headless-shell)")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _without_browser("Playwright is not installed (scripts/setup dev)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report offline. The test fails on any console message, dialog or request."""
    contexts, trouble = [], []

    def open_report(plant, schedule, name="plan.html", **options):
        write_report(plant, schedule, tmp_path / name)
        address = (tmp_path / name).as_uri()
        options = {"viewport": {"width": 1400, "height": 900}, "offline": True} | options
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda request: request.url == address or trouble.append(request))
        page.goto(address)
        return page

    yield open_report
    for context in contexts:
        context.close()
    assert not trouble
