"""A client for the REST API of DSpace 7 to 10, signed in as one user.

The tokens go only to the address that the user gave: no link or redirect in a reply is followed.
"""

import json
import re
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal
from urllib.parse import urlencode

import httpx
from pydantic import SecretStr

from collab.errors import InputError
from collab.kb.value import Value
from collab.metadata.dspace.items import UUID
from collab.outbound import (
    HttpResponse,
    Interrupted,
    NotConnected,
    Outbound,
    retry_after,
    web_address,
    without_password,
)
from collab.repositories.bot_filters import refuse_if_filtered
from collab.repositories.dspace.edits import Metadata, MetadataValue
from collab.repositories.retries import BUSY_STATUSES, Busy, RetryPolicy, retry
from collab.text import one_line

MAX_PAGE_SIZE = 100
"""DSpace skips the surplus of a larger page without a word."""

_SIGN_IN_AGAIN_SECONDS = 20 * 60
"""A token lasts 30 minutes by default."""
_BEYOND_THE_BASE = re.compile(r"(?:/api|/oai(?:/\w+)?|/home)?/*$")
_OBJECT = re.compile(rf"/core/(\w+)/({UUID.pattern})\b")


class DspaceSite(Value):
    url: str
    """The server's address, usually `https://HOST/server`. Its API's or its OAI-PMH address will do."""
    user: str
    password: SecretStr


@dataclass(frozen=True)
class DspaceItem:
    uuid: str
    handle: str
    metadata: Metadata
    """It may hold what only editors can see, such as the provenance."""
    withdrawn: bool = False
    misnumbered: frozenset[str] = frozenset()
    """The fields whose places have a gap. DSpace may be hiding a value there, which a patch would count."""


class ItemRefused(Exception):
    """One item cannot be read or changed. Nothing in it was changed, and others may be fine."""

    def __init__(self, outcome: Literal["not found", "forbidden", "failed"], reason: str) -> None:
        super().__init__(reason)
        self.outcome, self.reason = outcome, reason


class PatchUnconfirmed(Exception):
    """DSpace may or may not have applied a patch, so it must not be sent again."""

    def __init__(self, reason: str, wait: float = 0) -> None:
        super().__init__(reason)
        self.reason, self.wait = reason, wait


class DspaceClient:
    def __init__(
        self, site: DspaceSite, http: Outbound, policy: RetryPolicy, waiting: Callable[[str], None]
    ) -> None:
        self._site, self._http, self._policy, self._waiting = site, http, policy, waiting
        self._csrf = self._bearer = ""
        self._signed_in_at = 0.0
        self.api = self._find_api(web_address(without_password(web_address(site.url))))

    def sign_in(self) -> None:
        """There is no signing out, which would end the user's sessions in browsers too."""
        self._bearer = ""
        # The first is in 7.6.2 and later. If neither gives a token, the refusal of the sign-in does.
        for path in ("/security/csrf", "/authn/status"):
            if not self._csrf:
                self._with_retries("GET", path)
        form = urlencode({"user": self._site.user, "password": self._site.password.get_secret_value()})
        reply = self._with_retries("POST", "/authn/login", form.encode(), "application/x-www-form-urlencoded")
        bearer = reply.headers.get("Authorization", "")
        if reply.status != 200 or not re.fullmatch(r"Bearer [!-~]+", bearer):
            raise InputError(self.api, self._why_not_signed_in(reply), cause="access_refused")
        self._bearer, self._signed_in_at = bearer, time.monotonic()

    def lacks_field(self, field: str) -> bool:
        """Whether the site says that its registry has no such field."""
        reply = self._get("/core/metadatafields/search/byFieldName", exactName=field)
        return bool(_inside(_json(reply), "page", "totalElements") == 0)

    def listed(self, max_pages: int) -> Iterator[DspaceItem]:
        """The items that a search finds, perhaps with repeats. None if it takes more pages, or fails."""
        size = MAX_PAGE_SIZE
        objects, total = self._search(0, size)
        if 0 < len(objects) < min(size, total):
            size = len(objects)  # The site has a lower cap, and would skip the rest of each page.
        for page in count(1) if total <= size * max_pages else ():
            items = (_item(_inside(each, "_embedded", "indexableObject")) for each in objects)
            yield from filter(None, items)
            if not objects or page * size >= total:
                return
            objects, _ = self._search(page, size)

    def item(self, key: str) -> DspaceItem:
        """The item with this UUID or handle. Raises `ItemRefused` if there is none that the user may read."""
        reply = self._get(f"/core/items/{key if UUID.fullmatch(key) else self._uuid_of(key)}")
        if item := _item(_json(reply)):
            return item
        raise _refusal(reply)

    def patch(self, uuid: str, operations: list[dict[str, Any]]) -> DspaceItem:
        """Send a patch, and return the item as it then is. Raises `ItemRefused` or `PatchUnconfirmed`."""
        request = "PATCH", f"/core/items/{uuid}", json.dumps(operations).encode(), "application/json"
        try:
            if (reply := self._send(*request)).status == 401:  # The token has lapsed, so nothing was done.
                self.sign_in()
                reply = self._send(*request)
        except (Interrupted, NotConnected) as failure:
            raise PatchUnconfirmed(failure.reason) from failure
        if item := _item(_json(reply)):
            return item
        if reply.status in (405, 501):
            reason = f"it takes no PATCH requests ({reply.status_line}); a proxy before it may be the cause"
            raise InputError(self.api, reason)
        if reply.status < 300 or reply.status >= 500 or reply.status in BUSY_STATUSES:
            raise PatchUnconfirmed(f"the repository answered {reply.status_line}", retry_after(reply))
        raise _refusal(reply)

    def _find_api(self, given: httpx.URL) -> str:
        base = _BEYOND_THE_BASE.sub("", given.path, count=1)
        for path in (f"{base}/api", f"{base}/server/api"):
            self.api = str(given.copy_with(path=path, query=None))
            reply = self._with_retries("GET", "")
            if _inside(_json(reply), "type") == "root":
                return self.api
            if (target := one_line(reply.headers.get("Location", ""))).rstrip("/").endswith("/api"):
                reason = (
                    f"it redirects to {target}, where the password is not sent; give that address instead"
                )
                raise InputError(str(given), reason, cause="redirected", values={"address": target})
        reason = "this is not the REST API of DSpace 7 or later, whose address usually ends in /server"
        raise InputError(str(given), f"{reason}. For DSpace 6, use the batch CSV", cause="not_dspace")

    def _why_not_signed_in(self, reply: HttpResponse) -> str:
        if reply.status != 401:
            return f"signing in failed ({reply.status_line})"
        methods = reply.headers.get("WWW-Authenticate", "password")
        if "password" in methods or "ldap" in methods:
            return f"it does not know {self._site.user} with this password"
        return "it takes no passwords, only other ways of signing in; use the batch CSV"

    def _search(self, page: int, size: int) -> tuple[list[Any], int]:
        query = {"dsoType": "item", "sort": "dc.date.accessioned,asc", "page": str(page), "size": str(size)}
        result = _inside(_json(self._get("/discover/search/objects", **query)), "_embedded", "searchResult")
        objects, total = _inside(result, "_embedded", "objects"), _inside(result, "page", "totalElements")
        return (objects, total) if isinstance(objects, list) and isinstance(total, int) else ([], 0)

    def _uuid_of(self, handle: str) -> str:
        # A bare handle is understood only under the site's own prefix.
        reply = self._get("/pid/find", id=f"hdl:{handle}")
        if found := _OBJECT.search(reply.headers.get("Location", "")):
            if found[1] == "items":
                return found[2]
            raise ItemRefused("not found", f"{handle} is not an item, but one of the site's {found[1]}")
        if reply.status == 500:
            raise ItemRefused(
                "forbidden", "DSpace fails to find it, as it does with what the user may not read"
            )
        raise _refusal(reply)

    def _get(self, path: str, **query: str) -> HttpResponse:
        if time.monotonic() - self._signed_in_at > _SIGN_IN_AGAIN_SECONDS:
            self.sign_in()
        path += f"?{urlencode(query)}" if query else ""
        reply = self._with_retries("GET", path)
        # A lapsed token is no error: the request goes on as a stranger's, and fails only for what is private.
        if reply.status in (401, 500) and not self._is_signed_in():
            self.sign_in()
            return self._with_retries("GET", path)
        return reply

    def _is_signed_in(self) -> bool:
        return _inside(_json(self._with_retries("GET", "/authn/status")), "authenticated") is True

    def _with_retries(
        self, method: str, path: str, body: bytes | None = None, kind: str = ""
    ) -> HttpResponse:
        """Send a request that is safe to repeat, and repeat it while the site is busy or out of reach."""

        def attempt() -> HttpResponse:
            try:
                reply = self._send(method, path, body, kind)
            except NotConnected as failure:
                if path:
                    raise
                # A server never reached is most likely a slip in the address: say so at once.
                raise InputError(failure.source, failure.reason, cause=failure.cause) from failure
            if reply.status in BUSY_STATUSES:
                raise Busy.of(reply, self.api)
            if path and reply.status == 200 and reply.body.lstrip().startswith(b"<"):
                raise Busy(self.api, "the repository answered with an HTML page")
            return reply

        return retry(attempt, self._policy, self._waiting)

    def _send(self, method: str, path: str, body: bytes | None, kind: str) -> HttpResponse:
        """A request that is refused for its CSRF token was not carried out, so it goes once more."""
        reply = self._send_once(method, path, body, kind)
        if reply.status == 403 and "CSRF" in str(_inside(_json(reply, 403), "message")):
            return self._send_once(method, path, body, kind)
        return reply

    def _send_once(self, method: str, path: str, body: bytes | None, kind: str) -> HttpResponse:
        headers = {
            "Accept": "application/hal+json, application/json",
            "Content-Type": kind,
            "Authorization": self._bearer,
            "X-XSRF-TOKEN": self._csrf,
            "Cookie": self._csrf and f"DSPACE-XSRF-COOKIE={self._csrf}",
        }
        given = {name: value for name, value in headers.items() if value}
        reply = self._http.request(
            method, self.api + path, headers=given, content=body, follow_redirects=False
        )
        if re.fullmatch(r"[\w-]+", token := reply.headers.get("DSPACE-XSRF-TOKEN", ""), re.ASCII):
            self._csrf = token
        if not reply.body.lstrip().startswith(b"{"):
            refuse_if_filtered(reply)
        return reply


def _refusal(reply: HttpResponse) -> ItemRefused:
    if reply.status in (404, 410, 501):
        return ItemRefused("not found", "the repository has no such item")
    if reply.status in (401, 403):
        return ItemRefused("forbidden", f"this user may not change it ({reply.status_line})")
    said = one_line(str(_inside(_json(reply, reply.status), "message") or ""))[:200]
    return ItemRefused(
        "failed", f"the repository answered {reply.status_line}" + (f": {said}" if said else "")
    )


def _json(reply: HttpResponse, status: int = 200) -> Any:
    """The JSON of a reply that has this status, or else None."""
    try:
        return json.loads(reply.body) if reply.status == status else None
    except (ValueError, RecursionError):
        return None


def _inside(document: Any, *keys: str) -> Any:
    for key in keys:
        document = document.get(key) if isinstance(document, Mapping) else None
    return document


def _item(document: Any) -> DspaceItem | None:
    """None for anything but a well-formed item."""
    try:
        if document["type"] != "item" or not UUID.fullmatch(document["uuid"]):
            return None
        metadata, misnumbered = {}, set()
        for field, values in document["metadata"].items():
            metadata[field] = tuple(map(MetadataValue.model_validate, values))
            if values and values[-1].get("place", len(values) - 1) - values[0].get("place", 0) >= len(values):
                misnumbered.add(field)
        handle, withdrawn = one_line(document.get("handle") or ""), bool(document.get("withdrawn"))
        return DspaceItem(document["uuid"], handle, metadata, withdrawn, frozenset(misnumbered))
    except (LookupError, TypeError, AttributeError, ValueError):
        return None
