"""Small bundles, and keys to sign them with."""

import datetime as dt
import json

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from typer.testing import CliRunner

import reporter
from reporter.cli.commands import app
from reporter.evidence.manifest import Manifest, sha256
from tests.projects import END

PASSWORD = "Şifrə of the test key"
TWO_BANKS = f"date,bank,type,instrument,amount\n{END},Alfa,fx,USD,1e6\n{END},Бета,fx,EUR,-4e5\n"


def build(project, name="b", formats=("json",), **options):
    out = project.folder.parent / "out" / name
    return reporter.build(project.config, out=out, formats=formats, **options)


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def forge(bundle, files=None, **keys):
    """Alters a bundle, and its manifest to match."""
    manifest = json.loads((bundle / "manifest.json").read_bytes()) | keys
    for name, data in (files or {}).items():
        (bundle / name).write_bytes(data)
        manifest["files"][name] = sha256(data)
    (bundle / "manifest.json").write_bytes(Manifest.model_validate(manifest).to_json())


def make_key(folder, name="Test Bank", days=(-1, 30), key=None):
    """The paths of a PKCS#12 file, and of its self-signed certificate."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), dt.datetime.now(dt.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (now + dt.timedelta(count) for count in days)
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, start, end)
    certificate = builder.sign(key, hashes.SHA256() if hasattr(key, "key_size") else None)
    lock = serialization.BestAvailableEncryption(PASSWORD.encode())
    paths = folder / f"{name}.p12", folder / f"{name}.pem"
    paths[0].write_bytes(pkcs12.serialize_key_and_certificates(b"", key, certificate, None, lock))
    paths[1].write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return paths
