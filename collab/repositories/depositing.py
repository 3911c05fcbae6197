"""Depositing one record and its files in several repositories over SWORD v2, at most once in each.

Only the request that creates an item can make a duplicate. If its reply is lost, it is never sent
again on a guess: the item is found in the collection's feed, or a person must look. Every later step
acts on the known item, and is safe to repeat.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from pydantic import SecretStr

from collab.errors import InputError, UserError
from collab.kb.record import Record
from collab.kb.value import Value
from collab.outbound import Outbound, Reply
from collab.repositories import sword
from collab.repositories.journal import Item, Journal, Stage
from collab.repositories.packages import Package, pack
from collab.repositories.retries import Patience
from collab.repositories.sword import Collection, Session, Unconfirmed
from collab.text import fold

Outcome = Literal["deposited", "already deposited", "failed", "uncertain"]

_PATIENCE = Patience(attempts=3, timeout=300, longest_wait=60)
_ENTRY = {"Content-Type": "application/atom+xml;type=entry", "In-Progress": "true"}
_MAX_FEED_PAGES = 20


class Target(Value):
    url: str
    """A SWORD v2 service document, or one collection."""
    collection: str = ""
    """A collection's title, address or handle. It may be left out where there is only one."""
    user: str = ""
    password: SecretStr = SecretStr("")
    on_behalf_of: str = ""
    format: str = ""
    """`atom`, `mods`, `oai_dc`, `datacite` or `lom`. By default, what the collection says that it takes."""


@dataclass(frozen=True)
class Deposit:
    target: Target
    outcome: Outcome
    message: str = ""
    location: str = ""
    """The item's page, or else its SWORD address. It is always `http` or `https`, or empty."""
    format: str = ""

    @property
    def summary(self) -> str:
        address = re.sub(r"//[^/]*@", "//", self.target.url)
        place = f"{address} ({self.target.collection})" if self.target.collection else address
        at = f" as {self.format} at {self.location}" if self.location else ""
        return f"{place}: {self.outcome}{at}" + (f": {self.message}" if self.message else "")


def deposit(
    record: Record,
    files: Sequence[Path],
    targets: Iterable[Target],
    *,
    journal: Path,
    allow_private: bool,
    again: bool = False,
    patience: Patience = _PATIENCE,
) -> list[Deposit]:
    """Give one result for each target, in order. One target's failure does not affect the others.

    Calling it again with the same `journal` folder finishes what is unfinished and repeats nothing.
    `again` makes a new item whatever the journal says.
    """
    if not record.title:
        raise UserError(f"the record {record.identifier} has no title, which every repository requires")
    fingerprint = _fingerprint(record, files)
    results = []
    for target in targets:
        auth = (target.user, target.password.get_secret_value()) if target.user else None
        try:
            with Outbound(allow_private=allow_private, timeout=patience.timeout) as http:
                session = Session(target.url, auth, target.on_behalf_of, http, patience)
                collection = _choose(session, target)
                log = Journal(journal, record.identifier, collection.iri)
                with log.locked():
                    sending = _Sending(
                        session, collection, log, log.blank() if again else log.read(), fingerprint
                    )
                    outcome, message = sending.finish(record, files, target.format)
            item = sending.item
            results.append(Deposit(target, outcome, message, item.page or item.edit_iri, item.format))
        except InputError as error:
            results.append(Deposit(target, "failed", _cause(error, target)))
    return results


def _cause(error: InputError, target: Target) -> str:
    return error.reason if error.source == target.url else str(error)


def _fingerprint(record: Record, files: Sequence[Path]) -> str:
    digest = hashlib.sha256(
        record.model_dump_json(exclude_defaults=True, exclude={"datestamp", "provider"}).encode()
    )
    for path in files:
        try:
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise InputError(str(path), error.strerror or "cannot be read") from None
    return digest.hexdigest()


def _choose(session: Session, target: Target) -> Collection:
    offered, wanted = session.collections(), target.collection.strip()
    matches = [
        collection
        for collection in offered
        if not wanted or fold(collection.title) == fold(wanted) or f"/{collection.iri}".endswith(f"/{wanted}")
    ]
    if not offered:
        raise InputError(session.url, "it offers this user no collection")
    if len(matches) != 1:
        problem = "name one of these collections" if matches else f"it has no collection {wanted!r}, only"
        choices = "; ".join(f"{each.title} <{each.iri}>" for each in matches or offered)
        raise InputError(session.url, f"{problem}: {choices}")
    if target.on_behalf_of and not matches[0].mediation:
        raise InputError(session.url, "this collection takes no deposits on behalf of someone else")
    return matches[0]


@dataclass
class _Sending:
    session: Session
    collection: Collection
    journal: Journal
    item: Item
    fingerprint: str

    def finish(self, record: Record, files: Sequence[Path], format: str) -> tuple[Outcome, str]:
        item = self.item
        if item.stage == "creating" and not self._recognise():
            return self._uncertain("an earlier try got no clear answer, and the collection does not list it")
        if item.stage == "done":
            changed = "the record or its files have changed since; the repository has the earlier ones"
            return "already deposited", "" if item.fingerprint == self.fingerprint else changed
        try:
            with TemporaryDirectory() as scratch:
                format = format if item.stage == "new" else item.format
                package = pack(
                    record, files, self.collection, format, f"urn:uuid:{item.marker}", Path(scratch)
                )
                self._check_sizes(package)
                if item.stage == "new":
                    self._create(package)
                if package.entry:
                    self._fill(package, package.entry)
        except InputError as error:
            if item.stage == "creating":
                return self._uncertain(error.reason)
            if item.stage == "new":
                return "failed", error.reason
            if item.stage == "completing":
                return (
                    "uncertain",
                    f"{error.reason}. All of it arrived, but it may still be marked in progress",
                )
            return "failed", f"{error.reason}. The item is unfinished; another try continues it"
        return "deposited", ""

    def _uncertain(self, cause: str) -> tuple[Outcome, str]:
        return "uncertain", f"{cause}. It may have arrived: look in the repository before depositing it anew"

    def _check_sizes(self, package: Package) -> None:
        limit = self.collection.max_bytes
        for upload in package.uploads:
            if limit and (size := upload.path.stat().st_size) > limit:
                cause = f"{upload.name} has {size:,} bytes, and the repository takes at most {limit:,}"
                raise InputError(self.collection.iri, cause)

    def _reach(self, stage: Stage) -> None:
        self.item.stage = stage
        self.journal.write(self.item)

    def _create(self, package: Package) -> None:
        item, slug = self.item, {"Slug": self.item.marker}
        item.fingerprint, item.format, item.one_request = self.fingerprint, package.format, not package.entry
        self._reach("creating")
        try:
            if package.entry:
                reply = self.session.request("POST", self.collection.iri, _ENTRY | slug, package.entry)
            else:
                reply = self.session.upload(
                    self.collection.iri, package.uploads[0], slug | {"In-Progress": "false"}
                )
        except Unconfirmed:
            if not self._recognise():
                raise
        except InputError:
            self._reach("new")
            raise
        else:
            self._note_links(reply)
            item.edit_iri = sword.resolve(reply.url, reply.headers.get("Location", "")) or item.edit_iri
            if not item.edit_iri:
                raise Unconfirmed(reply.url, f"the repository answered {reply.status_line} with no receipt")
            self._reach("done" if item.one_request else "created")

    def _recognise(self) -> bool:
        """Look for the item in the collection's feed, which a repository need not offer or keep whole."""
        address = self.collection.iri
        for _ in range(_MAX_FEED_PAGES):
            try:
                feed = sword.document(self.session.request("GET", address))
            except InputError:
                return False
            for entry in () if feed is None else feed.iterfind("{*}entry"):
                edit_iri = sword.link(entry, "edit", address)
                if edit_iri and self.item.marker in sword.text(entry, "id") + edit_iri:
                    self.item.edit_iri, self.item.page = edit_iri, sword.link(entry, "alternate", address)
                    self._reach("done" if self.item.one_request else "created")
                    return True
            if not (address := sword.link(feed, "next", address)):
                break
        return False

    def _fill(self, package: Package, entry: bytes) -> None:
        item, session = self.item, self.session
        receipt = sword.document(session.request("GET", item.edit_iri))
        media_iri = sword.link(receipt, "edit-media", item.edit_iri)
        if not media_iri:
            raise InputError(item.edit_iri, "the repository's receipt does not say where to send files")
        changed = item.fingerprint != self.fingerprint
        if changed:
            session.request("PUT", item.edit_iri, _ENTRY, entry)
        if changed or item.stage != "completing":
            if item.stage != "created":
                # Nobody knows which files arrived, so start them afresh rather than add one twice.
                session.request("DELETE", media_iri, {"In-Progress": "true"})
            item.fingerprint = self.fingerprint
            self._reach("filling")
            for upload in package.uploads:
                session.upload(media_iri, upload, {"In-Progress": "true", "Metadata-Relevant": "false"})
        self._reach("completing")
        add_iri = sword.link(receipt, sword.ADD_RELATION, item.edit_iri) or item.edit_iri
        self._note_links(session.request("POST", add_iri, {"In-Progress": "false"}, b""))
        self._reach("done")

    def _note_links(self, reply: Reply) -> None:
        receipt = sword.document(reply)
        self.item.edit_iri = self.item.edit_iri or sword.link(receipt, "edit", reply.url)
        self.item.page = sword.link(receipt, "alternate", reply.url) or self.item.page
