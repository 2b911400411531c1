"""Times a whole process, and watches the memory of it and all its children."""

import contextlib
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def cells(self) -> list[str]:
        return [f"{self.seconds:.{2 if self.seconds < 1 else 1}f}", f"{self.megabytes:,.0f}"]


def python(*arguments: object, within: Path | None = None) -> Cost:
    command, peak, start = [sys.executable, *map(str, arguments)], 0, time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=within) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error, subprocess.TimeoutExpired):
                family = [watched, *watched.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
                process.wait(0.1)
    if process.returncode:
        sys.exit(f"failed: {command}")
    return Cost(time.perf_counter() - start, peak / 1e6)
