import asyncio
import json
import shutil
from contextlib import closing

import pypdfium2
import pytest
from cryptography.hazmat.primitives.asymmetric import ed448, ed25519, rsa

import reporter
from tests.documents import pdf_pages
from tests.evidence.bundles import PASSWORD, TWO_BANKS, build, command, contents, forge, make_key
from tests.programs import assert_pdfa
from tests.projects import Project, random_prices


@pytest.fixture(scope="module", autouse=True)
def _password():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REPORTER_KEY_PASSWORD", PASSWORD)
        yield


@pytest.fixture(scope="module")
def signed(tmp_path_factory, _password):
    """A sector's bundle with every report, its key, and its certificate."""
    folder = tmp_path_factory.mktemp("signed")
    key, certificate = make_key(folder)
    project = Project(folder / "project").write(positions=TWO_BANKS, prices=random_prices(255))
    return build(project, formats=["pdf"], sign=key).path, key, certificate


def test_every_report_is_pdfa_signed_or_not(demo, signed, tmp_path):
    papers = reporter.replicate(out=tmp_path / "papers", formats=["pdf"])
    paths = [path for one in (demo.path, signed[0], papers.path) for path in one.rglob("*.pdf")]
    assert len(paths) == 3 + 7 + 1
    assert_pdfa(paths)


def test_each_pdf_carries_its_results_and_their_fingerprint(demo, signed):
    for path in (*demo.path.glob("*.pdf"), *signed[0].rglob("*.pdf")):
        results = path.with_name("results.json").read_bytes()
        with closing(pypdfium2.PdfDocument(path)) as pdf:
            attached = pdf.get_attachment(0)
            assert (attached.get_name(), bytes(attached.get_data())) == ("results.json", results)
        fingerprint = json.loads(results)["evidence"]["fingerprint"][:16]
        assert all(fingerprint in page for page in pdf_pages(path.read_bytes()))


def test_signatures_hold_against_the_banks_certificate_and_no_other(signed, tmp_path):
    bundle, _, certificate = signed
    for folder in (bundle, bundle / "banks/alfa"):
        found = reporter.verify(folder, certificate=certificate, recompute=True)
        assert (found.ok, found.signer) == (True, "Common Name: Test Bank")
    assert "not checked: add --certificate" in command("verify", bundle).stdout
    namesake = command("verify", bundle, "--certificate", make_key(tmp_path)[1])
    assert (namesake.exit_code, namesake.stdout.count("does not vouch")) == (1, 8)


@pytest.mark.parametrize("name", ["sector-en.pdf", "banks/alfa/inputs/prices.csv"])
def test_only_the_signature_shows_a_forgery(signed, tmp_path, name):
    copy = shutil.copytree(signed[0], tmp_path / "copy")
    forge(copy, {name: (copy / name).read_bytes() + b"\n%more"})
    assert {one.kind for one in reporter.verify(copy).problems} == {"signature"}
    found = reporter.verify(copy, certificate=signed[2])
    assert {one.path for one in found.problems} == {"manifest.json", name} - {
        "banks/alfa/inputs/prices.csv"
    }
    assert found.signer is None


def test_a_stripped_signature_is_missed(signed, tmp_path):
    copy = shutil.copytree(signed[0], tmp_path / "copy")
    (copy / "manifest.json.p7s").unlink()
    assert not reporter.verify(copy)
    forge(copy, signed=None)
    assert reporter.verify(copy)
    assert not reporter.verify(copy, certificate=signed[2])


def test_no_key_or_password_reaches_the_bundle(signed):
    secrets = PASSWORD.encode(), signed[1].read_bytes()[100:200], signed[1].name.encode()
    assert not any(one in data for data in contents(signed[0]).values() for one in secrets)


@pytest.mark.parametrize("kept", [0, -1])
def test_a_damaged_signature_is_named_and_a_new_build_signs_again(project, tmp_path, kept):
    key, certificate = make_key(tmp_path)
    path = build(project.write(), sign=key).path
    assert reporter.verify(path)
    signature = path / "manifest.json.p7s"
    signature.write_bytes(signature.read_bytes()[:kept])
    assert [one.path for one in reporter.verify(path).problems] == [signature.name]
    assert build(project, sign=key, replace=True).revision
    assert reporter.verify(path, certificate=certificate)


def test_signing_again_changes_nothing(project, tmp_path):
    key, _ = make_key(tmp_path)
    first = contents(build(project.write(), sign=key).path)
    assert build(project, sign=key).unchanged
    assert contents(tmp_path / "out" / "b") == first


@pytest.mark.parametrize(
    ("days", "password", "words"),
    [((-1, 9), "wrong", "REPORTER_KEY_PASSWORD"), ((-9, -1), PASSWORD, "holds only from")],
)
def test_a_bad_key_is_refused_at_once(project, tmp_path, monkeypatch, days, password, words):
    monkeypatch.setenv("REPORTER_KEY_PASSWORD", password)
    key, _ = make_key(tmp_path, days=days)
    result = command("build", project.write().config, "--sign", key, "--out", tmp_path / "b")
    assert (result.exit_code, words in result.stderr, "Reading" in result.stderr) == (
        2,
        True,
        False,
    )


def test_signing_and_verifying_inside_a_running_event_loop(project, tmp_path):
    key, certificate = make_key(tmp_path, key=rsa.generate_private_key(65537, 2048))

    async def as_in_a_notebook():
        path = build(project.write(), formats=["pdf"], reports=["board"], sign=key).path
        return reporter.verify(path), reporter.verify(path, certificate=certificate)

    plain, certified = asyncio.run(as_in_a_notebook())
    assert (plain.problems, certified.problems) == ([], [])
    assert certified.signer == "Common Name: Test Bank"


@pytest.mark.parametrize("kind", [ed25519.Ed25519PrivateKey, ed448.Ed448PrivateKey])
def test_a_key_that_cannot_sign_is_refused_before_the_work(project, tmp_path, kind):
    key, _ = make_key(tmp_path, key=kind.generate())
    result = command("build", project.write().config, "--sign", key, "--out", tmp_path / "b")
    assert (result.exit_code, "RSA or ECDSA" in result.stderr) == (2, True)
    assert "Reading" not in result.stderr
