"""Cuts the fonts in templates/fonts from the Noto variable fonts.

Static instances render twice as fast, and a subset keeps the one-file HTML small.
"""

from importlib.resources import files
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont

FOLDER = Path(__file__).parents[1] / "templates" / "fonts"
# Latin with its extensions, Greek, Cyrillic, punctuation, currency signs, and the minus.
CHARACTERS = (
    "20-7E,A0-17F,18F,192,1A0-1A1,1AF-1B0,218-21B,259,2BB-2BC,2C6-2DD,300-30C,327-328,"
    "384-3CE,400-4FF,1E9E,1EA0-1EF9,2000-2064,2070-2089,20A0-20C0,2116,2122,2212,FFFD"
)
FACES = {
    "serif-regular": ("serif", "NotoSerif", 400),
    "serif-italic": ("serif", "NotoSerif-Italic", 400),
    "sans-regular": ("sans", "NotoSans", 400),
    "sans-bold": ("sans", "NotoSans", 600),
}


def main() -> None:
    for name, (family, source, weight) in FACES.items():
        package = files(f"fontpkg_noto_{family}")
        font = TTFont(package / "files" / f"{source}[wdth,wght].ttf", recalcTimestamp=False)
        options = subset.Options(layout_features=["kern", "mark", "ccmp", "locl", "tnum", "lnum"])
        options.name_IDs, options.notdef_outline, options.hinting = ["*"], True, False
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=subset.parse_unicodes(CHARACTERS))
        subsetter.subset(font)
        font = instantiateVariableFont(font, {"wght": weight, "wdth": 100}, updateFontNames=True)
        # A name of its own, so that no Noto font on the machine is taken for it.
        for record in font["name"].names:
            if record.nameID in (1, 3, 4, 6, 16):
                record.string = record.toUnicode().replace("Noto", "Reporter")
        font.save(FOLDER / f"{name}.ttf")
    (FOLDER / "OFL.txt").write_bytes((files("fontpkg_noto_sans") / "LICENSE").read_bytes())


if __name__ == "__main__":
    main()
