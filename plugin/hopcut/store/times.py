"""Times in a form that the driver can send."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

import pytz


def sendable(value: Any) -> Any:
    """The driver passes its own type of time to a `ZoneInfo`, which misreads it or crashes."""
    if isinstance(value, list):
        return list(map(sendable, value))
    if isinstance(value, datetime) and isinstance(zone := value.tzinfo, ZoneInfo):
        try:
            return value.astimezone(pytz.timezone(str(zone.key)))
        except pytz.UnknownTimeZoneError:
            return value.astimezone(UTC)
    return value
