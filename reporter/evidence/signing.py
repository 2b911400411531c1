"""Signs a bundle with the bank's key, and checks that against a certificate. No network is used.

Each PDF gets a PAdES signature. The manifest, and so every other file, gets a detached one.
"""

import asyncio
import datetime as dt
import io
import logging
import os
import warnings
from collections.abc import Coroutine, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from reporter.errors import BuildError, Fault, InputError
from reporter.evidence.manifest import MANIFEST, SIGNATURE, Manifest, Seal, sha256
from reporter.evidence.stored import Bundled, Problem
from reporter.load import size_limits
from reporter.load.files import read_file

if TYPE_CHECKING:
    from asn1crypto.x509 import Certificate
    from pyhanko.sign.signers import SimpleSigner

PASSWORD = "REPORTER_KEY_PASSWORD"
_T = TypeVar("_T")


def read_key(path: Path) -> "SimpleSigner":
    """Before the long work, so that a wrong password costs no time."""
    with _library():
        from pyhanko.sign.signers import SimpleSigner

        data, password = _read(path), os.environ.get(PASSWORD, "")
        try:
            key: SimpleSigner = SimpleSigner.load_pkcs12_data(
                data, [], passphrase=password.encode("utf-8", "surrogateescape") or None
            )
            own: Certificate = key.signing_cert
            start, end = own.not_valid_before, own.not_valid_after
        except (ValueError, TypeError, AttributeError):
            cause = (
                "this is no PKCS#12 file with a key and its certificate, or the password is wrong."
            )
            remedy = f"Put the password in the environment variable {PASSWORD}."
            raise InputError(Fault("bad_key", cause, remedy, str(path))) from None
    if not start <= dt.datetime.now(dt.UTC) <= end:
        cause = f"its certificate holds only from {start:%Y-%m-%d} to {end:%Y-%m-%d}."
        raise InputError(Fault("bad_key", cause, "Sign with a current one.", str(path)))
    if not _can_sign(key):
        cause = "this key cannot make a signature that its certificate confirms."
        raise InputError(Fault("bad_key", cause, "Sign with an RSA or ECDSA key.", str(path)))
    return key


def _can_sign(key: "SimpleSigner") -> bool:
    with _library(), suppress(Exception):  # each kind of key fails in its own way
        trial = {MANIFEST: b"trial", SIGNATURE: _detached_signature(b"trial", key)}
        status = _status(trial, MANIFEST, [])
        return bool(status.intact and status.valid)
    return False


def sign_bundle(contents: Mapping[str, bytes], key: "SimpleSigner") -> dict[str, bytes]:
    """A sector's banks are signed first, since its manifest lists their files."""
    files, signer = dict(contents), cast("Certificate", key.signing_cert)
    manifests = [path for path in files if path.endswith(MANIFEST) and "inputs/" not in path]
    with _library():
        for place in sorted(manifests, key=len, reverse=True):
            folder, unsigned = place.removesuffix(MANIFEST), files.pop(place)
            manifest = Manifest.model_validate_json(unsigned)
            for path in _reports(manifest):
                files[folder + path] = _signed_pdf(files[folder + path], key)
            inside = sorted(path for path in files if path.startswith(folder))
            changes = {
                "files": {path.removeprefix(folder): sha256(files[path]) for path in inside},
                "signed": Seal(
                    certificate=sha256(signer.dump()), unsigned_manifest=sha256(unsigned)
                ),
            }
            text = manifest.model_copy(update=changes).to_json()
            files |= {folder + SIGNATURE: _detached_signature(text, key), place: text}
    return files


def read_certificates(path: Path) -> list["Certificate"]:
    with _library():
        from pyhanko.keys import load_certs_from_pemder_data

        try:
            certificates = list(load_certs_from_pemder_data(_read(path)))
            if [one.subject.human_friendly for one in certificates]:
                return certificates
        except (ValueError, TypeError):
            pass
    remedy = "Name the signer's certificate, or its issuer's, as PEM or DER."
    raise InputError(Fault("bad_certificate", "this is no certificate.", remedy, str(path)))


def check_signatures(
    files: Mapping[str, bytes], manifest: Manifest, trusted: list["Certificate"]
) -> tuple[list[Problem], str | None]:
    """What is wrong, and who signed the manifest if that signature holds."""
    if SIGNATURE not in files:
        return [Problem("signature", MANIFEST, "it is not signed")], None
    problems, signer = [], None
    pdfs = [path for path in manifest.files if path.endswith(".pdf") and "inputs/" not in path]
    with _library():
        for path in (MANIFEST, *filter(files.__contains__, pdfs)):
            try:
                status = _status(files, path, trusted)
            except Exception:  # a damaged signature can fail the parser in any way
                problems.append(Problem("signature", path, "it has no signature that can be read"))
                continue
            whole = path == MANIFEST or status.coverage.name == "ENTIRE_FILE"
            if not (status.intact and status.valid and whole):
                problems.append(Problem("signature", path, "it was changed after it was signed"))
            elif not status.trusted:
                detail = "the certificate given does not vouch for its signer"
                problems.append(Problem("signature", path, detail))
            elif path == MANIFEST:
                signer = status.signing_cert.subject.human_friendly
    return problems, signer


def signature_damage(bundle: Bundled) -> list[Problem]:
    """No manifest can list its own signature. This holds the two together, whoever signed."""
    seal = bundle.manifest.signed
    if not (seal and SIGNATURE in bundle.files and find_spec("pyhanko")):
        return []
    with _library(), suppress(Exception):  # a damaged signature can fail the parser in any way
        status = _status(bundle.files, MANIFEST, [])
        if (
            status.intact
            and status.valid
            and sha256(status.signing_cert.dump()) == seal.certificate
        ):
            return []
    return [Problem("signature", SIGNATURE, "it is damaged, or is not of this manifest")]


def _reports(manifest: Manifest) -> list[str]:
    return [path for path in manifest.files if path.endswith(".pdf") and "/" not in path]


def _detached_signature(data: bytes, key: "SimpleSigner") -> bytes:
    signature: bytes = _awaited(key.async_sign_general_data(data, "sha256", detached=True)).dump()
    return signature


def _signed_pdf(pdf: bytes, key: "SimpleSigner") -> bytes:
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import PdfSignatureMetadata, async_sign_pdf, fields

    terms = PdfSignatureMetadata("Signature", "sha256", subfilter=fields.SigSeedSubFilter.PADES)
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    signed: bytes = _awaited(async_sign_pdf(writer, terms, key)).getvalue()
    return signed


def _status(files: Mapping[str, bytes], path: str, trusted: list["Certificate"]) -> Any:
    """As of the time that the signature states, so that it outlasts its certificate."""
    from asn1crypto import cms
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import validation
    from pyhanko.sign.validation.generic_cms import extract_self_reported_ts
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    def terms(moment: Any) -> dict[str, Any]:
        context = ValidationContext(trust_roots=trusted, moment=moment, allow_fetching=False)
        uses = KeyUsageConstraints(key_usage=None)
        return {"signer_validation_context": context, "key_usage_settings": uses}

    if path == MANIFEST:
        signed = cms.ContentInfo.load(files[SIGNATURE])["content"]
        given = terms(extract_self_reported_ts(signed["signer_infos"][0]))
        return _awaited(validation.async_validate_detached_cms(files[path], signed, **given))
    signature = PdfFileReader(io.BytesIO(files[path])).embedded_signatures[-1]
    given = terms(signature.self_reported_timestamp)
    return _awaited(validation.async_validate_pdf_signature(signature, **given))


def _awaited(work: Coroutine[Any, Any, _T]) -> _T:
    """In a thread of its own, since this one may be running an event loop, as Jupyter's is."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


def _read(path: Path) -> bytes:
    return read_file(path, str(path), size_limits.SETTINGS_BYTES).data


@contextmanager
def _library() -> Iterator[None]:
    """pyHanko logs a traceback for each signature that it rejects."""
    try:
        import pyhanko  # noqa: F401
    except ImportError:
        raise BuildError(
            'Signatures need an extra. In the product\'s folder, run: pip install ".[sign]"'
        ) from None
    logger = logging.getLogger("pyhanko")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        # It also imports ciphers that are deprecated, which is no news to a bank.
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)
