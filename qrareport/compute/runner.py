"""Running tasks in this process, on all cores, or on a Dask cluster, with results in the order of the tasks."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from itertools import chain
from types import TracebackType
from typing import Any, Self, TypeVar

from threadpoolctl import ThreadpoolController, threadpool_limits

from qrareport.compute.cluster import Cluster
from qrareport.compute.failure import RunError
from qrareport.compute.own_process import take_over_process
from qrareport.compute.store import Store

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]

WORTH_SHARING = 1500  # cases; fewer are done before other processes would have started
LONGEST_ALONE = 8.0  # s; several times what workers take to start
LONGEST_ALONE_IF_FORKED = 2.0
MOST_WORKERS_ON_WINDOWS = 61  # it cannot wait for more processes at once


def silent(_stage: str, _done: int, _total: int) -> None:
    """Progress that nobody sees."""


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    take_over_process()
    gc.freeze()  # looking through what a fork shares with its parent would copy it
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what an interrupt means
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()  # a killed parent cannot stop its workers


def worker_count(wanted: int | None) -> int:
    """All the cores that we may use, if none is wanted."""
    count = wanted or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    return min(count, MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


def _may_fork() -> bool:
    """A fork has all that this process has loaded, which saves seconds. It is safe only with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class _Processes:
    """Workers on this machine, with the same methods as a Cluster."""

    def __init__(self, count: int) -> None:
        context = multiprocessing.get_context("fork") if _may_fork() else multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(count, context, _start_worker)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def submit(self, call: Callable[[], Any]) -> Any:
        return self._pool.submit(call)

    def result(self, future: Any) -> Any:
        return future.result()


_thread_pools = cache(ThreadpoolController)  # finding them takes as long as a small task


def _single_threaded(function: Callable[[Task], Result], task: Task) -> Result:
    # Sums then have one order, whatever the number of cores.
    with _thread_pools().limit(limits=1):
        return function(task)


class Runner:
    def __init__(
        self,
        store: Store | None = None,
        workers: int | None = 1,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        """With `workers` None, all cores are used where the work is large enough."""
        self.store = store or Store()
        self.progress = progress or silent
        self._always = bool(workers and workers > 1)
        self._workers = self.local_workers = worker_count(workers)
        self._scheduler = scheduler
        self._busy_for = 0.0
        self._pool: Cluster | _Processes | None = None

    def __enter__(self) -> Self:
        if self._scheduler:
            self._pool = Cluster(self._scheduler, self.progress)
            self._workers = self._pool.threads
        self._limits = threadpool_limits(1)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._limits.restore_original_limits()
        if self._pool:
            self._pool.close()

    def map(
        self, stage: str, function: Callable[[Task], Result], tasks: Iterable[Task], sizes: list[int]
    ) -> Iterator[Result]:
        """`sizes` holds the number of cases in each task. Tasks are made only as they are needed."""
        total, done = sum(sizes), 0
        if self._pool is None and self._always:
            self._pool = _Processes(self._workers)
        self.progress(stage, 0, total)
        for size, result in zip(sizes, self._results(function, iter(tasks), total), strict=True):
            done += size
            self.progress(stage, done, total)
            yield result

    def _results(self, function: Callable[[Task], Result], tasks: Iterator[Task], cases: int) -> Iterator[Result]:
        """The first task is run here, so that what it loads is loaded once for all the workers that are forked.

        A few cases can be slow too, so workers also start once this process has been busy for long.
        """
        for task in tasks:
            patience = 0.0 if cases >= WORTH_SHARING else LONGEST_ALONE_IF_FORKED if _may_fork() else LONGEST_ALONE
            if self._pool is None and self._workers > 1 and self._busy_for > patience:
                self._pool = _Processes(self._workers)
            if self._pool:
                yield from self._shared(self._pool, function, chain([task], tasks))
                return
            start = time.monotonic()
            result = function(task)
            self._busy_for += time.monotonic() - start
            yield result

    def _shared(
        self, pool: Cluster | _Processes, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Iterator[Result]:
        waiting: deque[Any] = deque()
        try:
            for task in tasks:
                waiting.append(pool.submit(_Call(function, task)))
                if len(waiting) > 4 * self._workers:
                    yield pool.result(waiting.popleft())
            while waiting:
                yield pool.result(waiting.popleft())
        except BrokenProcessPool as error:
            raise RunError(
                "a worker process died, perhaps for lack of memory; run again to resume, or try --workers 1"
            ) from error


class _Call:
    """A task as one opaque object, which Dask then does not search for tasks of its own."""

    def __init__(self, function: Callable[[Any], Any], task: object) -> None:
        self.function, self.task = function, task

    def __call__(self) -> Any:
        return _single_threaded(self.function, self.task)
