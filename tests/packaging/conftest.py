import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture
def get(port):
    """The response of the server on `port` to a GET request."""

    def response(path):
        connection = HTTPConnection("127.0.0.1", port, timeout=10)
        connection.request("GET", path, headers={"Connection": "close"})
        with connection.getresponse() as answer:
            answer.read()
            return answer

    return response


@pytest.fixture
def serve(get, tmp_path):
    """Start a server, and wait until it is healthy. Its output goes to server.log."""

    @contextmanager
    def serving(command, **options):
        log = tmp_path / "server.log"
        with log.open("w") as stream:
            server = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream, **options
            )
        try:
            for _ in range(600):
                assert server.poll() is None, log.read_text()
                try:
                    if get("/_stcore/health").status == 200:
                        break
                except OSError:
                    pass
                time.sleep(0.2)
            else:
                pytest.fail(f"The server never answered:\n{log.read_text()}")
            yield server
        finally:
            server.kill()
            server.wait()

    return serving


@pytest.fixture
def home_page(port):
    """The text of the first screen, once a real browser has drawn it."""

    def text():
        from playwright.sync_api import sync_playwright

        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{port}")
            page.get_by_test_id("stFileUploader").first.wait_for(timeout=120_000)
            assert page.get_by_test_id("stException").count() == 0
            return page.get_by_test_id("stApp").inner_text()

    return text


@pytest.fixture(scope="session")
def clean_environment():
    """Nothing that would lead Python back to the checkout, or configure Streamlit."""
    dropped = ("PYTHON", "STREAMLIT_", "DIMLEARN_")
    return {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
