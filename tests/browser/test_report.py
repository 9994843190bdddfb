"""Test the HTML report of ``geomatch verify`` in a real browser, Chromium."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

from docs.generate import whole_verification
from proofs_checks.context import Context, Profile
from proofs_checks.judge import lost
from verify.audit.html import render

HOSTILE = "</p><script>document.title = 'taken'</script> a < b && c $x$"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def verification():
    return whole_verification(Context(Profile.QUICK, seed=0))


@pytest.fixture(scope="module")
def report(verification, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_text(render(verification), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def browser(report):
    chromium = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    assert chromium, "no Chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser, report):
    """Open the report, and fail the test if the page logs to the console or fetches anything."""
    page, problems = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on(
        "request", lambda request: request.is_navigation_request() or problems.append(request.url)
    )
    page.goto(report.as_uri())
    yield page
    page.close()
    assert problems == []


def test_the_first_screen_answers_the_three_questions(page, report):
    assert report.stat().st_size < 3 * 10**6
    for text in ("Theorem 3", "Lemma 18", "Every statement in this run has a verdict"):
        expect(page.locator("#answers").get_by_text(text).first).to_be_in_viewport()


def test_every_link_has_its_target(page):
    targets = set(page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))"))
    ids = page.eval_on_selector_all("[id]", "all => all.map(element => '#' + element.id)")
    assert len(targets) > 100
    assert targets <= set(ids)
    assert len(ids) == len(set(ids))


def test_the_filter(page, verification):
    shown = page.locator(".claim:visible")
    page.select_option("[name=verdict]", "refuted")
    expect(shown).to_have_count(verification.verdicts["refuted"])
    page.select_option("[name=section]", "Appendix C: The solutions")
    assert shown.evaluate_all("all => all.map(claim => claim.id)") == [
        "claim-total-length",
        "claim-length-derivative",
        "claim-mass-bounds",
    ]


def test_the_graph_leads_to_a_claim_that_the_filter_hides(page):
    page.select_option("[name=verdict]", "refuted")
    page.locator('.graph a[data-id="add-vertex"]').first.click()
    expect(page.locator("#claim-add-vertex h3")).to_be_in_viewport()


def test_figures_and_formulas_are_drawn(page):
    widths = page.eval_on_selector_all("img", "all => all.map(image => image.naturalWidth)")
    assert len(widths) == 9
    assert min(widths) > 0
    assert "\\" not in "".join(page.locator("math").all_text_contents())


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_text_stays_text(page, verification, tmp_path):
    claim = replace(verification.results[1][0], title=HOSTILE, assumptions=[HOSTILE])
    path = tmp_path / "failed.html"
    path.write_text(
        render(replace(verification, results=[(claim, lost(claim, HOSTILE))])), encoding="utf-8"
    )
    page.goto(path.as_uri())
    assert page.title().startswith("Verification")
    assert page.locator(".claim").inner_text().count(HOSTILE) == 3
    expect(page.locator("header").get_by_text("a failure of the checker")).to_be_in_viewport()
