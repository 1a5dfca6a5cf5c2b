"""Opens a written page in Chromium."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def opened(path, width):
    """The page must load with no request, error or dialog, and fit the width."""
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("google-chrome")
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        page, trouble = browser.new_page(viewport={"width": width, "height": 900}), []
        for event in ("pageerror", "dialog", "console", "request"):
            page.on(event, trouble.append)
        page.goto(path.as_uri())
        assert len(trouble) == 1, "anything but the request for the page itself"
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        yield page
