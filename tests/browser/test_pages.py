"""The five pages in Chromium. The first test meets a cold server."""

import json
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

import core
from benchmarks.browser import button, download, go_to, settle, upload, verdict
from core.algebra.spans import largest_angle

ROOT = Path(__file__).resolve().parents[2]
PUBLISHED = {"etaP": 2, "Vs": -1, "r0": -3, "alpha": -1, "rho": -2, "cp": -2, "Tl-T0": -2}


def test_a_page_opened_by_its_url_on_a_cold_server_says_what_to_do_first(arrive):
    page = arrive("filtering")
    expect(page.get_by_role("heading", level=1)).to_have_text("Filtering")
    expect(page.get_by_text("This step needs a table")).to_be_visible()
    expect(page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_count(6)
    assert not page.get_by_text("Page not found").count()
    page.get_by_role("link", name="Upload a file or pick an example").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Preprocessing")


def test_the_keyhole_walk_on_defaults_gives_the_numbers_of_the_command_line(
    arrive, shared, tmp_path
):
    table, matrix = shared / "data/keyhole.csv", shared / "data/keyhole.dimensions.csv"
    page = arrive("preprocessing")
    upload(page, table)
    upload(page, matrix, "A dimension matrix")
    for title in ("Dimensional analysis", "Filtering", "Optimization"):
        page.get_by_role("link", name=f"Next: {title}").click()
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        settle(page)
    button(page, "Find the law").click()
    expect(verdict(page)).to_contain_text("Ambiguous")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("fitted curve")
    shown_error = page.get_by_test_id("stMetricValue").first.inner_text()
    law = core.load(download(page, "Law", tmp_path))
    found = law.to_dict()

    (group,) = next(row["groups"] for row in found["candidates"] if len(row["groups"]) == 1)
    exponents = [group["exponents"].get(name, 0) for name in PUBLISHED]
    assert largest_angle([exponents], [list(PUBLISHED.values())]) < 4
    assert found["r2"] >= 0.95
    assert shown_error == law.error.text(found["error"]["series"], law.output.unit)
    command = [sys.executable, "-m", "core", "discover", table, "--dimensions", matrix, "--json"]
    printed = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    for key in ("groups", "r2", "verdict", "formula", "rows_used"):
        assert found[key] == printed[key]


def test_a_long_search_survives_page_changes_holds_up_the_queue_and_can_be_cancelled(arrive):
    first, second = arrive(), arrive()
    for page in (first, second):
        button(page, "Try an example").click()
        button(page, "Drag on a sphere").click()
        expect(button(page, "Find the law")).to_be_enabled()
    go_to(first, "Optimization")
    first.get_by_text("As in the tutorial").click()
    expect(first.get_by_label("Groups", exact=True)).to_be_visible()
    first.get_by_text("More settings").click()
    first.get_by_label("Epochs", exact=True).fill("30000")
    first.get_by_label("Epochs", exact=True).press("Enter")
    settle(first)
    button(first, "Find the law").click()
    expect(first.locator(".js-plotly-plot").last).to_contain_text("Training loss")

    button(second, "Find the law").click()
    expect(second.get_by_text("You are number 1 in the queue")).to_be_visible()
    go_to(first, "Filtering")
    expect(first.get_by_role("progressbar").first).to_be_visible()
    go_to(first, "Optimization")
    button(first, "Cancel").click()
    expect(first.get_by_text("Cancelled. Your data and settings are kept.")).to_be_visible()
    expect(first.get_by_label("Epochs", exact=True)).to_have_value("30000")
    expect(verdict(second)).to_contain_text("depends on Re.")
    assert not verdict(first).count()
