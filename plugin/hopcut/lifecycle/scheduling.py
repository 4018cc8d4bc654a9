"""When a worker should refresh a stale index."""

from dataclasses import dataclass

DEFAULT_LONGEST_WAIT = 60.0
PAUSE_AFTER_FAILURE_SECONDS = 300.0
# Nine seconds of rest for each of work leave an index a tenth of the worker's time.
REST_PER_SECOND = 9


@dataclass
class _Staleness:
    since: float
    last_write: float
    signature: object
    not_before: float = 0.0


class Schedule:
    """All times are seconds on one clock. `longest_wait` is None unless the user chose one."""

    def __init__(self, quiet: float, longest_wait: float | None) -> None:
        self._quiet, self._longest_wait = quiet, longest_wait
        self._stale: dict[str, _Staleness] = {}
        self._rests_until: dict[str, float] = {}
        self._warm = False

    def observe(self, signatures: dict[str, object], now: float) -> None:
        """Takes each stale index's signature, which moves with the writes to its graph."""
        self._stale = {
            name: self._stale.get(name) or _Staleness(now, now, signature)
            for name, signature in signatures.items()
        }
        for name, seen in self._stale.items():
            if seen.signature != signatures[name]:
                seen.last_write, seen.signature = now, signatures[name]

    def is_due(self, name: str, now: float, can_wait: bool, near_limit: bool) -> bool:
        """An index can wait if a refresh would make its answers no faster to speak of."""
        seen = self._stale[name]
        if now < seen.not_before:
            return False
        waited = now - seen.since
        if near_limit or (self._longest_wait is not None and waited >= self._longest_wait):
            return True
        if can_wait and now < self._rests_until.get(name, now):
            return False
        overdue = self._longest_wait is None and waited >= DEFAULT_LONGEST_WAIT
        return overdue or now - seen.last_write >= self._quiet

    def finished(self, name: str, started: float, now: float) -> None:
        del self._stale[name]
        # The first refresh also loads the compiled code, so its time says little.
        if self._warm:
            self._rests_until[name] = now + REST_PER_SECOND * (now - started)
        self._warm = True

    def failed(self, name: str, now: float) -> None:
        self._stale[name].not_before = now + PAUSE_AFTER_FAILURE_SECONDS
