"""The report's sentences follow the bank's figures."""

import re
from contextlib import closing

import pandas as pd
import pypdfium2
import pytest

import reporter
from reporter.render import embed
from reporter.render.pdf import to_pdf
from tests.documents import (
    assert_well_made,
    html_text,
    render_page,
    report_text,
    without_own_script,
)
from tests.projects import END, FEW_SCENARIOS, finding, random_prices, shared, snapshot


def test_the_demo_says_what_is_real_and_what_is_simulated(demo):
    html = (demo.path / "supervisory-en.html").read_text("utf-8")
    assert_well_made(html)
    text = html_text(html)
    assert "This bank is fictional. These data are simulated: the positions" in text
    assert "European Central Bank" in text
    assert embed.uncovered(html) == demo.warnings == []


def test_only_the_shipped_fonts_are_in_the_pdf(demo):
    with closing(pypdfium2.PdfDocument(demo.path / "supervisory-en.pdf")) as pdf:
        texts = (one for page in pdf for one in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]))
        fonts = {text.get_font().get_base_name().partition("+")[2][:8] for text in texts}
    assert fonts <= {"Reporter", ""}
    assert fonts


def test_a_ukrainian_bank_in_the_crisis_is_told_which_models_failed(project):
    project.write(
        positions=snapshot("2015-03-31", USD=-2e7, EUR=-3e6, RUB=5e7, XAU=800),
        prices=shared("data/series/nbu_uah_per_unit_2010_2022.csv"),
        currency="UAH",
        var="",
        more=FEW_SCENARIOS,
    )
    results = project.compute()
    red = [
        test.method for test in results.backtests if (test.confidence, test.zone) == (0.99, "red")
    ]
    assert red == finding(results, "methods_failed").details["methods"]
    assert red[:2] == ["ewma", "garch"]
    assert all(day.weekday() < 5 for day in results.backtest().daily.date)
    abstract = report_text(results).partition("Keywords")[0]
    assert "are in the red zone: the EWMA method, the GARCH method," in abstract
    assert "In the yellow zone, and so in doubt, are the normal method" in abstract


def test_a_report_says_what_it_left_out(project):
    text = report_text(
        project.write(positions=snapshot(USD=1e6), prices=random_prices(250)).compute()
    )
    assert "Capital adequacy is not assessed" in text
    assert "The model is not backtested" in text
    assert not re.search("green zone|of capital|headroom of", text.replace("shares of capital", ""))


def test_a_bank_in_breach(project):
    pnl = pd.DataFrame({"actual": -1e9}, random_prices().index[-200:-10])
    project.write(
        capital=f"date,total_capital,tier1,rwa\n{END},1e5,5e4,9e6",
        pnl=pnl,
        var='method = "ewma"\nmethods = []',
        more='[capital]\napproach = "internal_model"',
    )
    text = report_text(project.compute())
    assert "Does capital meet the minimum? | No\n" in text
    assert "Did the model pass its backtest? | No: red zone" in text
    assert "Market-risk charge, by the internal model" in text
    assert not re.search("headroom of|No method is in the red", text)


def test_an_empty_book(project):
    text = report_text(project.write(positions=snapshot(AZN=5)).compute())
    assert "hold nothing that counts for market risk" in text
    assert "AZN (in the reporting currency)" in text


def test_users_text_stays_text(project):
    names = ["<script>", "{{7*7}}", "$x^2$", "%(num)s", "a&b"]
    positions = snapshot(**dict.fromkeys(names, 10)).replace(",fx,", ",equity,")
    project.write(name="</title><b>{{7*7}}", positions=positions, prices=random_prices(255, names))
    html = render_page("supervisory", project.compute(), "en")
    assert not re.search("<script|<b>", without_own_script(html))
    assert all(f"| {name} |" in html_text(html) for name in names)
    assert "market risk of </title><b>{{7*7}} as of" in html_text(html)


def test_a_huge_book_stays_inside_the_margins(project):
    names = [f"Share_with_a_very_long_name_and_no_spaces_in_it_{at}" for at in range(40)]
    project.write(
        positions=snapshot(USD=-9e12, **dict.fromkeys(names, 4e12)),
        prices=random_prices(270, ["USD", *names]),
        capital=f"date,total_capital,rwa\n{END},9e13,9e14",
        bank='managed_currencies = "USD"',
        var="methods = []\nconfidence = [0.99, 0.975, 0.95]\nhorizon = [10, 1]",
    )
    html = render_page("supervisory", results := project.compute(), "en")
    assert "28 others" in html
    margin = 20 / 25.4 * 72
    with closing(pypdfium2.PdfDocument(to_pdf(html, results.as_of, b"{}"))) as pdf:
        assert len(pdf) <= 25
        for page in list(pdf)[1:]:
            text = page.get_textpage()
            boxes = [text.get_rect(at) for at in range(text.count_rects())]
            assert min(box[0] for box in boxes) > margin - 1
            assert max(box[2] for box in boxes) < page.get_width() - margin + 1


@pytest.mark.parametrize(
    "html", ['<img src="file:///no/such/picture.png">', "<p>\U0010fffd\u0378</p>"]
)
def test_a_page_with_a_hole_is_not_made(demo, html):
    with pytest.raises(reporter.BuildError):
        to_pdf(html, demo.results.as_of, b"{}")
