import shutil

from tests.documents import html_text, pdf_pages
from tests.evidence.bundles import contents
from tests.programs import in_a_process
from tests.projects import END, FEW_SCENARIOS, random_prices

ASCII_ONLY = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_no_folder_zone_locale_seed_or_number_of_jobs_moves_a_byte(project, tmp_path):
    capital = f"date,total_capital,rwa\n{END},1e6,9e6"
    given = {"prices": random_prices(275), "capital": capital, "var": "", "more": FEW_SCENARIOS}
    project.write(name="Əmanət Банк", **given)
    copy = shutil.copytree(project.folder, tmp_path / "a copy" / "deeper")
    first = in_a_process(
        *("build", project.config, "--out", tmp_path / "a", "--jobs", 1),
        **{"TZ": "Asia/Baku", "PYTHONHASHSEED": "1", "SOURCE_DATE_EPOCH": "5", **ASCII_ONLY},
    )
    second = in_a_process(
        *("build", ".", "--out", tmp_path / "b", "--jobs", 2),
        **{"cwd": copy, "TZ": "America/Lima", "PYTHONHASHSEED": "2", "LC_ALL": "C.UTF-8"},
    )
    assert (first.returncode, second.returncode) == (0, 0), first.stderr + second.stderr
    one, other = contents(tmp_path / "a"), contents(tmp_path / "b")
    assert {"audit-en.pdf", "board-en.html", "results.xlsx"} < one.keys() == other.keys()
    assert [name for name in one if one[name] != other[name]] == []
    assert "Əmanət Банк" in html_text(one["supervisory-en.html"].decode())
    assert "Əmanət Банк" in pdf_pages(one["supervisory-en.pdf"])[0]
