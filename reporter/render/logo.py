"""The bank's logo, rewritten in the plain terms that a PDF can hold."""

import base64
import io
import re
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import tinycss2
from PIL import Image
from tinycss2.color5 import parse_color

from reporter.render.embed import data_url

_PAINTS = ("fill", "stroke", "stop-color", "color")
_NOT_COLOURS = re.compile(r"|none|inherit|context-(fill|stroke)|url\(.*", re.I | re.S)
_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\((?<!var\()[^()]*\))*))?\)")
_DEFINITION = re.compile(r"(--[\w-]+)\s*:\s*([^;}]+)")
_DEEPEST_VARIABLE = 5
_LONGEST_VALUE = 200  # so that variables made of variables cannot swell without end
# Between linear light in the two spaces (CSS Color 4, section 10).
_P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0982]])


@dataclass(frozen=True)
class PrintedLogo:
    """`lost_font`: its lettering asks for a font that the file does not hold."""

    url: str
    lost_font: bool = False


class UnprintableLogo(ValueError):
    """The logo would print in other colours than a browser shows."""


def for_print(url: str) -> PrintedLogo:
    """From the data: URL that the results hold."""
    if url.startswith("data:image/svg"):
        return _plain_svg(base64.b64decode(url.partition(",")[2]))
    return PrintedLogo(_plain_raster(url))


def _plain_raster(url: str) -> str:
    try:
        with Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))) as picture:
            return _eight_bit(picture) if picture.mode.startswith("I") else url
    except (OSError, ValueError, Image.DecompressionBombError):
        raise UnprintableLogo("a picture in it is damaged") from None


def _eight_bit(picture: Image.Image) -> str:
    """Of 16-bit grey, which Pillow's own conversion would clip to white."""
    levels = np.asarray(picture)
    opacity = np.where(levels == picture.info.get("transparency", -1), 0, 255)
    stream = io.BytesIO()
    Image.fromarray(np.dstack([levels >> 8, opacity]).astype(np.uint8)).save(stream, "PNG")
    return data_url(stream.getvalue(), "image/png")


def _plain_svg(data: bytes) -> PrintedLogo:
    root = ElementTree.fromstring(data)
    sheets = root.findall(".//{*}style")
    lost_font = False
    for sheet in sheets:
        rules = tinycss2.parse_stylesheet(sheet.text or "", skip_comments=True)
        lost_font |= any(map(_asks_for_font, rules))
        sheet.text = tinycss2.serialize(filter(_applies_in_print, rules))

    styles = [sheet.text or "" for sheet in sheets] + [
        node.get("style", "") for node in root.iter()
    ]
    variables: dict[str, set[str]] = {}
    for name, value in _DEFINITION.findall(";".join(styles)):
        variables.setdefault(name, set()).add(value.strip())
    for sheet in sheets:
        sheet.text = _plain_css(sheet.text or "", variables)
    for node in root.iter():
        for name, value in node.items():
            if value.startswith("data:image/png;base64,"):
                node.set(name, _plain_raster(value))
            elif name in _PAINTS:
                node.set(name, _plain_paint(_resolved(value, variables)))
            else:
                node.set(name, (_plain_css if name == "style" else _resolved)(value, variables))
    has_text = root.find(".//{*}text") is not None
    return PrintedLogo(
        data_url(ElementTree.tostring(root), "image/svg+xml"), lost_font and has_text
    )


def _asks_for_font(rule: tinycss2.ast.Node) -> bool:
    names_font = rule.type == "at-rule" and rule.lower_at_keyword in ("font-face", "import")
    return names_font and not _applies_in_print(rule)


def _applies_in_print(rule: tinycss2.ast.Node) -> bool:
    """Plain rules and embedded fonts do; a dark mode, or a font on the web, does not."""
    if rule.type != "at-rule":
        return bool(rule.type == "qualified-rule")
    sources = re.findall(r"""(?:url|local)\(["']?(.{5})""", rule.serialize())
    return rule.lower_at_keyword == "font-face" and set(sources) == {"data:"}


def _plain_css(css: str, variables: dict[str, set[str]]) -> str:
    paint = rf"((?<![\w-])(?:{'|'.join(_PAINTS)})\s*:)([^;{{}}!]*)(?=[;}}!]|$)"
    return re.sub(paint, lambda found: found[1] + _plain_paint(found[2]), _resolved(css, variables))


def _resolved(text: str, variables: dict[str, set[str]]) -> str:
    """With each `var()` replaced by its value, the innermost first."""

    def value(found: re.Match[str]) -> str:
        values = variables.get(found[1]) or {found[2].strip() if found[2] else ""}
        if len(values) > 1 or not 0 < len(max(values)) <= _LONGEST_VALUE:
            raise UnprintableLogo(f"its variable {found[1]} has no single value")
        return max(values)

    for _ in range(_DEEPEST_VARIABLE):
        text = _VARIABLE.sub(value, text)
    return text


def _plain_paint(paint: str) -> str:
    """WeasyPrint would print a colour that it does not know in black."""
    paint = re.sub(r"icc-color\(.*\)", "", paint).strip()
    if _NOT_COLOURS.fullmatch(paint):
        return paint
    colour = parse_color(paint)
    if colour == "currentcolor":
        return "currentColor"
    if colour and colour.space == "display-p3":
        red, green, blue = _srgb(np.array([level or 0 for level in colour.coordinates]))
        return f"rgba({red}, {green}, {blue}, {colour.alpha})"
    if getattr(colour, "space", "") not in ("srgb", "hsl", "hwb", "lab", "lch", "oklab", "oklch"):
        raise UnprintableLogo(f"its colour {paint[:40]} cannot be printed")
    return paint


def _srgb(p3: np.ndarray) -> list[int]:
    """The nearest colour, from 0 to 255. Both spaces have the same gamma curve."""
    p3 = p3.clip(0, 1)
    linear = np.where(p3 <= 0.04045, p3 / 12.92, ((p3 + 0.055) / 1.055) ** 2.4)
    light = (_P3_TO_SRGB @ linear).clip(0, 1)
    levels = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return [round(255 * level) for level in levels]
