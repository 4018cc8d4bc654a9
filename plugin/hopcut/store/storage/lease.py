"""The right to change one index. Every write checks it, and a dead holder's runs out."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self
from uuid import uuid4

from hopcut.errors import ConnectionFailedError, HopcutError, NotFoundError
from hopcut.progress import Progress
from hopcut.store.connection import Connection, Result, Transaction
from hopcut.store.storage import reserved
from hopcut.store.storage.catalog import Entry

LEASE_SECONDS = 12.0
WAIT_SECONDS = 120.0
RELEASE = "REMOVE i.lease, i.leaseUntil, i.lane0, i.lane1"

# What to set on the catalog node with the claim, given the node as it is (None if it is new).
Prepare = Callable[[Transaction, Entry | None], dict[str, Any]]


class BusyError(HopcutError):
    """Another builder holds the index."""


class Lease:
    entry: Entry  # as the claim left it
    records: list[int]  # change records from before the claim, which a fresh read will cover

    def __init__(
        self, connection: Connection, name: str, prepare: Prepare, progress: Progress, wait: bool
    ) -> None:
        self.connection, self.name = connection, name
        self.token = self._holder = uuid4().hex
        self._prepare, self._progress, self._wait = prepare, progress, wait
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        deadline = time.monotonic() + (WAIT_SECONDS if self._wait else 0)
        told = False
        while not self.connection.transact(self._claim, builder=True):
            if time.monotonic() >= deadline:
                raise BusyError(
                    f"Another builder is working on index {self.name!r}. Try again when "
                    f"`hopcut status {self.name}` no longer says building."
                )
            if not told:
                self._progress.say(f"Another builder holds index {self.name!r}; waiting for it.")
                told = True
            time.sleep(0.25)
        threading.Thread(target=self._keep_alive, daemon=True).start()
        try:
            if self.connection.has_jar:
                query = "CALL hopcut.internal.watch($name, $token)"
                self.connection.write(query, name=self.name, token=self.token)
        except BaseException as error:
            self.__exit__(type(error), error, None)
            raise
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._ended.set()
        if error is not None and not isinstance(error, ConnectionFailedError):
            with suppress(HopcutError):
                self.run(RELEASE)

    def _claim(self, tx: Transaction) -> bool:
        # Setting a property locks the node, so what is read afterwards stays true.
        query = (
            "MERGE (i:HopcutIndex {name: $name}) SET i.name = $name "
            "RETURN properties(i), timestamp()"
        )
        found = Entry(*tx.run(query, name=self.name).single(strict=True))
        before = found.require_readable() if "format" in found.stored else None
        if found.leased and not found["lease"].startswith(self._holder):
            return False
        changes = self._prepare(tx, before)
        # The listener starts counting anew with each token, so a repeated claim needs its own.
        self.token = f"{self._holder}-{uuid4().hex[:8]}"
        query = f"MATCH (c:{reserved.change_label(self.name)}) RETURN collect(id(c))"
        self.records = tx.run(query).single(strict=True)[0]
        changes |= {"lease": self.token, "lane0": -1, "lane1": -1}
        changes["leaseUntil"] = found.now + int(LEASE_SECONDS * 1000)
        query = "MATCH (i:HopcutIndex {name: $name}) SET i += $changes RETURN properties(i)"
        stored = tx.run(query, name=self.name, changes=changes).single(strict=True)[0]
        self.entry = Entry(stored, found.now)
        return True

    def _keep_alive(self) -> None:
        while not self._ended.wait(LEASE_SECONDS / 4):
            with suppress(HopcutError):
                self.run("")

    def check(self, tx: Transaction, clauses: str, /, **parameters: Any) -> dict[str, Any]:
        """Lock and renew the lease, and run `clauses` on the catalog node `i`.

        Returns the node's properties from before them.
        """
        query = (
            "MATCH (i:HopcutIndex {name: $name}) SET i.name = $name "
            "WITH i WHERE i.lease = $token "
            f"SET i.leaseUntil = timestamp() + {int(LEASE_SECONDS * 1000)} "
            f"WITH i, properties(i) AS before {clauses} RETURN before"
        )
        rows = tx.run(query, parameters, name=self.name, token=self.token).value()
        if not rows:
            raise BusyError(
                f"This builder lost its hold on index {self.name!r}: another took over, or the "
                "index was removed. Check `hopcut list`, and run the command again if need be."
            )
        return dict(rows[0])

    def run(self, clauses: str, /, **parameters: Any) -> None:
        self.transact(lambda tx: self.check(tx, clauses, **parameters))

    def lift_acyclic_constraint(self) -> None:
        self.run("REMOVE i.acyclic")

    def transact(self, work: Callable[[Transaction], Result]) -> Result:
        return self.connection.transact(work, builder=True)


def existing(name: str, changes: dict[str, Any]) -> Prepare:
    """For work on an index that must be there already."""

    def prepare(tx: Transaction, entry: Entry | None) -> dict[str, Any]:
        if entry is None:
            raise NotFoundError(f"Index {name!r} has just been dropped. Build it again.")
        return dict(changes)

    return prepare
