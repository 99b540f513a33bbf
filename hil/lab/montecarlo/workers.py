"""Shares the runs out, among this machine's cores or a Dask cluster's."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from itertools import islice

from hal.files.bad_input import BadInput
from hil.lab.montecarlo.study import Result, Study

_QUEUED_PER_WORKER = 3
_LARGEST_BATCH = 25  # under a second's work, which is what an interruption waits for or loses
_CONNECT_S = 10


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    with ProcessPoolExecutor(count, initializer=_follow_the_parent) as pool:
        yield pool, count


def _follow_the_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent_id = os.getppid()

    def watch() -> None:
        parent = multiprocessing.parent_process()
        while parent and parent.is_alive() and os.getppid() == parent_id:
            parent.join(1.0)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_workers(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise BadInput("Dask is not installed", "Install Headend with its dask extra.") from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError):
        remedy = "Start one, and give its address as tcp://HOST:PORT."
        raise BadInput(f"no Dask scheduler answers at {address}", remedy) from None
    with client:
        try:
            yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))
        except (KilledWorker, CancelledError) as error:  # the scheduler has gone, or given up
            raise BrokenExecutor from error


def work_through(
    study: Study,
    numbers: Sequence[int],
    executor: Executor,
    workers: int,
    finished: Callable[[Result], None],
) -> None:
    """Runs go out in batches, since Dask takes longer to hand over a task than one run takes."""
    most_in_hand = workers * _QUEUED_PER_WORKER
    waiting = _batches(numbers, most_in_hand)
    in_hand: set[Future[list[Result]]] = set()
    try:
        while True:
            batches = islice(waiting, most_in_hand - len(in_hand))
            in_hand |= {executor.submit(study.results, batch) for batch in batches}
            if not in_hand:
                return
            for future in wait(in_hand, return_when=FIRST_COMPLETED).done:
                in_hand.remove(future)
                for result in future.result():
                    finished(result)
    finally:
        for future in in_hand:
            if not future.cancel() and future.done() and future.exception() is None:
                for result in future.result():
                    finished(result)


def _batches(numbers: Sequence[int], most_in_hand: int) -> Iterator[Sequence[int]]:
    """They shrink toward the end, so that the workers finish together."""
    start = 0
    while left := len(numbers) - start:
        size = min(max(left // most_in_hand, 1), _LARGEST_BATCH)
        yield numbers[start : start + size]
        start += size
