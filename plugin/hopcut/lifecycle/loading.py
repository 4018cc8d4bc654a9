"""`load`: check the whole input first, then write it in batches that are safe to repeat."""

import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from hopcut.errors import HopcutError, UsageError
from hopcut.offline.files import load_errors
from hopcut.progress import Progress, counted
from hopcut.store.connection import Connection
from hopcut.store.definition import RESERVED
from hopcut.store.importing import marking
from hopcut.store.importing.importer import Importer, label_names
from hopcut.store.storage import catalog, reserved
from hopcut.store.storage.status import statuses
from hopcut.store.text import quoted
from hopcut_loaders.options import Options
from hopcut_loaders.reader import Reader
from hopcut_loaders.report import Report
from hopcut_loaders.rows import LABELS, ORIGINAL, Part

SAMPLE_ROWS = 5
# Each part looks its keys up once, so larger parts load faster and take more memory.
PART_BYTES = 32 << 20


@dataclass
class LoadResult:
    """What a load read and wrote. A dry run adds nothing, and counts what a sync would remove.

    Attributes
    ----------
    rows, types, properties
        The edges read, their number by relationship type, and the names of other columns.
    sample : list
        The source and target of the first few.
    columns : list of str
        For each table, which columns were taken for the ends.
    directions : list of str
        For each file that describes a whole graph, its format and which way its edges point.
    unsynced_types : dict
        After a sync, the other relationship types between the label's nodes, with their counts.
        The input has no row of these types, so the sync left them alone.
    skipped, skipped_rows
        How many bad rows were left out, and the first of them with the cause.
    stale, refreshed : list of str
        The indexes that the load left stale, and those that it refreshed.
    """

    rows: int = 0
    types: dict[str, int] = field(default_factory=dict)
    properties: list[str] = field(default_factory=list)
    sample: list[list[Any]] = field(default_factory=list)
    skipped: int = 0
    skipped_rows: list[str] = field(default_factory=list)
    nodes_added: int = 0
    relationships_added: int = 0
    nodes_removed: int = 0
    relationships_removed: int = 0
    stale: list[str] = field(default_factory=list)
    refreshed: list[str] = field(default_factory=list)
    seconds: float = 0.0
    columns: list[str] = field(default_factory=list)
    directions: list[str] = field(default_factory=list)
    unsynced_types: dict[str, int] = field(default_factory=dict)


class Checked:
    """Input that has been read to its end, kept on disk so that memory stays bounded."""

    def __init__(self, folder: Path, label: str, default_type: str, key: str) -> None:
        self.label, self.default_type, self.key = label, default_type, key
        self.result, self.labels = LoadResult(), {label}
        self.id_space: str | None = None
        self._folder = folder
        self._kinds: list[bool] = []
        self._waiting: list[Part] = []
        self.started = time.perf_counter()

    def add(self, part: Part) -> None:
        table, result = part.table, self.result
        names = [name for name in table.column_names if not name.startswith(ORIGINAL)]
        if not len(table):
            return
        if part.is_nodes:
            joined = pc.unique(table[LABELS]).to_pylist() if LABELS in table.column_names else []
            self.labels.update(name for each in joined for name in label_names(each))
        else:
            result.rows += len(table)
            counts: list[dict[str, Any]] = [{"values": None, "counts": len(table)}]
            if "type" in table.column_names:
                counts = pc.value_counts(table["type"]).to_pylist()
            for each in counts:
                name = each["values"] or self.default_type
                result.types[name] = result.types.get(name, 0) + each["counts"]
            result.properties += [n for n in names[2:] if n not in ("type", *result.properties)]
            first = table.select([0, 1]).slice(0, SAMPLE_ROWS - len(result.sample))
            result.sample += [list(row.values()) for row in first.to_pylist()]
        require_usable(sorted(self.labels), list(result.types), names)
        waiting = self._waiting
        if waiting and (waiting[0].is_nodes, waiting[0].table.schema) != (
            part.is_nodes,
            table.schema,
        ):
            self.flush()
        waiting.append(part)
        if sum(each.table.nbytes for each in waiting) > PART_BYTES:
            self.flush()

    def flush(self) -> None:
        if not self._waiting:
            return
        is_nodes, first = self._waiting[0]
        with pa.ipc.new_stream(str(self._folder / str(len(self._kinds))), first.schema) as spool:
            for part in self._waiting:
                spool.write_table(part.table)
        self._kinds.append(is_nodes)
        self._waiting.clear()

    def parts(self) -> Iterator[Part]:
        for number, is_nodes in enumerate(self._kinds):
            with pa.OSFile(str(self._folder / str(number))) as spool:
                yield Part(is_nodes, pa.ipc.open_stream(spool).read_all())


def require_usable(labels: list[str], types: list[str], properties: list[str]) -> None:
    for name in (*labels, *types, *properties):
        quoted(name)
    for name in (*labels, *types):
        if name.startswith(RESERVED) or name in reserved.OWN_LABELS:
            raise UsageError(f"{name!r} is one of hopcut's own names, and cannot be loaded.")


@contextmanager
def check_input(
    inputs: Any, label: str, default_type: str, progress: Progress, arguments: Mapping[str, Any]
) -> Iterator[Checked]:
    """The reading options, such as `key` and `delimiter`, are picked out of `arguments`."""
    with load_errors():
        options = Options.among(arguments)
    key = options.key
    require_usable([label], [default_type], [key])
    with tempfile.TemporaryDirectory(prefix="hopcut-") as folder:
        checked = Checked(Path(folder), label, default_type, key)
        with load_errors(), progress.stage("Checking the input"):
            report = Report(options.skip_bad, progress.guess)
            reader = Reader(options, report, keep_originals=True)
            for part in reader.parts(inputs):
                checked.add(part)
            checked.flush()
        checked.result.skipped, checked.result.skipped_rows = report.skipped, report.examples
        checked.result.columns, checked.id_space = report.columns, reader.id_space
        checked.result.directions = report.directions
        yield checked


def require_sync(sync: bool, sync_types: Sequence[str]) -> None:
    require_usable([], list(sync_types), [])
    if sync_types and not sync:
        raise UsageError("--sync-type names the types that a sync may delete. Pass --sync too.")


def load(
    connection: Connection,
    checked: Checked,
    progress: Progress,
    *,
    sync: bool,
    dry_run: bool,
    refresh: bool,
    allow_empty: bool = False,
    sync_types: Sequence[str] = (),
    confirm: Callable[[LoadResult], bool] = lambda _: True,
) -> LoadResult:
    require_sync(sync, sync_types)
    result = checked.result
    importer = Importer(connection, checked.label, checked.key, checked.default_type)
    types = sorted({*result.types, *sync_types} or [checked.default_type])
    if sync:
        from hopcut.store.importing import syncing

        if result.skipped:
            raise HopcutError(
                f"{result.skipped:,} bad rows were left out, and a sync would delete their edges. "
                "Fix them, or load without --sync."
            )
        with progress.stage("Comparing with the database"):
            removals = syncing.find_removals(importer, checked.label, types, checked.parts())
            result.unsynced_types = syncing.other_types(importer, types)
        result.nodes_removed = len(removals.nodes)
        result.relationships_removed = len(removals.relationships)
        removing = not dry_run and (len(removals.nodes) or len(removals.relationships))
        if removing and not result.rows and not allow_empty:
            raise HopcutError(
                "The input has no edges, so a sync would delete all"
                f" {result.relationships_removed:,} relationships. Nothing was changed. Pass"
                " --allow-empty if that is meant."
            )
        if removing and not confirm(result):
            raise HopcutError("Nothing was changed. Pass --yes to sync without being asked.")
    if not dry_run:
        affected = [
            entry.require_readable().name
            for entry in catalog.entries(connection, latest=True)
            if {*entry.definition.types} & {*types} or {*entry.definition.labels} & checked.labels
        ]
        connection.require_usable_jar()
        importer.ensure_constraint(checked.id_space)
        with marking.stale_if(
            connection, affected, lambda: importer.changed or result.relationships_removed > 0
        ):
            # In this order, a load that fails at any point has lost nothing.
            _write(importer, checked, progress)
            if sync:
                syncing.remove(importer, removals)
        result.nodes_added = importer.nodes_added
        result.relationships_added = importer.relationships_added
        _mind_quantities(importer, sync, progress)
        _settle_indexes(connection, affected, refresh, result, progress)
    result.seconds = round(time.perf_counter() - checked.started, 3)
    return result


def _write(importer: Importer, checked: Checked, progress: Progress) -> None:
    with progress.stage("Loading", checked.result.rows) as advance:
        for is_nodes, table in checked.parts():
            if is_nodes:
                importer.write_nodes(table)
            else:
                importer.write_table(table, advance)


def _mind_quantities(importer: Importer, sync: bool, progress: Progress) -> None:
    """Neither changes what reaches what, but each changes a total over the relationships."""
    if importer.repeated:
        progress.guess(
            f"Equal rows become one relationship, so {counted(importer.repeated, 'row')} added"
            " nothing. If each should count, as quantities do, add a column that tells them apart."
        )
    if importer.parallel and not sync:
        progress.guess(
            f"The load added {counted(importer.parallel, 'relationship')} between nodes that one"
            " of the same type already joined, with other values. Both are kept. To replace the"
            " old values, load all of the label's files with --sync."
        )


def _settle_indexes(
    connection: Connection, names: list[str], refresh: bool, result: LoadResult, progress: Progress
) -> None:
    entries = [entry for entry in catalog.entries(connection) if entry.name in names]
    for status in statuses(connection, entries):
        if status.state != "fresh" and refresh:
            from hopcut.lifecycle.building import Builder

            Builder(connection, status.name, progress).refresh()
            result.refreshed.append(status.name)
        elif status.state != "fresh":
            result.stale.append(status.name)
