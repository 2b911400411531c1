"""Spreads work over processes. What comes back never depends on how many there are."""

import atexit
import contextlib
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Self, TypeVar

from reporter.errors import BuildError

_Item = TypeVar("_Item")
_Done = TypeVar("_Done")
_MOST_OTHERS = 61  # Windows can wait on no more processes


def collect_seldom() -> None:
    """Laying out pages makes millions of objects that last; searching them takes a fifth longer."""
    gc.set_threshold(500_000, 2, 2)
    atexit.register(gc.freeze)


class Workers:
    """This process and up to `jobs` − 1 others, which start when they are first given work."""

    def __init__(self, jobs: int = 1) -> None:
        self.jobs, self._others = jobs, min(jobs - 1, _MOST_OTHERS)
        self._pool = None
        if jobs > 1:
            # Spawned, as on Windows and macOS, so that every system runs the same code.
            context = multiprocessing.get_context("spawn")
            self._lifeline = context.Pipe(duplex=False)
            self._pool = ProcessPoolExecutor(self._others, context, _enlist, self._lifeline[:1])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self._pool:
            if failure:
                self._dismiss()
            self._pool.shutdown(cancel_futures=True)
            for end in self._lifeline:
                end.close()

    def _dismiss(self) -> None:
        """Ends the others at once: a fault or an interruption need not wait for their work."""
        if self._pool:
            self._lifeline[1].close()

    def get_ready(self, count: int, prepare: Callable[[], object]) -> None:
        """Starts `count` of the others now, to run `prepare` while they wait."""
        if self._pool:
            for _ in range(min(count, self._others)):
                self._pool.submit(prepare)

    def map(
        self,
        work: Callable[[_Item], _Done],
        items: Sequence[_Item],
        starting: Callable[[_Item], object] = id,
    ) -> list[_Done]:
        """Each process takes the next item when it is free, so the longest should come first.

        Of several failures the first item's is raised, as it would be by one process.
        """
        waiting, lock = iter(enumerate(items)), threading.Lock()
        done: dict[int, _Done] = {}
        failed: dict[int, Exception] = {}

        def taken() -> Iterator[tuple[int, _Item]]:
            while not failed:
                with lock:
                    if (entry := next(waiting, None)) is None:
                        return
                    starting(entry[1])
                yield entry

        def serve(run: Callable[[Any], _Done]) -> None:
            for at, item in taken():
                try:
                    done[at] = run(item)
                except Exception as error:
                    failed[at] = error

        def elsewhere(item: _Item) -> _Done:
            assert self._pool
            try:
                return self._pool.submit(work, item).result()
            except BrokenProcessPool:
                cause = "A helper process ended early, perhaps for want of memory."
                raise BuildError(f"{cause} Try --jobs 1.") from None

        with ThreadPoolExecutor(max(self._others, 1)) as messengers:
            for _ in range(min(self._others, len(items) - 1)):
                messengers.submit(serve, elsewhere)
            try:
                serve(work)
            except KeyboardInterrupt:
                self._dismiss()
                raise
        if failed:
            raise failed[min(failed)]
        return [done[at] for at in range(len(items))]


def _enlist(lifeline: Any) -> None:
    """The parent answers an interruption. If it lets go or is killed, nobody needs the work."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()

    def follow_parent() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
