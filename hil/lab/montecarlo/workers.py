"""Shares the runs out, among this machine's cores or a Dask cluster's."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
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

_QUEUED_PER_WORKER = 4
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
    numbers: Iterable[int],
    executor: Executor,
    workers: int,
    finished: Callable[[Result], None],
) -> None:
    """Only a few runs are in hand at once, so memory does not grow with their number."""
    waiting = iter(numbers)
    in_hand: set[Future[Result]] = set()
    try:
        while True:
            room = workers * _QUEUED_PER_WORKER - len(in_hand)
            in_hand |= {executor.submit(study.result, number) for number in islice(waiting, room)}
            if not in_hand:
                return
            for future in wait(in_hand, return_when=FIRST_COMPLETED).done:
                finished(future.result())
                in_hand.remove(future)
    finally:
        for future in in_hand:
            if not future.cancel() and future.done() and future.exception() is None:
                finished(future.result())
