"""The short way, in Chromium. The first test meets a cold server."""

import csv

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from benchmarks.browser import button, download, go_to, settle, upload, verdict
from core.examples import find_example

NAMES = ("<b>x</b>", "=1+1", "$a_b$", "[x](y)", "lambda", "E")
FORMULAS_FIT = """() => [...document.querySelectorAll(".katex-html > span > span")].every((part) =>
    part.getBoundingClientRect().right
    <= Math.min(part.closest(".katex-display, p").getBoundingClientRect().right + 1, innerWidth))"""


def open_offline(browser, path):
    """The page, and what it tried to fetch or complained of."""
    page, troubles = browser.new_page(offline=True), []
    page.on("request", lambda request: request.url.startswith("file:") or troubles.append(request))
    page.on("pageerror", lambda error: troubles.append(error))
    page.goto(path.as_uri())
    return page, troubles


def type_into_second_row(page, column, text):
    """The grid is a canvas, with a hidden table that tells which cell is selected."""

    def await_selection(place):
        cell = page.get_by_test_id(f"glide-cell-{place}-1")
        expect(cell).to_have_attribute("aria-selected", "true")

    settle(page)
    page.get_by_test_id("stDataFrame").hover()
    expect(page.get_by_role("button", name="Fullscreen")).to_be_visible()
    page.get_by_test_id("stDataFrame").click(position={"x": 130, "y": 86})
    await_selection(1)
    for place in range(2, column + 1):
        page.keyboard.press("ArrowRight")
        await_selection(place)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill(text)
    page.locator(".gdg-input").press("Enter")
    page.locator(".gdg-input").wait_for(state="detached")


def test_an_upload_and_one_click_reach_the_reynolds_number(arrive, browser, shared, tmp_path):
    page = arrive()
    upload(page, shared / "data/pipe_friction.csv")
    button(page, "Find the law").click()
    expect(verdict(page)).to_contain_text("Cf depends on Re, and not on L.")
    expect(page.get_by_text("Reynolds number").first).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    expect(page.locator(".js-plotly-plot").last).to_contain_text("outliers")
    sentence = verdict(page).inner_text()

    report, troubles = open_offline(browser, download(page, "Report", tmp_path))
    expect(report.locator(".verdict")).to_contain_text("Cf depends on Re, and not on L.")
    expect(report.locator(".plot .scatterlayer .point").first).to_be_visible()
    expect(report.locator("math mfrac").first).to_be_visible()
    expect(report.get_by_text("dimlearn discover pipe_friction.csv")).to_be_visible()
    assert not troubles
    report.close()

    later = arrive()
    upload(later, download(page, "Whole analysis", tmp_path))
    expect(verdict(later)).to_have_text(sentence, use_inner_text=True)
    go_to(later, "Optimization")
    later.get_by_role("tab", name="Members").click()
    expect(later.get_by_text("members agree.")).to_be_visible()


def test_two_browsers_at_once_each_get_their_own_answer(arrive):
    pages = {"sphere-drag": arrive(), "resonance": arrive()}
    for name, page in pages.items():
        upload(page, find_example(name).path)
        expect(button(page, "Find the law")).to_be_enabled()
    for page in pages.values():
        button(page, "Find the law").click()
    expect(verdict(pages["sphere-drag"])).to_contain_text("depends on Re.")
    expect(verdict(pages["resonance"])).to_contain_text("ω")
    assert "resonance" not in pages["sphere-drag"].inner_text("body")
    assert "sphere-drag" not in pages["resonance"].inner_text("body")


def test_edits_of_the_units_and_of_the_matrix_are_read_and_outdate_the_result(arrive):
    page = arrive()
    upload(page, find_example("sphere-drag").path)
    button(page, "Find the law").click()
    page.get_by_role("tab", name="Table").click()
    expect(page.get_by_test_id("glide-cell-3-1")).to_have_text("mm")
    type_into_second_row(page, 3, "in")
    expect(page.get_by_text("The earlier result was discarded").first).to_be_visible()
    expect(page.get_by_test_id("glide-cell-3-1")).to_have_text("in")

    settle(page)
    for row in (0, 2, 3, 2):  # Each before the server has answered the last.
        page.get_by_test_id("stDataFrame").click(position={"x": 32, "y": 51 + 32 * row}, delay=90)
    for row, role in enumerate(("not used", "input", "input", "not used")):
        expect(page.get_by_test_id(f"glide-cell-2-{row}")).to_have_text(role)
    page.get_by_test_id("stDataFrame").click(position={"x": 32, "y": 51})
    expect(page.get_by_test_id("glide-cell-2-0")).to_have_text("input")

    go_to(page, "Preprocessing")
    page.get_by_role("tab", name="Dimension matrix").click()
    expect(page.get_by_test_id("glide-cell-0-1")).to_have_text("Length")
    type_into_second_row(page, 2, "1/2")
    page.get_by_role("link", name="Next: Dimensional analysis").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Dimensional analysis")
    go_to(page, "Home")
    expect(page.get_by_test_id("glide-cell-3-1")).to_have_text("0.0254 m^(1/2)")


def test_long_formulas_fit_a_phone(arrive, tmp_path):
    table = pd.read_csv(find_example("sphere-drag").path)
    table.columns = [f"The measured value of {header}" for header in table.columns]
    table.to_csv(tmp_path / "long.csv", index=False)
    page = arrive()
    upload(page, tmp_path / "long.csv")
    button(page, "Find the law").click()
    expect(page.locator(".katex-display .mfrac").first).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    assert not set("`\\") & set("".join(page.locator(".js-plotly-plot").all_text_contents()))
    for width in (375, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function(FORMULAS_FIT)


def test_names_that_look_like_markup_stay_names(arrive, browser, tmp_path):
    x = np.random.default_rng(0).uniform(1, 4, (120, 5))
    group = x[:, 0] * x[:, 1] / (x[:, 2] * x[:, 3])
    table = pd.DataFrame(np.column_stack([x[:, 1:], 1 + np.log1p(group), x[:, 0]]))
    table = table[[5, 0, 1, 2, 3, 4]].set_axis(NAMES, axis=1)
    units = pd.DataFrame({"variable": NAMES, "unit": ["m", "s", "m", "s", "kg", "1"]})
    table.set_axis([f"{n} [{u}]" for n, u in units.to_numpy()], axis=1).to_csv(
        tmp_path / "<i>odd.csv", index=False
    )
    page = arrive()
    upload(page, tmp_path / "<i>odd.csv")
    button(page, "Find the law").click()
    for name in NAMES[:4]:
        expect(verdict(page)).to_contain_text(name)
        expect(page.locator(".js-plotly-plot").last.locator(".xtitle")).to_contain_text(name)
    assert not page.locator("b, i, a[href='y'], .katex-error").count()
    assert not verdict(page).locator("a, code").count()

    with open(download(page, "Table with groups", tmp_path), encoding="utf-8-sig") as file:
        header = next(csv.reader(file))
    assert header[:2] == ["<b>x</b> [m]", "'=1+1 [s]"]
    report, troubles = open_offline(browser, download(page, "Report", tmp_path))
    for name in NAMES[:4]:
        expect(report.locator(".verdict")).to_contain_text(name)
        expect(report.locator("math[display=block]").first).to_contain_text(name)
        expect(report.locator(".plot").nth(1).locator(".xtitle")).to_contain_text(name)
    assert not report.locator("b, i, a[href='y']").count()
    assert not troubles
    report.close()


def test_propellers_from_the_upload_to_their_law(arrive, shared):
    page = arrive()
    upload(page, shared / "data/propellers.csv")
    button(page, "Drop the rows where V is zero").click()
    expect(button(page, "Drop the rows where V is zero")).to_have_count(0)
    settle(page)
    page.get_by_text("Constants, derived columns and more").click()
    for constant in ("rho = 1.2 kg/m3", "mu = 1.8e-5 Pa s"):
        field = page.get_by_label("A constant that is not in the table", exact=True)
        field.fill(constant)
        field.press("Enter")
        expect(button(page, constant)).to_be_visible()
        settle(page)
    expect(page.get_by_text("The rows come in 17 series, by propeller.")).to_be_visible()
    button(page, "Find the law").click()
    expect(verdict(page)).to_contain_text("N on a new propeller", timeout=120_000)
    for symbol in ("J", "P/D"):
        expect(verdict(page)).to_contain_text(symbol)


def test_missing_constants_are_named_and_can_be_given(arrive):
    page = arrive()
    upload(page, find_example("one-liquid").path)
    button(page, "Find the law").click()
    expect(verdict(page)).to_contain_text("kinematic viscosity or diffusivity", timeout=60_000)
    settle(page)
    page.get_by_text("Give the missing constants").click()
    for label, value in (("nu [m^2/s]", "18 cSt"), ("rho [kg/m^3]", "1100")):
        page.get_by_label(label).fill(value)
        page.get_by_label(label).press("Enter")
        settle(page)
    button(page, "Find the law with them").click()
    expect(verdict(page)).to_contain_text("depends on Re.", timeout=60_000)
