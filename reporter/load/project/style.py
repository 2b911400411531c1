"""Reads the bank's logo and its own templates. Nothing here runs a template."""

import base64
import io
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree

from reporter.config.style import StyleSettings
from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.files import File, Files
from reporter.load.log import Log
from reporter.results.style import Style


@dataclass(frozen=True)
class HouseStyle:
    """`templates` are their texts, by path."""

    style: Style | None = None
    templates: dict[str, str] = field(default_factory=dict)


def read_style(settings: StyleSettings, files: Files, log: Log) -> HouseStyle:
    if settings == StyleSettings():
        return HouseStyle()
    logo, templates = None, {}
    with log.gathering():
        logo = _picture(files.one(settings.logo, size_limits.LOGO_BYTES)) if settings.logo else None
    with log.gathering():
        templates = read_templates(settings.templates, files) if settings.templates else {}
    found = {
        "logo": logo,
        "templates": list(templates),
        "confidential": settings.confidential or None,
    }
    return HouseStyle(Style.model_validate(settings.model_dump() | found), templates)


def read_templates(folder: str, files: Files) -> dict[str, str]:
    """Every file of the folder, so that one with a wrong name is not passed over."""
    return {file.name: _text(file) for file in files.matching(folder)}


def _text(file: File) -> str:
    try:
        return file.data.decode("utf-8-sig")
    except UnicodeDecodeError:
        cause = "the template is not in UTF-8."
        raise InputError(Fault("encoding", cause, "Save it as UTF-8.", file.name)) from None


def _picture(file: File) -> str:
    if re.search(rb"<!ENTITY|<(?:\w+:)?(?:image|use)\b[^>]*href=[\"'](?!#|data:)", file.data):
        cause = "this SVG has entities, or a link to another file."
        raise InputError(Fault("bad_logo", cause, "Save the logo as a PNG.", file.name))
    if not (kind := _kind_of(file.data)):
        cause = "this is no sound PNG, JPEG or SVG picture in RGB or grey."
        raise InputError(Fault("bad_logo", cause, "Save the logo as a PNG.", file.name))
    return f"data:image/{kind};base64,{base64.b64encode(file.data).decode()}"


def _kind_of(data: bytes) -> str | None:
    """By its content. Printers' CMYK is refused, since it would break PDF/A."""
    from PIL import Image

    if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        try:
            sound = ElementTree.fromstring(data).tag.endswith("}svg")
        except (ElementTree.ParseError, ValueError, LookupError):
            return None
        return "svg+xml" if sound else None
    try:
        with Image.open(io.BytesIO(data), formats=["PNG", "JPEG"]) as picture:
            if picture.mode == "CMYK" or picture.width * picture.height > size_limits.LOGO_PIXELS:
                return None
            # Loading would not tell: WeasyPrint sets Pillow to accept pictures that are cut off.
            picture.verify()
            return "png" if picture.format == "PNG" else "jpeg" if b"\xff\xd9" in data else None
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return None
