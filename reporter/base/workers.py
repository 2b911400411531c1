"""Spreads work over processes. What comes back never depends on how many there are."""

import atexit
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
    """This process and `jobs` − 1 others, which start at once and run `prepare` while they wait."""

    def __init__(self, jobs: int = 1, prepare: Callable[[], object] = int) -> None:
        self._others = min(jobs - 1, _MOST_OTHERS)
        # Spawned, as on Windows and macOS, so that every system runs the same code.
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(self._others, context, _enlist) if jobs > 1 else None
        if self._pool:
            for _ in range(self._others):
                self._pool.submit(prepare)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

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
        failed: dict[int, BaseException] = {}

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
                except BaseException as error:
                    failed[at] = error

        def elsewhere(item: _Item) -> _Done:
            assert self._pool
            try:
                return self._pool.submit(work, item).result()
            except BrokenProcessPool:
                cause = "A helper process ended early, perhaps for want of memory."
                raise BuildError(f"{cause} Try --jobs 1.") from None

        with ThreadPoolExecutor(max(self._others, 1)) as messengers:
            for _ in range(self._others):
                messengers.submit(serve, elsewhere)
            serve(work)
        if failed:
            raise failed[min(failed)]
        return [done[at] for at in range(len(items))]


def _enlist() -> None:
    """The parent answers an interruption; if it is killed, nobody is left to work for."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
