import pytest

from benchmarks.browser import chromium, serve, visit
from ui.jobs import UNEXPECTED


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def server():
    """Cold for the first test of each module. With one worker, a second job has to queue."""
    with serve(DIMLEARN_WORKERS="1") as running:
        yield running


@pytest.fixture
def arrive(browser, server):
    """Brings a new visitor to a path. None of them may be left looking at a failure."""
    pages = []

    def new_visitor(path="", **options):
        pages.append(visit(browser, f"{server.url}/{path}", **options))
        return pages[-1]

    yield new_visitor
    present = [page for page in pages if not page.is_closed()]
    failures = [
        page.get_by_test_id("stException").count() + page.get_by_text(UNEXPECTED).count()
        for page in present
    ]
    for page in present:
        page.close()
    assert not any(failures)
