"""The app on loopback, and Chromium to drive it. The browser tests use these too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

# Milliseconds. Every wait is on a condition, so this matters only on a very slow machine.
PATIENCE = 180_000

_ROOT = Path(__file__).resolve().parents[1]
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # WebGL in software, for the three-dimensional plots.
    "--enable-unsafe-swiftshader",
)

expect.set_options(timeout=PATIENCE)


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


@contextmanager
def serve(**environment: str) -> Iterator[Server]:
    """A cold server: it listens, but has run no script yet."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}"]
    command += ["--server.address=127.0.0.1", "--server.headless=true"]
    command += ["--browser.gatherUsageStats=false"]
    process = subprocess.Popen(
        command, cwd=_ROOT, env=os.environ | environment, stdout=subprocess.DEVNULL
    )
    try:
        _await_port(port, process)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def _await_port(port: int, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + PATIENCE / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("127.0.0.1", port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("The server did not start.")


@contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on PATH, or else Playwright's own."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def visit(browser: Browser, url: str, **options: Any) -> Page:
    """A new visitor, with a browser profile of their own."""
    page = browser.new_page(**{"viewport": {"width": 1280, "height": 900}} | options)
    page.set_default_timeout(PATIENCE)
    page.goto(url)
    page.get_by_role("heading", level=1).wait_for()
    settle(page)
    return page


def settle(page: Page) -> None:
    """Wait until the script has run to its end and nothing on the page is stale."""
    page.wait_for_function(
        """() => document.querySelector('[data-test-script-state="notRunning"]')
            && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""
    )


def upload(page: Page, path: Path, label: str = "Your table of measurements") -> None:
    zone = page.get_by_test_id("stFileUploader").filter(has_text=label)
    zone.locator("input[type=file]").set_input_files(path)


def button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name).filter(visible=True)


def download(page: Page, label: str, folder: Path) -> Path:
    """Fetch one of the files of a result's Save tab."""
    page.get_by_role("tab", name="Save").click()
    with page.expect_download() as event:
        page.get_by_test_id("stDownloadButton").get_by_text(label, exact=True).click()
    path = folder / event.value.suggested_filename
    event.value.save_as(path)
    return path


def go_to(page: Page, title: str) -> None:
    """Open one of the five pages from the menu."""
    page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).click()
    if title != "Home":
        page.get_by_role("heading", name=title, level=1).wait_for()
    settle(page)


def verdict(page: Page) -> Locator:
    words = re.compile(r"Clear\.|Ambiguous\.|No law\.")
    return page.get_by_test_id("stAlert").filter(has_text=words)
