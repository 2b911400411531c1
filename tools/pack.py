"""Packs the environment of environment.yml into dist/, for a machine with no network.

It needs micromamba, mamba or conda, and only Python's own library. Run it on the same kind of
system as the one that the pack is for.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WINDOWS = sys.platform == "win32"


def main() -> None:
    manager = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
    if not manager:
        sys.exit("Packing needs micromamba, mamba or conda: see docs/installing.md.")
    name = f"reporter-{platform.system()}-{platform.machine()}".lower()
    pack = ROOT / "dist" / f"{name}.{'zip' if WINDOWS else 'tar.gz'}"
    pack.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch, "reporter")
        _run(manager, "env", "create", "--yes", "--quiet", "-p", prefix, "-f", "environment.yml")
        packer = prefix / ("Scripts/conda-pack.exe" if WINDOWS else "bin/conda-pack")
        _run(packer, "--quiet", "--force", "--n-threads", "-1", "-p", prefix, "-o", pack)
    print(f"Written: {pack}")


def _run(*command: str | Path) -> None:
    # With the user's own packages in sight, pip would leave those out of the pack.
    environment = os.environ | {"PYTHONNOUSERSITE": "1", "PYTHONPATH": ""}
    if status := subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
        sys.exit(f"Packing failed: {Path(command[0]).name} ended with status {status}.")


if __name__ == "__main__":
    main()
