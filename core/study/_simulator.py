"""Runs impacts on threads or a cluster, taking from the store those that it holds and adding each new one."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from threading import Event
from typing import Any, Self

from talusnet.core import impact as impacts
from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, ImpactResult, Setup
from talusnet.core.study._store import StudyStore

Job = tuple[Setup, Impact]

_POLL = 0.05  # s between looks at the cancel flag
_MOST_WORKERS = 1024
_CONNECT_ATTEMPTS = 8


class Cancelled(Exception):
    """The user stopped the work. Finished impacts are in the store."""


def worker_count(workers: int | None) -> int:
    """Return `workers`, checked, or the number of cores that this process may use."""
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"Ask for 1 to {_MOST_WORKERS} workers; got {workers}.", field="workers")
    return workers


class Simulator:
    """Gives the results of impacts. Use it as a context manager; the workers start with the first new impact."""

    def __init__(self, store: StudyStore, workers: int | None, scheduler: str | None, cancelled: Event | None) -> None:
        self.store = store
        self.simulated = 0
        self._workers = worker_count(workers)
        self._scheduler = scheduler
        self._cancelled = cancelled or Event()
        self._stop = Event()  # ours, so that an error can stop the threads without touching the caller's flag
        self._executor: Executor | None = None
        self._resources = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._resources.close()

    def run(self, jobs: Sequence[Job], finished: Callable[[ImpactResult], None]) -> list[ImpactResult]:
        """Return the results in the order of `jobs`, calling `finished` on this thread once for each as it ends."""
        places: dict[str, list[int]] = {}
        for place, job in enumerate(jobs):
            places.setdefault(impacts.impact_key(*job), []).append(place)
        results: dict[int, ImpactResult] = {}

        def deliver(key: str, result: ImpactResult) -> None:
            for place in places.pop(key):
                results[place] = result
                finished(result)

        for key in list(places):
            self._stop_if_cancelled()
            if stored := self.store.impact(*jobs[places[key][0]]):
                deliver(key, stored)
        # A slow block stays longest in the net, and then one on a flat path, so starting with those leaves no worker
        # idle at the end.
        # Sorting only within stretches keeps the start of a long Monte Carlo sequence the first to be done.
        order = sorted(places, key=lambda key: (places[key][0] // 128, *_briefness(jobs[places[key][0]][1])))
        for key, result in self._simulate({key: jobs[places[key][0]] for key in order}):
            self.store.add_impact(jobs[places[key][0]][0], result)
            self.simulated += 1
            deliver(key, result)
        return [results[place] for place in range(len(jobs))]

    def _simulate(self, jobs: dict[str, Job]) -> Iterator[tuple[str, ImpactResult]]:
        waiting = list(reversed(jobs))
        running: dict[Future, str] = {}
        # Threads get a short queue, so that waiting stays cheap; a cluster's size is not known, so it gets a long one.
        depth = 4096 if self._scheduler else 2 * self._workers
        while waiting or running:
            self._stop_if_cancelled()
            while waiting and len(running) < depth:
                key = waiting.pop()
                running[self._start().submit(_simulate, *jobs[key], None if self._scheduler else self._stop)] = key
            for future in wait(running, timeout=_POLL, return_when=FIRST_COMPLETED).done:
                key = running.pop(future)
                their_key, figures = self._collect(future)
                if their_key != key:
                    raise InputError(
                        "A worker has another version of the solver. Install the same Talusnet on every machine.",
                        field="scheduler",
                    )
                yield key, ImpactResult.from_dict(figures)

    def _collect(self, future: Future) -> tuple[str, dict[str, Any]]:
        try:
            return future.result()
        except Exception as error:
            if self._scheduler is None or isinstance(error, InputError):
                raise
            raise InputError(
                f"The cluster at {self._scheduler} could not finish an impact ({str(error)[:300] or 'contact lost'}). "
                "Check that its scheduler runs and that its workers have Talusnet, then resume the study.",
                field="scheduler",
            ) from error

    def _start(self) -> Executor:
        if self._executor is None and self._scheduler:
            self._executor = self._resources.enter_context(_cluster(self._scheduler, self._stop_if_cancelled))
        elif self._executor is None:
            self._executor = ThreadPoolExecutor(self._workers, thread_name_prefix="impact")
            self._resources.callback(self._executor.shutdown, cancel_futures=True)
        return self._executor

    def _stop_if_cancelled(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled


class StoredOnly(Simulator):
    """Gives what the store holds, and raises `Cancelled` rather than simulate."""

    def __init__(self, store: StudyStore) -> None:
        super().__init__(store, 1, None, None)

    def _start(self) -> Executor:
        raise Cancelled


def _briefness(impact: Impact) -> tuple[float, float]:
    return impact.speed, impact.angle


def _simulate(setup: Setup, impact: Impact, stop: Event | None) -> tuple[str, dict[str, Any]]:
    """Run on a worker. Returns the figures as the store keeps them, so a new result equals a stored one."""
    result = impacts.simulate_impact(setup, impact, cancelled=stop)
    if result is None:
        raise Cancelled
    return impacts.impact_key(setup, impact), result.to_dict()


@contextmanager
def _cluster(address: str, stop_if_cancelled: Callable[[], None]) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask. Install Talusnet with its 'cluster' extra.", field="scheduler"
        ) from None
    for attempt in range(_CONNECT_ATTEMPTS):  # a second at a time, so that cancelling does not wait for a dead address
        stop_if_cancelled()
        try:
            client = Client(address, timeout=1 + attempt // 4, set_as_default=False)
            break
        except (OSError, ValueError) as error:
            if isinstance(error, ValueError) or attempt == _CONNECT_ATTEMPTS - 1:
                raise InputError(
                    f"No Dask scheduler answers at {address!r}. Start one with `dask scheduler` and give the address "
                    "that it prints, such as tcp://127.0.0.1:8786.",
                    field="scheduler",
                ) from error
    with _without_tracebacks(), client:
        if not client.nthreads():
            logging.getLogger(__name__).warning("The scheduler at %s has no workers yet; waiting for one.", address)
        executor = client.get_executor(pure=False)
        try:
            yield executor
        finally:
            executor.shutdown(wait=False)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Keep Dask's client from logging pages about a lost scheduler, which we report in a sentence."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
