"""The HTML reports, in a real Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe

import reporter
from reporter.render.languages import formats_in
from tests.documents import pdf_pages, render_page
from tests.evidence.bundles import TWO_BANKS
from tests.projects import Project

_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def sector(tmp_path_factory):
    style = "[style]\ndraft = true\nconfidential = true\ncolour = '#00533b'"
    project = Project(tmp_path_factory.mktemp("sector"))
    return reporter.compute(project.write(positions=TWO_BANKS, more=style).config)


@pytest.mark.parametrize(
    ("report", "language"),
    [
        ("supervisory", "en"),
        ("supervisory", "uk"),
        ("board", "az"),
        ("audit", "en"),
        ("sector", "uk"),
    ],
)
def test_a_report_in_the_browser(browser, demo, sector, tmp_path, report, language):
    path = tmp_path / "report.html"
    path.write_bytes(
        render_page(report, sector if report == "sector" else demo.results, language).encode()
    )
    context = browser.new_context(viewport={"width": 1280, "height": 800}, offline=True)
    page, requests, errors = context.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.goto(path.as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")

    links = page.locator("nav li a").all()
    assert len(links) > 5
    for link in links:
        link.click()
        assert -1 <= page.locator(link.get_attribute("href")).bounding_box()["y"] < 800
        assert 0 <= page.locator("nav h2").bounding_box()["y"] < 800, "the contents stay in view"

    printed = pdf_pages(page.pdf(prefer_css_page_size=True))
    assert 4 <= len(printed) <= 36
    assert all(len(text) > 60 for text in printed), "an empty page"

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(_OVERFLOW) == 0
    faults = Axe().run(page).response["violations"]
    grave = [one for one in faults if one["impact"] in ("serious", "critical")]
    assert [(one["id"], one["nodes"][0]["html"][:200]) for one in grave] == []
    context.close()


@pytest.mark.parametrize("language", ["en", "uk"])
def test_tables_sort_and_filter_and_charts_tell_their_values(browser, demo, tmp_path, language):
    path, results = tmp_path / "report.html", demo.results
    path.write_bytes(render_page("supervisory", results, language).encode())
    page, formats = browser.new_page(), formats_in(language)
    page.goto(path.as_uri())

    figures = page.locator("#t-var tbody td:nth-child(2)")
    amounts = [results.risk(one.method).var / 1000 for one in results.methods]
    for order in (sorted(amounts), sorted(amounts, reverse=True), amounts):
        page.locator("#t-var thead button").nth(1).click()
        assert figures.all_text_contents() == [formats.number(one, 1) for one in order]
    page.locator("#t-var input").fill("garch")
    assert page.locator("#t-var tbody tr:visible").count() == 1

    chart, test = page.locator("#c-backtest img").first, results.backtest()
    chart.press("ArrowLeft")
    day, *lines = page.locator(".tip").inner_text().split("\n")
    told = float(lines[0].rpartition(" ")[2].replace("−", "-").replace(",", "."))
    assert (day, told) == (str(test.daily.date[-1]), pytest.approx(test.daily.pnl[-1] / 1000, 1e-4))
    page.locator("#c-methods img").hover()
    assert page.locator(".tip div").count() == 2

    still = browser.new_context(java_script_enabled=False).new_page()
    still.goto(path.as_uri())
    assert still.locator("main button, main input").count() == 0
    assert set(still.locator("main td").all_text_contents()) <= set(
        page.locator("main td").all_text_contents()
    )
