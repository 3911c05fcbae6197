"""Harvesting a repository over OAI-PMH 2.0 into a folder, in a way that survives interruption.

A page is saved before the state that counts it, so after a crash the last request is at worst made
again, which the protocol allows.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from collab.errors import InputError
from collab.limits import MAX_RECORDS
from collab.outbound import Outbound, web_address, without_password
from collab.repositories import formats
from collab.repositories.dates import DAY_LENGTH, date_range
from collab.repositories.harvest_folder import HarvestFolder, Selection, State
from collab.repositories.oai import Endpoint, Envelope
from collab.repositories.retries import Patience
from collab.repositories.saving import save
from collab.text import one_line

MAX_RESTARTS = 3
MAX_BARREN_PAGES = 100
"""Pages in a row with nothing new. A few are normal where a server filters after paging."""

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")


@dataclass(frozen=True)
class Harvest:
    url: str
    folder: Path
    name: str
    """The repository's own name for itself. It may be empty."""
    prefix: str
    response_date: str
    """The server's time at the first page. Give it as `since`, with `prefix`, to get later changes."""
    pages: int
    records: int
    """Distinct live records."""
    deleted: int
    repeated: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Progress:
    pages: int
    records: int
    """Distinct records so far, live or deleted."""
    expected: int | None
    """The server's estimate of the total, if it gives one."""
    note: str = ""
    """Why the harvest is waiting or starting again."""


class HarvestStopped(InputError):
    """The harvest could not be finished. `kept` describes the pages that it had saved."""

    def __init__(self, source: str, cause: str, kept: Harvest) -> None:
        super().__init__(source, cause)
        self.args = (source, cause, kept)  # So that it can be pickled out of a worker process.
        self.kept = kept


def harvest(
    url: str,
    folder: Path,
    *,
    sets: Iterable[str] = (),
    prefix: str | None = None,
    since: str | None = None,
    until: str | None = None,
    allow_private: bool,
    progress: Callable[[Progress], None] | None = None,
    again: bool = False,
    patience: Patience | None = None,
) -> Harvest:
    """Save a repository's `ListRecords` pages in `folder`, or continue doing so.

    A finished harvest is returned as it stands, unless `again`. Arguments in a pasted address serve as
    defaults. `progress` is called after each page and during waits, and may raise to cancel.
    """
    address = web_address(url)
    pasted = address.params
    for name in _ARGUMENTS:
        address = address.copy_remove_param(name)
    first, last = date_range(since or pasted.get("from"), until or pasted.get("until"))
    selection = Selection(
        url=without_password(address),
        sets=tuple(dict.fromkeys(spec.strip() for spec in [*sets] or pasted.get_list("set") if spec.strip())),
        prefix=prefix or pasted.get("metadataPrefix", ""),
        since=first,
        until=last,
    )
    patience, pages = patience or Patience(), HarvestFolder(Path(folder))
    with pages.locked(), Outbound(allow_private=allow_private, timeout=patience.timeout) as session:
        saved = pages.state_for(selection)
        run = _Run(saved if saved and not again else State(selection=selection), pages, progress)
        try:
            run.finish(Endpoint(str(address), session, patience, run.report))
        except InputError as error:
            if not run.state.pages:
                raise
            kept = run.result()
            cause = f"{error.reason}. Kept so far: {kept.records:,} records in {kept.pages:,} page(s)"
            raise HarvestStopped(selection.url, cause, kept) from error
    return run.result()


class _Run:
    def __init__(
        self, state: State, folder: HarvestFolder, progress: Callable[[Progress], None] | None
    ) -> None:
        self.state, self._folder, self._progress = state, folder, progress
        self._recount()

    def _recount(self) -> None:
        self._deleted: dict[str, bool] = {}
        self._in_list: set[str] = set()
        self._served = 0
        self._list_size: int | None = None
        for number in range(self.state.pages):
            path = self._folder.page(number)
            if number == self.state.list_start:
                self._in_list, self._list_size = set(), None
            self._count(Envelope.parse(path.read_bytes(), str(path)))

    def _count(self, page: Envelope) -> None:
        for identifier, deleted in page.headers:
            self._served += 1
            key = identifier or f"unidentified {self._served}"
            self._deleted[key] = deleted
            self._in_list.add(key)
        self._list_size = page.list_size or self._list_size

    def result(self) -> Harvest:
        deleted = sum(self._deleted.values())
        return Harvest(
            url=self.state.selection.url,
            folder=self._folder.path,
            name=self.state.name,
            prefix=self.state.prefix,
            response_date=self.state.response_date,
            pages=self.state.pages,
            records=len(self._deleted) - deleted,
            deleted=deleted,
            repeated=self._served - len(self._deleted),
            notes=tuple(self.state.notes),
        )

    def report(self, note: str = "") -> None:
        if self._progress:
            seen = len(self._deleted)
            expected = self._list_size and seen + max(0, self._list_size - len(self._in_list))
            self._progress(Progress(self.state.pages, seen, expected, note))

    def finish(self, endpoint: Endpoint) -> None:
        state = self.state
        self.report()
        if not state.prefix:
            self._get_acquainted(endpoint)
        while not state.finished:
            self._harvest_list(endpoint, (state.selection.sets or ("",))[state.lists_done])
        self._folder.drop_pages_from(state.pages)

    def _get_acquainted(self, endpoint: Endpoint) -> None:
        state = self.state
        if identity := endpoint.ask_if_able("Identify"):
            state.name = one_line(identity.text("*/{*}repositoryName"))
            state.takes_seconds = "hh" in identity.text("*/{*}granularity").lower()
            if state.selection.since and identity.text("*/{*}deletedRecord") == "no":
                state.notes.append(
                    "this repository does not report deletions, so withdrawn records go unseen"
                )
        state.prefix = state.selection.prefix
        if not state.prefix:
            only_set = state.selection.sets[0] if len(state.selection.sets) == 1 else ""
            state.prefix, passed_over = formats.richest(endpoint, only_set)
            state.notes += passed_over

    def _harvest_list(self, endpoint: Endpoint, set_spec: str) -> None:
        state = self.state
        if not state.token:
            self._in_list, self._list_size = set(), None
        used, restarts, barren = {state.token}, 0, 0
        while True:
            page = self._next_page(endpoint, set_spec)
            state.response_date = state.response_date or page.response_date
            if page.error == "badResumptionToken" and state.token and restarts < MAX_RESTARTS:
                # The new pages replace the old ones, so nothing is held twice.
                used, restarts, barren = set(), restarts + 1, 0
                state.token, state.pages = "", state.list_start
                self._recount()
                self._in_list = set()
                self.report("the resumption token expired; starting the list again")
                continue
            if page.error == "noRecordsMatch":
                break
            self._check(page, endpoint)

            fresh = any(not name or name not in self._in_list for name, _ in page.headers)
            barren = 0 if fresh else barren + 1
            circling = bool(page.token) and (page.token in used or barren >= MAX_BARREN_PAGES)
            if fresh or not circling:
                self._keep(page)
            if not page.token or (circling and 0 < (self._list_size or 0) <= len(self._in_list)):
                break
            self._folder.save_state(state)
            # A few servers keep a cursor behind one token. They are followed as far as they announced.
            if circling and not (fresh and self._list_size):
                habit = "the same resumption token" if page.token in used else "tokens but no new records"
                raise self._stop(f"the repository keeps sending {habit}, so the harvest was stopped")
            used.add(page.token)
            self.report()
        if page.token:
            state.notes.append("the repository kept sending a resumption token after its last record")
        self._close_list(set_spec)

    def _next_page(self, endpoint: Endpoint, set_spec: str) -> Envelope:
        state = self.state
        if state.token:
            return endpoint.ask("ListRecords", resumptionToken=state.token)
        length = None if state.takes_seconds else DAY_LENGTH
        dates = {"from": state.selection.since[:length], "until": state.selection.until[:length]}
        page = endpoint.ask("ListRecords", metadataPrefix=state.prefix, set=set_spec, **dates)
        if page.error == "badArgument" and state.takes_seconds and any(dates.values()):
            # It claimed seconds, but days are all that every repository must take.
            state.takes_seconds = False
            return self._next_page(endpoint, set_spec)
        return page

    def _check(self, page: Envelope, endpoint: Endpoint) -> None:
        if page.error == "badResumptionToken":
            raise self._stop(f"{page.complaint}, even after starting again {MAX_RESTARTS} times")
        if page.error == "cannotDisseminateFormat":
            choices = ", ".join(formats.offered(endpoint)) or "no list of formats"
            raise self._stop(f"{page.complaint} for the format {self.state.prefix}; it offers {choices}")
        if page.error:
            raise self._stop(page.complaint)
        if page.root.find("{*}ListRecords") is None:
            raise self._stop("the repository answered ListRecords with neither a list nor an error")
        if len(self._deleted) > MAX_RECORDS:
            raise self._stop(f"there are more than {MAX_RECORDS:,} records; choose sets or a range of dates")

    def _keep(self, page: Envelope) -> None:
        state = self.state
        if not state.pages:
            self._folder.save_state(state)  # Claims the folder before any page is in it.
        save(self._folder.page(state.pages), page.body)
        state.pages, state.token = state.pages + 1, page.token
        self._count(page)

    def _close_list(self, set_spec: str) -> None:
        state, received = self.state, len(self._in_list)
        subject = f"the set {set_spec}" if set_spec else "the repository"
        if not received:
            state.notes.append(f"{subject} has no matching records")
        elif self._list_size and received < self._list_size:
            state.notes.append(f"{subject} announced {self._list_size:,} records but gave {received:,}")
        state.lists_done, state.list_start, state.token = state.lists_done + 1, state.pages, ""
        self._list_size = received
        self._folder.save_state(state)
        self.report()

    def _stop(self, cause: str) -> InputError:
        return InputError(self.state.selection.url, cause)
