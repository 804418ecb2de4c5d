"""What a public host needs, in Chromium. Its server runs one job at a time."""

import re

from playwright.sync_api import expect

from benchmarks.browser import button, download, go_to, settle, upload, verdict
from core.examples import find_example
from core.saving.analysis import File, Setup, pack
from core.settings import Settings

DRAG = find_example("sphere-drag").path
NO_STORAGE = """for (const name of ["sessionStorage", "localStorage"])
    Object.defineProperty(window, name, { get() { throw new DOMException("", "SecurityError"); } })
"""


def test_groups_from_a_typed_list_and_a_table_to_fill_in(arrive):
    page = arrive()
    go_to(page, "Dimensional analysis")
    field = page.get_by_role("textbox", name="Your variables")
    field.fill("U = m/s\nd = mm\nrho = kg/m3\nmu = Pa s")
    field.blur()
    expect(page.get_by_text("Reynolds number").first).to_be_visible()
    settle(page)
    for name, text in (("U", "1 to 5"), ("d", "1 to 9"), ("rho", "998"), ("mu", "0.001")):
        page.get_by_role("textbox", name=re.compile(f"^{name} ")).fill(text)
        page.keyboard.press("Enter")
        settle(page)
    page.reload()
    with page.expect_download() as event:
        page.get_by_text("The table to fill in", exact=True).click()
    assert len(event.value.path().read_text().splitlines()) == 31


def test_a_reload_keeps_the_result_and_a_copied_link_does_not(arrive, server, tmp_path):
    page = arrive()
    upload(page, DRAG)
    button(page, "Find the law").click()
    expect(verdict(page)).to_contain_text("depends on Re.")
    page.reload()
    page.get_by_role("heading", level=1).wait_for()
    page.reload()  # Before the first has had time to bring the work back.
    expect(verdict(page)).to_contain_text("depends on Re.")
    settle(page)

    with page.expect_popup() as opened:  # It gets a copy of the storage, as a duplicate does.
        page.evaluate("window.open(location.href)")
    twin = opened.value
    expect(verdict(twin)).to_contain_text("depends on Re.")
    button(twin, "Put it away").click()
    button(twin, "Put the table away").click()
    expect(twin.get_by_text("Find the law in your measurements")).to_be_visible()
    twin.close()
    page.reload()
    expect(verdict(page)).to_contain_text("depends on Re.")

    other = arrive(page.url.removeprefix(f"{server.url}/"))
    other.reload()
    expect(other.get_by_text("Find the law in your measurements")).to_be_visible()
    settle(other)
    assert "sphere-drag" not in other.inner_text("body") and page.url.rstrip("/") == server.url

    other.add_init_script(NO_STORAGE)
    other.reload()
    upload(other, download(page, "Whole analysis", tmp_path))
    other.get_by_role("tab", name="Save").click()
    expect(other.get_by_text("a reload loses your work")).to_be_visible()


def test_a_cancelled_heavy_job_frees_the_queue(arrive, tmp_path):
    heavy = Settings(members=100, layers=8, width=96, epochs=100_000, batch=1)
    saved = tmp_path / "heavy.dimlearn"
    saved.write_bytes(pack(Setup(File("a.csv", DRAG.read_bytes()), settings=heavy)))
    first, second = arrive(), arrive()
    upload(first, saved)
    button(first, "Find the law").click()
    expect(first.get_by_text("Training 100 members")).to_be_visible()
    first.reload()
    expect(first.get_by_text("Training 100 members")).to_be_visible()
    upload(second, DRAG)
    button(second, "Find the law").click()
    expect(second.get_by_text("number 1 in the queue")).to_be_visible()
    button(first, "Cancel").click()
    expect(verdict(second)).to_contain_text("depends on Re.")
    expect(first.get_by_text("Cancelled.")).to_be_visible()


def test_a_line_is_named_in_the_view_of_the_file(arrive, tmp_path):
    names, units = zip(
        *(each[:-1].split(" [") for each in DRAG.read_text().split("\n")[0].split(",")), strict=True
    )
    lines = [",".join(units), "Rig 2", ",".join(names), *DRAG.read_text().splitlines()[1:]]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    page = arrive()
    upload(page, tmp_path / "a.csv")
    page.get_by_label("Unit line", exact=True).fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_text("may hold the units")).to_have_count(0)
    settle(page)
    expect(button(page, "Find the law")).to_be_enabled()
    expect(page.get_by_label("Unit line", exact=True)).to_have_value("1")
