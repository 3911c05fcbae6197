"""Sends OAI-PMH requests, and reads each reply's envelope. `collab.metadata` reads the records inside."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime

from collab.errors import InputError
from collab.metadata import parse_repaired
from collab.outbound import HttpResponse, Interrupted, NotConnected, Outbound
from collab.repositories.bot_filters import refuse_if_filtered
from collab.repositories.harvest_range import timestamp
from collab.repositories.retries import BUSY_STATUSES, Busy, RetryPolicy, retry
from collab.safexml import Element
from collab.text import one_line

_START = re.compile(rb"<(?:[\w.-]+:)?OAI-PMH[\s>]")
_END = re.compile(rb"</(?:[\w.-]+:)?OAI-PMH\s*>")
_ERROR = re.compile(rb"<(?:[\w.-]+:)?error\s+code=")
_HTML = re.compile(rb"<!doctype\s+html|<html[\s>]", re.IGNORECASE)
_WHERE_TO_LOOK = (
    "A repository's OAI-PMH address usually ends in /server/oai/request or /oai/request (DSpace), "
    "/cgi/oai2 (EPrints) or /oai (OJS, Dataverse)"
)


class NotOai(InputError):
    """The address answered with something other than OAI-PMH."""


@dataclass(frozen=True)
class Envelope:
    body: bytes
    root: Element

    @classmethod
    def parse(cls, body: bytes, source: str) -> "Envelope":
        return cls(body, parse_repaired(body, source))

    def text(self, path: str) -> str:
        return (self.root.findtext(path) or "").strip()

    @property
    def error(self) -> str:
        """The protocol's error code, or nothing."""
        error = self.root.find("{*}error")
        return "" if error is None else one_line(error.get("code", "")) or "an error"

    @property
    def complaint(self) -> str:
        said = one_line(self.text("{*}error"))[:300]
        return f"the repository answered {self.error}" + (f" ({said})" if said else "")

    @property
    def response_date(self) -> str:
        try:
            return timestamp(datetime.fromisoformat(self.text("{*}responseDate")))
        except (ValueError, OverflowError):
            return timestamp(datetime.now(UTC))

    @property
    def token(self) -> str:
        # Some servers put it beside the list rather than inside it.
        return self.text(".//{*}resumptionToken")

    @property
    def list_size(self) -> int | None:
        """The size of the whole list, where the server gives an estimate."""
        token = self.root.find(".//{*}resumptionToken")
        size = "" if token is None else token.get("completeListSize", "").strip()
        return int(size) if size.isdecimal() and len(size) < 12 else None

    @property
    def headers(self) -> list[tuple[str, bool]]:
        """Each record's identifier, and whether it is deleted."""
        found = self.root.findall("*/{*}record/{*}header") or self.root.findall("*/{*}header")
        return [
            ((header.findtext("{*}identifier") or "").strip(), header.get("status", "").lower() == "deleted")
            for header in found
        ]


class OaiClient:
    def __init__(
        self, url: str, session: Outbound, policy: RetryPolicy, waiting: Callable[[str], None]
    ) -> None:
        self._url, self._session, self._retry_policy, self._waiting = url, session, policy, waiting
        self.last_status = 0
        self.is_endpoint = False
        """Whether the address is known to speak OAI-PMH. Any other page from it is then a passing fault."""

    def ask(self, verb: str, **arguments: str) -> Envelope:
        """The reply to a request, which may be one of the protocol's errors. Empty arguments are left out."""
        return retry(lambda: self._attempt(verb, arguments, insist=True), self._retry_policy, self._waiting)

    def ask_if_able(self, verb: str, **arguments: str) -> Envelope | None:
        """As `ask`, but None if the reply is not OAI-PMH. Many servers get only `ListRecords` right."""
        try:
            return retry(
                lambda: self._attempt(verb, arguments, insist=False), self._retry_policy, self._waiting
            )
        except NotOai:
            return None

    def _attempt(self, verb: str, arguments: dict[str, str], *, insist: bool) -> Envelope:
        reply = self._get({"verb": verb} | {name: value for name, value in arguments.items() if value})
        source, markup = _source(reply), reply.body.replace(b"\0", b"")  # UTF-16 then reads as ASCII does.
        if not (is_oai := _is_oai(markup)):
            refuse_if_filtered(reply)
        if reply.status in BUSY_STATUSES or (reply.status == 500 and insist and not _ERROR.search(markup)):
            raise Busy.of(reply, source, self._retry_policy.unavailable_wait if reply.status == 503 else 0)
        if is_oai:
            # Checked before any repair, which would pass half a page off as the last one.
            if not _END.search(markup):
                raise Interrupted(source, "the reply was cut short")
            self.is_endpoint = True
            # Whatever the status: some servers send the protocol's errors with a 400, a 422 or a 500.
            return Envelope.parse(reply.body, source)
        if reply.status in (401, 403):
            raise NotOai(source, f"the server refuses access ({reply.status_line})", cause="access_refused")
        answer = _other_answer(reply, markup)
        if insist and self.is_endpoint:
            raise Busy(source, f"the repository answered with {answer} in place of its records")
        reason = f"this is not an OAI-PMH endpoint: it answered with {answer}. {_WHERE_TO_LOOK}"
        raise NotOai(source, reason, cause="not_oai")

    def _get(self, params: dict[str, str]) -> HttpResponse:
        try:
            reply = self._session.request("GET", self._url, params=params)
        except NotConnected as failure:
            if self.last_status:
                raise
            # A server never reached is most likely a slip in the address: say so at once.
            raise InputError(failure.source, failure.reason, cause=failure.cause) from failure
        self.last_status = reply.status
        return reply


def _source(reply: HttpResponse) -> str:
    return reply.url.partition("?")[0]


def _is_oai(markup: bytes) -> bool:
    start = _START.search(markup)
    return start is not None and not _HTML.search(markup, 0, start.start())


def _other_answer(reply: HttpResponse, markup: bytes) -> str:
    """What came in place of OAI-PMH. Raises `Interrupted` if too little came to tell."""
    if reply.status != 200:
        return reply.status_line
    if _HTML.search(markup):
        return "an HTML page"
    if markup.rfind(b"<") > markup.rfind(b">") or not re.sub(rb"<\?.*?\?>", b"", markup[:999]).strip():
        raise Interrupted(_source(reply), "the reply was cut short")
    return "something else"
