"""Whether an index needs someone to act. Being stale is no reason by itself."""

from hopcut.store.storage.images import Image

# A worker refreshes at the first share of the limit on change records, so the second is overdue.
RECORDS_URGENT, RECORDS_OVERDUE = 0.5, 0.75
OVERDUE_SECONDS = 3600


def problem(
    name: str, state: str, reason: str | None, image: Image | None, error: str | None, worker: bool
) -> str | None:
    """`image` is None without the plugin, and `error` is that of the index's latest job."""
    refresh = f"Run `hopcut refresh {name}`, and keep `hopcut watch` running."
    if error:
        return f"The worker's latest job on index {name!r} failed: {error}"
    if image is not None and image.drifted:
        return (
            f"The image of index {name!r} had drifted from the database, and was read again."
            f" Neo4j's log names the edge. Run `hopcut verify {name}` to compare them once more."
        )
    if state == "building":
        return None
    if image is None:
        slow = f"Index {name!r} is stale, so questions search the whole graph: {reason}. {refresh}"
        return slow if state == "stale" else None
    if image.state == "not loaded":
        cause = reason or "its image could not be loaded, and Neo4j's log says why"
        return f"Index {name!r} is not answering from memory: {cause}. {refresh}"
    if image.records_used > RECORDS_OVERDUE:
        return f"Index {name!r} is near its limit on pending changes. {refresh}"
    if image.stale_seconds > OVERDUE_SECONDS and not worker:
        return f"Index {name!r} has been stale for over an hour, and no worker is alive. {refresh}"
    return None
