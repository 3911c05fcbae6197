"""Runs a write-back or an undo over all of its items."""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from collab.errors import InputError
from collab.kb.ontology import Cluster, Header, Ontology
from collab.kb.record import Record
from collab.metadata.dspace import items
from collab.metadata.dspace.items import SUBJECT_FIELD, UUID
from collab.metadata.fields.urls import has_placeholder_handle
from collab.metadata.formats.dublin_core import reading_of
from collab.outbound import Outbound
from collab.repositories.dspace import steps
from collab.repositories.dspace.client import (
    DspaceClient,
    DspaceItem,
    DspaceSite,
    ItemRefused,
    PatchUnconfirmed,
)
from collab.repositories.dspace.edits import Metadata, edited, not_as_meant, operations
from collab.repositories.dspace.journal import JournalEntry, Pending, WriteBackJournal, Written
from collab.repositories.dspace.report import (
    FieldChange,
    ItemOutcome,
    ItemReport,
    WriteBackProgress,
    WriteBackReport,
)
from collab.repositories.dspace.steps import ItemUpdate, PatchStep
from collab.repositories.retries import RetryPolicy, pause
from collab.translate.dspace_paths import DELIMITER, subject_paths

MAX_TRIES = 3
"""For one item whose patch gets no clear answer."""
MAX_UNCONFIRMED_IN_A_ROW = 20
MAX_WRONG_REPLIES_IN_A_ROW = 3
"""One may be someone else's edit at that very moment. More mean that the site is not as Collab expects."""

_ITEMS_WORTH_A_PAGE = 5
"""A page of the search takes about as long as finding this many items one by one."""
_HIDDEN = ("dc.description.provenance", "person.email")
_RETRY_POLICY = RetryPolicy()

Progress: TypeAlias = Callable[[WriteBackProgress], None]
Decide: TypeAlias = Callable[[DspaceItem, Written], PatchStep]


def updates_in(
    parts: Ontology, language: str = "", harvested: Mapping[str, Record] | None = None
) -> list[ItemUpdate]:
    """Each record with its cluster's path. `harvested` has corrected records as they were, by identifier."""
    clusters: list[Cluster] = []
    placed: list[tuple[Record, str]] = []
    for part in parts:
        if isinstance(part, Header) and part.imprint:
            language = language or part.imprint.language
        elif isinstance(part, Cluster):
            clusters.append(part)
        elif isinstance(part, Record):
            placed.append((part, clusters[-1].id))
    values = {
        id: (DELIMITER.join(path),) if path else () for id, path in subject_paths(clusters, language).items()
    }
    return [ItemUpdate(record, values[id], (harvested or {}).get(record.identifier)) for record, id in placed]


def write_back(
    updates: Iterable[ItemUpdate],
    site: DspaceSite,
    *,
    journal: WriteBackJournal,
    allow_private: bool,
    field: str = SUBJECT_FIELD,
    corrections: Collection[str] = (),
    drop_absent: bool = False,
    again: bool = False,
    dry_run: bool = False,
    progress: Progress | None = None,
    patience: RetryPolicy = _RETRY_POLICY,
) -> WriteBackReport:
    """Give each record's item its subjects, in place of those that the journal says were written earlier.

    `corrections` names the record's fields whose corrections go too. With `drop_absent`, an item that no
    update is for loses its earlier subjects. With `again`, an item gets its subjects even if someone has
    changed the earlier ones.

    One item's trouble is reported, and trouble with the whole site raises `InputError`. `progress` may raise
    to stop. Calling this again continues, and writes nothing twice.
    """
    items.check_field(field, with_language=False)
    given = list(updates)

    def decisions(own: Sequence[ItemUpdate]) -> list[Decide]:
        subjects = [subject for update in own for subject in update.subjects]
        # Subjects go first. Saving an item numbers its values afresh, which a correction's removals need.
        return [
            partial(steps.set_subjects, field=field, subjects=subjects, again=again),
            *(partial(steps.correct, update=update, names=corrections) for update in _one_corrected(own)),
        ]

    with _running(site, journal, allow_private, dry_run, progress, patience) as run:
        if run.client.lacks_field(field):
            reason = f"its metadata registry has no field {field}; add it there, or choose another"
            raise InputError(run.client.api, reason, cause="unregistered_field", values={"field": field})
        run.survey(given, decisions)
        absent = [entry for entry in run.unseen(given) if field in entry.written.subjects or entry.pending]
        if drop_absent:
            run.survey(map(_update_for, absent), lambda own: decisions(own)[:1])
        return run.finish(absent=0 if drop_absent else len(absent))


def undo_write_back(
    site: DspaceSite,
    *,
    journal: WriteBackJournal,
    allow_private: bool,
    dry_run: bool = False,
    progress: Progress | None = None,
    patience: RetryPolicy = _RETRY_POLICY,
) -> WriteBackReport:
    """Take back all that the journal says was written to a site. It reports and stops like `write_back`."""
    with _running(site, journal, allow_private, dry_run, progress, patience) as run:
        run.survey(map(_update_for, run.unseen([])), lambda own: [steps.undo], even_withdrawn=True)
        return run.finish()


def _one_corrected(own: Sequence[ItemUpdate]) -> list[ItemUpdate]:
    """Of several records of one item, only one may correct it, or the others would undo that."""
    return sorted(own, key=lambda update: update.harvested is None)[:1]


def _update_for(entry: JournalEntry) -> ItemUpdate:
    return ItemUpdate(Record(identifier=entry.record, title=entry.title, item_id=entry.item), ())


@contextmanager
def _running(
    site: DspaceSite,
    journal: WriteBackJournal,
    allow_private: bool,
    dry_run: bool,
    progress: Progress | None,
    patience: RetryPolicy,
) -> Iterator["_Run"]:
    with Outbound(allow_private=allow_private, timeout=patience.timeout) as http:
        run = _Run(site, http, journal, dry_run, progress, patience)
        with nullcontext() if dry_run else journal.locked(run.site):
            run.client.sign_in()
            run.entries = {entry.item: entry for entry in journal.read(run.site) if not entry.is_empty}
            yield run


@dataclass
class _Task:
    """One item, with what is to be done to it."""

    updates: list[ItemUpdate]
    decisions: list[Decide]
    report: ItemReport
    has_work: bool = False
    tries: int = 0
    first_seen: Metadata | None = None
    """Its values before this run's first patch."""
    made: tuple[FieldChange, ...] = ()
    """The changes that DSpace has confirmed."""


class _Run:
    def __init__(
        self,
        site: DspaceSite,
        http: Outbound,
        journal: WriteBackJournal,
        dry_run: bool,
        progress: Progress | None,
        patience: RetryPolicy,
    ) -> None:
        self._journal, self._dry_run, self._progress, self._patience = journal, dry_run, progress, patience
        self._state = WriteBackProgress("reading", 0, 0)
        self._order: dict[str, int] = {}
        self._tasks: dict[str, _Task] = {}
        """By the item's UUID."""
        self._unfound: list[ItemReport] = []
        self._unconfirmed = self._wrong_replies = 0
        self.entries: dict[str, JournalEntry] = {}
        self.client = DspaceClient(site, http, patience, self._waiting)
        self.site = self.client.api.partition("://")[2]

    # Reading.

    def survey(
        self,
        updates: Iterable[ItemUpdate],
        decisions: Callable[[Sequence[ItemUpdate]], list[Decide]],
        *,
        even_withdrawn: bool = False,
    ) -> None:
        """Find each update's item, and work out what would change in it."""
        by_key: dict[str, list[ItemUpdate]] = defaultdict(list)
        for update in updates:
            self._order.setdefault(update.record.identifier, len(self._order))
            by_key[_key_of(update.record)].append(update)
        self._state = WriteBackProgress("reading", 0, len(by_key))
        for key, found in self._find(by_key):
            for update in by_key[key]:
                if isinstance(found, ItemRefused):
                    self._unfound.append(_report(update, None, found.outcome, found.reason))
                elif found.withdrawn and not (even_withdrawn and found.metadata):
                    self._unfound.append(_report(update, found, "withdrawn", "the item is withdrawn"))
                elif has_placeholder_handle(key) and not _is_same_work(update, found):
                    reason = f"the item {key} has none of its titles, creators or abstracts"
                    self._unfound.append(_report(update, None, "not found", reason))
                else:
                    self._plan(found, update, decisions)
            self._advance()

    def unseen(self, updates: Iterable[ItemUpdate]) -> list[JournalEntry]:
        """The journal's entries that no update is for."""
        records = {update.record.identifier for update in updates}
        return [e for e in self.entries.values() if e.item not in self._tasks and e.record not in records]

    def _find(self, keys: Collection[str]) -> Iterator[tuple[str, DspaceItem | ItemRefused]]:
        """Each handle or UUID with its item: from a listing where that is quicker, and else one by one."""
        left = dict.fromkeys(keys)
        for item in self._listed(len(left) // _ITEMS_WORTH_A_PAGE):
            for key in (item.handle, item.uuid):
                if key and key in left:
                    del left[key]
                    yield key, item
            if not left:
                return
        for key in left:
            try:
                yield key, self._read(key)
            except ItemRefused as refusal:
                yield key, refusal

    def _listed(self, max_pages: int) -> Iterator[DspaceItem]:
        try:
            for number, item in enumerate(self.client.listed(max_pages) if max_pages else ()):
                yield item
                if number % 100 == 0:
                    self._waiting("")
        except InputError as error:
            # The search may be down while the items are not.
            self._raise_if_site_is_down(error)

    def _read(self, key: str) -> DspaceItem:
        if not key:
            raise ItemRefused("not found", "the record has no handle, and no address of a DSpace item")
        try:
            return self.client.item(key)
        except InputError as error:
            self._raise_if_site_is_down(error)
            raise ItemRefused("failed", error.reason) from error

    def _raise_if_site_is_down(self, error: InputError) -> None:
        if error.cause not in ("busy", "no_answer") or "minutes" in error.values:
            raise error
        self.client.sign_in()

    def _plan(
        self, item: DspaceItem, update: ItemUpdate, decisions: Callable[[Sequence[ItemUpdate]], list[Decide]]
    ) -> None:
        own = [*self._tasks[item.uuid].updates, update] if item.uuid in self._tasks else [update]
        own.sort(key=lambda each: self._order[each.record.identifier])
        task = self._tasks[item.uuid] = _Task(own, decisions(own), _report(own[0], item, "unchanged"))
        entry = self._entry(task)
        written, taken, after = entry.settled(item.metadata).written, [], item
        for decide in task.decisions:
            taken.append(step := decide(after, written))
            written = step.written
            if step.edits:
                after = replace(after, metadata=edited(after.metadata, step.edits), misnumbered=frozenset())
        task.report = _outcome(task.report, taken, item.metadata, after.metadata, "planned")
        task.has_work = bool(entry.pending or written != entry.written or task.report.changes)

    def _entry(self, task: _Task) -> JournalEntry:
        report = task.report
        entry = self.entries.get(report.item) or JournalEntry(site=self.site, item=report.item)
        return entry.but(record=report.record, title=report.title)

    # Writing.

    def finish(self, absent: int = 0) -> WriteBackReport:
        """Make the changes, unless this is a dry run. Nothing is written until all has been read."""
        work = [task for task in self._tasks.values() if task.has_work and not self._dry_run]
        settled = [task.report for task in self._tasks.values() if self._dry_run or not task.has_work]
        for report in sorted([*self._unfound, *settled], key=self._position):
            self._tell(item=report)
        # Those that stopped an earlier run go last, so that they cannot stop every run.
        queue = deque(
            sorted(work, key=lambda task: (bool(self._entry(task).pending), self._position(task.report)))
        )
        if queue:
            self._state = WriteBackProgress("writing", 0, len(queue))
        while queue:
            if self._attempt(task := queue.popleft()):
                self._advance(task.report)
                self._stop_if_replies_are_wrong()
            else:
                # To the back, since DSpace may still be at work on it.
                queue.append(task)
        reports = sorted(
            [*self._unfound, *(task.report for task in self._tasks.values())], key=self._position
        )
        return WriteBackReport(api=self.client.api, items=tuple(reports), absent=absent)

    def _attempt(self, task: _Task) -> bool:
        """Return whether the task is over, for better or worse."""
        try:
            self._write(task)
        except ItemRefused as refusal:
            task.report = task.report.but(outcome=refusal.outcome, message=refusal.reason, changes=task.made)
        except PatchUnconfirmed as failure:
            task.tries += 1
            self._unconfirmed += task.tries == 1
            if self._unconfirmed >= MAX_UNCONFIRMED_IN_A_ROW or failure.wait > self._patience.longest_wait:
                reason = f"it does not take changes just now: {failure.reason}"
                raise InputError(self.client.api, reason, cause="busy") from failure
            if task.tries < MAX_TRIES:
                pause(max(failure.wait, self._patience.first_wait), failure.reason, self._waiting)
                return False
            message = f"{failure.reason}, {MAX_TRIES} times; the next run looks whether it was written"
            task.report = task.report.but(outcome="failed", message=message, changes=task.made)
        task.first_seen = None
        return True

    def _write(self, task: _Task) -> None:
        # DSpace has no guard against edits at the same time, so the item is read at the last moment.
        item = self._read(task.report.item)
        if item.withdrawn and not item.metadata:
            task.report = task.report.but(outcome="withdrawn", message="the item is withdrawn", changes=())
            return
        first = task.first_seen = task.first_seen or item.metadata
        entry, taken = self._entry(task).settled(item.metadata), []
        for decide in task.decisions:
            taken.append(step := decide(item, entry.written))
            if step.edits:
                before, item = item.metadata, self._patch(entry, step)
                if wrong := not_as_meant(before, step.edits, item.metadata):
                    self._save(self.entries[item.uuid].settled(item.metadata))
                    self._wrong_replies += 1
                    message = f"DSpace's reply is not what was meant, in {', '.join(wrong)}; look at the item"
                    changes = _changes(first, item.metadata, [*step.edits, *wrong])
                    task.report = task.report.but(outcome="failed", message=message, changes=changes)
                    return
                self._wrong_replies = 0
                task.made += _changes(before, item.metadata, step.edits)
            entry = entry.but(written=step.written)
        self._save(entry)
        task.report = _outcome(task.report, taken, first, item.metadata, "written")

    def _patch(self, entry: JournalEntry, step: PatchStep) -> DspaceItem:
        self._save(entry.but(pending=Pending(edits=step.edits, written=step.written)))
        try:
            item = self.client.patch(entry.item, operations(step.edits))
        except ItemRefused:
            self._save(entry)
            raise
        self._unconfirmed = 0
        return item

    def _save(self, entry: JournalEntry) -> None:
        self._journal.write(entry)
        self.entries[entry.item] = entry

    def _stop_if_replies_are_wrong(self) -> None:
        if self._wrong_replies >= MAX_WRONG_REPLIES_IN_A_ROW:
            reason = (
                f"{self._wrong_replies} items in a row did not come back as meant, so no more are changed"
            )
            raise InputError(self.client.api, reason)

    # Telling.

    def _position(self, report: ItemReport) -> int:
        return self._order[report.record]

    def _advance(self, item: ItemReport | None = None) -> None:
        self._state = replace(self._state, done=self._state.done + 1)
        self._tell(item=item)

    def _waiting(self, note: str) -> None:
        self._tell(note=note)

    def _tell(self, note: str = "", item: ItemReport | None = None) -> None:
        if self._progress:
            self._progress(replace(self._state, note=note, item=item))


def _key_of(record: Record) -> str:
    """The UUID or the handle by which to find a record's item, or nothing."""
    own_id, identifier = (id if UUID.fullmatch(id) else "" for id in (record.item_id, record.identifier))
    return own_id or items.handle_of(record) or items.uuid_in_address(record) or identifier


def _is_same_work(update: ItemUpdate, item: DspaceItem) -> bool:
    fields = (values for field, values in item.metadata.items() if reading_of(field)[0] in items.IDENTIFYING)
    texts = [value.value for values in fields for value in values]
    return any(items.shares_a_text(record, texts) for record in (update.record, update.harvested) if record)


def _report(
    update: ItemUpdate, item: DspaceItem | None, outcome: ItemOutcome, message: str = ""
) -> ItemReport:
    found = {"item": item.uuid, "handle": item.handle} if item else {"handle": items.handle_of(update.record)}
    record = update.record
    return ItemReport(record=record.identifier, title=record.title, outcome=outcome, message=message, **found)


def _outcome(
    report: ItemReport, taken: list[PatchStep], before: Metadata, after: Metadata, success: ItemOutcome
) -> ItemReport:
    # The plan's fields too: a patch whose reply was lost has already changed them.
    fields = [*(field for step in taken for field in step.edits), *(each.field for each in report.changes)]
    changes = _changes(before, after, fields)
    changed = tuple(field for step in taken for field in step.changed)
    left_out = tuple(field for step in taken for field in step.left_out)
    problems = {"someone else has changed": changed, "DSpace offers no safe way to change": left_out}
    message = "; ".join(f"{problem} {', '.join(names)}" for problem, names in problems.items() if names)
    outcome = "changed" if changed else "left out" if left_out else success if changes else "unchanged"
    return report.but(outcome=outcome, changes=changes, changed=changed, left_out=left_out, message=message)


def _changes(before: Metadata, after: Metadata, fields: Iterable[str]) -> tuple[FieldChange, ...]:
    changes = []
    for field in dict.fromkeys(fields):
        old, new = (tuple(value.value for value in each.get(field, ())) for each in (before, after))
        if old != new and field not in _HIDDEN:
            changes.append(FieldChange(field=field, before=old, after=new))
    return tuple(changes)
