"""Compares a document with its approved copy. `make approve` writes the copies anew."""

import difflib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageChops, ImageFilter

from tests.projects import ROOT

APPROVED = Path(__file__).parent / "approved"
DIFFERENCES = ROOT / "outputs" / "golden-differences"
ADVICE = "Look at the new report. If it is right, run `make approve`."
# Blurred, so that another version of the text shaper passes and a moved line does not.
_BLUR, _GREY_LEVELS, _SHARE_OF_PIXELS = 1, 24, 0.001


class Golden:
    def __init__(self, approving):
        self.approving = approving

    def text(self, name, text):
        path = APPROVED / name
        if self.approving:
            path.write_bytes(text.encode())
        before = path.read_text("utf-8").splitlines()
        if diff := list(
            difflib.unified_diff(before, text.splitlines(), "approved", "now", n=1, lineterm="")
        ):
            pytest.fail("\n".join([f"{name} differs. {ADVICE}", *diff[:120]]), pytrace=False)

    def picture(self, name, picture):
        path = APPROVED / name
        if self.approving:
            picture.save(path, optimize=True)
        with Image.open(path) as approved:
            blurred = (one.filter(ImageFilter.GaussianBlur(_BLUR)) for one in (approved, picture))
            difference = ImageChops.difference(*blurred)
            share = (np.asarray(difference) > _GREY_LEVELS).mean()
            if share > _SHARE_OF_PIXELS or approved.size != picture.size:
                DIFFERENCES.mkdir(parents=True, exist_ok=True)
                panels = [
                    approved,
                    picture.resize(approved.size),
                    ImageChops.invert(difference).resize(approved.size),
                ]
                Image.fromarray(np.hstack(panels)).save(DIFFERENCES / name)
                pytest.fail(
                    f"{share:.1%} of {name} differs: see {DIFFERENCES / name}. {ADVICE}",
                    pytrace=False,
                )
