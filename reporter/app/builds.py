"""A build, run as the command itself: the bundle is the command's, and can be cancelled."""

import datetime as dt
import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

_STEP = " ..."


class Build:
    """It goes on if the page is closed, and writes its bundle whole or not at all."""

    def __init__(self, folder: Path, as_of: dt.date, options: Sequence[str]) -> None:
        self.as_of, self.arguments = as_of, ["build", ".", *options]
        self.step, self.messages, self.is_cancelled = "", list[str](), False
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            # Without -P, a module in the project's folder could stand in for one of Python's.
            [sys.executable, "-P", "-m", "reporter", *self.arguments],
            cwd=folder,
            env={**os.environ, "PYTHONIOENCODING": "utf-8", "TTY_COMPATIBLE": "0", "NO_COLOR": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return self._listener.is_alive()

    @property
    def is_done(self) -> bool:
        return not self.is_running and self._process.returncode == 0

    @property
    def seconds(self) -> int:
        return int(time.monotonic() - self._started)

    @property
    def stage(self) -> int:
        """Reading, working out, or writing."""
        return 2 if self.step.startswith("Writing") else int(self.step[:7] not in ("", "Reading"))

    def cancel(self) -> None:
        self.is_cancelled = self.is_running
        self._process.terminate()
        self._listener.join()

    def _listen(self) -> None:
        with self._process as process:
            for line in map(str.rstrip, process.stderr or ()):
                if line.endswith(_STEP):
                    self.step = line.removesuffix(_STEP)
                elif line:
                    self.messages.append(line)
