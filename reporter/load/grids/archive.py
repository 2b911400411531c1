"""ZIP files, unpacked in memory and within limits."""

import io
import zipfile
import zlib

from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.files import File


def unpack(file: File) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            size_limits.check(len(members), size_limits.FILES, "packed files", file.name)
            size = sum(member.file_size for member in members)
            size_limits.check(size, size_limits.UNPACKED_BYTES, "unpacked bytes", file.name)
            return {member.filename: _read(archive, member) for member in members}
    # zipfile reports encryption and unknown compression as RuntimeError.
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        cause = "the archive or workbook is damaged, cut off or locked by a password."
        remedy = "Download or save it again, without a password."
        raise InputError(Fault("bad_archive", cause, remedy, file.name)) from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only deflate can be stopped at the declared size, which may be a lie.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
