"""`hopcut watch`: refreshes stale indexes, and runs the jobs that Cypher queues."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

from hopcut.errors import ConnectionFailedError, HopcutError
from hopcut.lifecycle import dropping
from hopcut.lifecycle.request import Request
from hopcut.lifecycle.scheduling import Schedule
from hopcut.progress import Advance, Progress
from hopcut.store.connection import Connection
from hopcut.store.storage import catalog, freshness, health, images, jobs, reserved
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.lease import BusyError
from hopcut.store.storage.status import statuses

POLL_SECONDS = 0.5
HEARTBEAT_SECONDS = 1.0
BEATS_PER_JAR_CHECK = 10


class _JobProgress(Progress):
    text = "starting"

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        self.text, done = title, 0

        def advance(more: int) -> None:
            nonlocal done
            done += more
            self.text = f"{title}: {min(100, 100 * done // total)}%" if total else title

        yield advance


class Worker:
    def __init__(
        self, connection: Connection, log: Progress, quiet: float, longest_wait: float | None
    ) -> None:
        self._connection, self._log = connection, log
        self._schedule = Schedule(quiet, longest_wait)
        self._job: jobs.QueuedJob | None = None
        self._progress = _JobProgress()
        self._stopped = threading.Event()

    def run(self) -> None:
        """Works until it is interrupted. A job in hand then goes back to the queue."""
        if not self._connection.has_jar:
            self._log.say("The server has no hopcut plugin, so only changed counts are noticed.")
        self._log.say(f"Watching {self._connection.address}.")
        beating = threading.Thread(target=self._beat, daemon=True)
        beating.start()
        trouble = None
        try:
            while True:
                try:
                    self._step()
                    if trouble:
                        self._log.say("Working again.")
                    trouble = None
                except HopcutError as error:
                    if str(error) != trouble:
                        self._log.say(f"{error} Trying again.")
                    trouble = str(error)
                time.sleep(POLL_SECONDS)
        finally:
            self._stopped.set()
            beating.join(2 * HEARTBEAT_SECONDS)
            if not trouble and not beating.is_alive():
                with suppress(HopcutError):
                    if self._job is not None:
                        self._job.give_back()
                    jobs.heartbeat(self._connection, False)

    def _beat(self) -> None:
        for beat in count(1):
            if beat % BEATS_PER_JAR_CHECK == 0:
                self._connection.forget_jar()
            with suppress(HopcutError):
                jobs.heartbeat(self._connection, True)
                if job := self._job:
                    job.report(self._progress.text)
            if self._stopped.wait(HEARTBEAT_SECONDS):
                return

    def _step(self) -> None:
        self._job = self._job or jobs.take_next(self._connection)
        if self._job is not None:
            self._run_job(self._job)
            self._job = None
        entries = [e for e in catalog.entries(self._connection) if not e.too_new]
        states = zip(entries, statuses(self._connection, entries), strict=True)
        stale = [entry for entry, status in states if status.state == "stale" and not entry.leased]
        # Writes show as moving counts, also when too many are pending to be recorded.
        signatures: dict[str, object] = {e.name: freshness.mark(self._connection, e) for e in stale}
        self._schedule.observe(signatures, time.monotonic())
        memory = images.memory(self._connection) if stale else None
        for entry in stale:
            image = memory.of(entry.name) if memory else None
            can_wait = image is not None and image.state != "not loaded" and entry.ready
            near_limit = image is not None and image.records_used >= health.RECORDS_URGENT
            if self._schedule.is_due(entry.name, time.monotonic(), can_wait, near_limit):
                self._mend(entry)

    def _mend(self, entry: Entry) -> None:
        action = "drop" if entry["state"] == "dropping" else "refresh"
        started = time.monotonic()
        try:
            self._act(entry.name, action, {}, queued=False)
            self._schedule.finished(entry.name, started, time.monotonic())
        except BusyError:
            return
        except ConnectionFailedError:
            raise
        except (HopcutError, MemoryError) as error:
            self._schedule.failed(entry.name, time.monotonic())
            self._log.say(f"The {action} of {entry.name} failed: {error}")
            jobs.record_failure(self._connection, entry.name, action, str(error))

    def _run_job(self, job: jobs.QueuedJob) -> None:
        try:
            self._act(job.name, job.action, job.options, queued=True)
        except ConnectionFailedError:
            raise
        except Exception as error:  # One bad job must not end the worker.
            message = str(error) if isinstance(error, HopcutError) else repr(error)
            self._log.say(f"The {job.action} of {job.name} failed: {message}")
            job.fail(message)
        else:
            job.finish()

    def _act(self, name: str, action: str, options: dict[str, Any], queued: bool) -> None:
        reserved.require_valid_name(name)
        if action == "drop":
            if name in (e.name for e in catalog.all_entries(self._connection, latest=True)):
                dropping.drop(self._connection, name, self._progress, resuming=not queued)
            self._log.say(f"Dropped {name}.")
            return
        from hopcut.lifecycle.building import Builder  # An idle worker has no use for numba.

        builder = Builder(
            self._connection, name, self._progress, options.get("threads"), wait=queued
        )
        result = builder.build(Request.of_job(options)) if action == "build" else builder.refresh()
        self._log.say(
            f"Finished the {action} of {name}: {result.added:,} shortcuts added and "
            f"{result.removed:,} removed in {result.timings['total']:.1f} s."
        )
