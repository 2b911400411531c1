import io
import socket
import urllib.request
from urllib.parse import urlsplit

import pytest

import reporter
from reporter.load import size_limits
from tests.app.pages import TOKEN, Visitor, served
from tests.evidence.bundles import contents, forge
from tests.projects import random_prices, snapshot


@pytest.fixture
def visitor(tmp_path):
    return Visitor(tmp_path / "bank").start()


def test_nothing_answers_without_the_token(visitor):
    paths = [rule.rule.partition("<")[0] for rule in visitor.app.url_map.iter_rules()]
    for prefix in ("", "/wrong", f"/{TOKEN}x", "/é"):
        for method in ("GET", "POST"):
            assert {
                visitor.client.open(prefix + path, method=method).status_code for path in paths
            } == {403}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "bank.example"},
        {"Host": "localhost.bank.example"},
        {"Origin": "http://bank.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(visitor, headers):
    before, bank = visitor.settings, {"name": "X", "currency": "EUR", "rulebook": "basel"}
    assert visitor.client.post(f"/{TOKEN}/bank", data=bank, headers=headers).status_code == 403
    assert visitor.settings == before


def test_it_listens_on_loopback_with_a_new_token_and_may_be_killed(tmp_path):
    with served(tmp_path) as (first, process):
        bank = b"name=Kept&currency=EUR&rulebook=basel"
        urllib.request.urlopen(first + "bank", bank).close()
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", urlsplit(first).port), 5)
        process.kill()
    with served(tmp_path) as (second, _), urllib.request.urlopen(second) as reply:
        assert b"<h1>Kept</h1>" in reply.read()
    assert urlsplit(first).hostname == "127.0.0.1"
    assert len({urlsplit(first).path, urlsplit(second).path}) == 2


@pytest.mark.parametrize(
    "name", ["../../x.csv", "..\\..\\x.csv", "/x.csv", "..", "nul.csv", "report.toml"]
)
def test_an_uploads_name_leads_nowhere(visitor, tmp_path, name):
    before = visitor.settings
    visitor.post("files", files=[(io.BytesIO(b"hello"), name)])
    (new,) = (path for path in contents(tmp_path) if b"hello" in (tmp_path / path).read_bytes())
    assert (new.rpartition("/")[0], visitor.settings) == ("bank/inbox", before)


def test_no_path_leads_outside(visitor, tmp_path):
    (secret := tmp_path / "secret.csv").write_text(snapshot(USD=77777))
    (visitor.folder / "positions").symlink_to(tmp_path)
    (visitor.folder / "report.toml").write_text(visitor.settings + 'positions = "positions"\n')
    for path in (
        "inbox?name=../secret.csv",
        "source/positions/0",
        "static/..%2fapp.css",
        "document/secret.csv?bundle=../..",
        "bundle?name=..",
    ):
        reply = visitor.get(path)
        assert (reply.status_code in (400, 404), "77777" in reply.text) == (True, False)
    visitor.post("set-aside", name="positions/secret.csv")
    visitor.drop(secret__csv=snapshot(USD=1))
    assert (secret.read_text(), sorted(one.name for one in tmp_path.iterdir())) == (
        snapshot(USD=77777),
        ["bank", "secret.csv"],
    )


def test_an_upload_has_the_readers_limit(visitor, monkeypatch):
    monkeypatch.setattr(size_limits, "FILE_BYTES", 100)
    assert "ver the limit of 100 bytes" in visitor.drop(big__csv="x" * 101)
    assert not list(visitor.folder.rglob("big.csv"))


def test_a_file_that_is_replaced_is_kept(visitor):
    visitor.drop(book__csv=snapshot(USD=1))
    assert "The old file is kept" in visitor.drop(book__csv=snapshot(USD=2))
    texts = [path.read_text() for path in sorted(visitor.folder.rglob("book.csv"))]
    assert texts == [snapshot(USD=2), snapshot(USD=1)]


def test_users_text_stays_text(visitor):
    words = "<script>{{7*7}}</script>"
    visitor.post("bank", name=words + '"\n[x]', currency="AZN", rulebook="basel")
    visitor.drop(book__csv=f"date,type,instrument,amount,<i>\n2025-12-31,{words},USD,1,<i>")
    for path in ("", "bank", "source/positions/0"):
        text = visitor.get(path).text
        assert ("&lt;script&gt;{{7*7}}" in text, "<script>" in text, "<i>&" in text) == (
            True,
            False,
            False,
        )


def test_a_stored_report_cannot_act_on_the_app(project):
    project.write(prices=random_prices(260), var="methods = []")
    path = reporter.build(project.config, out=project.folder / "outputs/b", formats=["json"]).path
    forge(path, {"board-en.html": b"<script>fetch('../../build')</script>", "a.svg": b"<svg/>"})
    visitor = Visitor(project.folder)
    policy = visitor.get("document/board-en.html?bundle=b").headers["Content-Security-Policy"]
    assert "sandbox allow-scripts;" in policy
    assert "script-src 'sha256-" in policy
    assert "default-src 'none'; form-action 'none'" in policy
    assert visitor.get("document/a.svg?bundle=b").headers["Content-Disposition"] == "attachment"
