"""One-thread worker processes that give their results in order and are replaced when they die.

The standard library's pools do not serve: one hangs when a worker is killed, and the other gives up all its work.
"""

from __future__ import annotations

import gc
import heapq
import logging
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from logging.handlers import QueueHandler
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

import torch

from acrosser.engine.errors import AcrosserError

T = TypeVar("T")
R = TypeVar("R")
Work = Callable[[Sequence[T]], Iterable[R]]

AHEAD = 4  # parts for each worker that may be under way or waiting for an earlier one; this bounds the memory
LIFETIME = 128  # items, after which a forked worker is replaced: its heap fragments, by 20 MB for each 64 puzzles
STARTS = 3  # workers in a row that may die before they are ready
# Libraries read these as they load, or as a process forks.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "TOKENIZERS_PARALLELISM": "false"}


class _Part(NamedTuple):
    start: int
    stop: int
    retried: bool = False


class _Reply(NamedTuple):
    results: list[Any]
    logged: list[logging.LogRecord]
    error: Exception | None = None


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _attempt(work: Work, items: Sequence[Any], logged: SimpleQueue[logging.LogRecord]) -> _Reply:
    results = []
    failure: Exception | None = None
    try:
        for result in work(items):
            results.append(result)
    except (AcrosserError, OSError) as error:
        failure = error
    except Exception:  # a fault of ours; not every exception can be pickled
        failure = RuntimeError(f"in a worker:\n{traceback.format_exc()}")
    return _Reply(results, [logged.get() for _ in range(logged.qsize())], failure)


def _serve(pipe: Connection, work: Work) -> None:
    """A worker's life. Ctrl-C and all messages are left to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()  # a collection would write to every inherited object, and so copy its page
    torch.set_num_threads(1)
    sys.stderr = sys.__stderr__  # a progress bar's stand-in may have been forked with its lock held
    logged = SimpleQueue[logging.LogRecord]()
    logging.getLogger().handlers = [QueueHandler(logged)]
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            pipe.send(_attempt(work, pipe.recv(), logged))
    os._exit(1)


@contextmanager
def _starting(method: str) -> Iterator[None]:
    """A process started in this block has one thread, and cannot hear Ctrl-C before it ignores it."""
    added = {name: value for name, value in ONE_THREAD.items() if name not in os.environ}
    os.environ.update(added)
    if masks := hasattr(signal, "pthread_sigmask"):
        if method == "spawn":
            resource_tracker.ensure_running()  # its own start would lift the mask
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]
        if masks:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    def __init__(self, work: Work, method: str) -> None:
        context: Any = multiprocessing.get_context(method)
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, work), name="acrosser-worker", daemon=True)
        self.ready = False
        self.served = 0  # items
        self.part: _Part | None = None
        with theirs:
            self.process.start()

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class _Pool:
    def __init__(self, work: Work, items: Sequence[Any], lost: Callable[[Any], Any], count: int, method: str) -> None:
        self._work = work
        self._items = items
        self._lost = lost
        self._count = count
        self._method = method
        self._workers: list[_Worker] = []
        self._failed_starts = 0
        self.waiting: list[_Part] = []  # a heap
        self.finished: dict[int, tuple[int, _Reply]] = {}  # by start: the stop and the reply

    def hand_out(self, before: int) -> None:
        """Give the earliest waiting parts, of those that start ``before`` an item, to idle or new workers."""
        while self.waiting and self.waiting[0].start < before:
            if all(worker.part for worker in self._workers):
                if len(self._workers) == self._count:
                    return
                with _starting(self._method):
                    self._workers.append(_Worker(self._work, self._method))
            worker = next(worker for worker in self._workers if not worker.part)
            worker.part = heapq.heappop(self.waiting)
            if worker.ready:
                self._send(worker, worker.part)

    def _send(self, worker: _Worker, part: _Part) -> None:
        with suppress(OSError):  # it has died, which ``listen`` will find
            worker.pipe.send(self._items[part.start : part.stop])

    def listen(self, timeout: float | None) -> None:
        heard = wait([worker.pipe for worker in self._workers], timeout)
        for worker in [worker for worker in self._workers if worker.pipe in heard]:
            try:
                reply = worker.pipe.recv()
            except (EOFError, OSError):
                self._bury(worker)
                continue
            assert worker.part
            if worker.ready:
                self.finished[worker.part.start] = worker.part.stop, reply
                worker.served += worker.part.stop - worker.part.start
                worker.part = None
                if worker.served >= LIFETIME and self._method == "fork":
                    worker.end()
                    self._workers.remove(worker)
            else:
                worker.ready = True
                self._failed_starts = 0
                self._send(worker, worker.part)

    def _bury(self, worker: _Worker) -> None:
        """Its part is tried once more, and then in halves, until the item that kills workers is alone."""
        worker.end()
        self._workers.remove(worker)
        if worker.part is None:
            return
        start, stop, retried = worker.part
        if not worker.ready:
            self._failed_starts += 1
            if self._failed_starts >= STARTS:
                raise AcrosserError(f"workers end with status {worker.process.exitcode} as they start; try workers=1")
            heapq.heappush(self.waiting, worker.part)
        elif not retried:
            heapq.heappush(self.waiting, _Part(start, stop, retried=True))
        elif stop - start > 1:
            middle = (start + stop) // 2
            for low, high in (start, middle), (middle, stop):
                heapq.heappush(self.waiting, _Part(low, high, retried=high - low > 1))
        else:
            self.finished[start] = stop, _Reply([self._lost(self._items[start])], [])

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()  # all at once, since each takes a while to give back its memory
        for worker in self._workers:
            worker.end()


def _relay(records: Iterable[logging.LogRecord], said: set[Any]) -> None:
    """A record logged with ``extra={"once": key}`` is shown once, however many workers give it."""
    for record in records:
        if hasattr(record, "once"):
            if (record.name, record.once) in said:
                continue
            said.add((record.name, record.once))
        logging.getLogger(record.name).handle(record)


def in_workers(
    work: Work[T, R], items: Sequence[T], stops: Sequence[int], lost: Callable[[T], R], count: int, method: str
) -> Generator[R, None, None]:
    """What ``work`` yields for each part of ``items``, in order. The parts end at ``stops``.

    ``lost`` gives the result of an item whose worker keeps dying. ``method`` is "fork", or "spawn" if ``work`` can be
    pickled. Closing the generator ends the workers.
    """
    pool = _Pool(work, items, lost, count, method)
    pool.waiting = [_Part(start, stop) for start, stop in zip([0, *stops], stops, strict=False)]
    window = AHEAD * count * max((part.stop - part.start for part in pool.waiting), default=0)
    said: set[Any] = set()
    done = 0
    try:
        while done < len(items):
            pool.hand_out(done + window)
            pool.listen(0 if done in pool.finished else None)
            pool.hand_out(done + window)  # before the caller takes its time over results
            if done in pool.finished:
                done, reply = pool.finished.pop(done)
                _relay(reply.logged, said)
                yield from reply.results
                if reply.error:
                    raise reply.error
    finally:
        pool.close()
