"""A SWORD v2 server on loopback, written from the profile. It checks what the profile asks of a client."""

import base64
import hashlib
import io
import itertools
import re
import zipfile
from dataclasses import dataclass, field
from html import escape

from lxml import etree

from collab.kb.record import Agent, Record, Text
from collab.repositories import Target
from tests.repositories.loopback import Answer, Loopback

PACKAGE = "http://purl.org/net/sword/package/"
NAMESPACES = 'xmlns="http://www.w3.org/2005/Atom" xmlns:sword="http://purl.org/net/sword/terms/"'
ERROR_STATUS = {
    "ErrorContent": 415,
    "ErrorChecksumMismatch": 412,
    "ErrorBadRequest": 400,
    "TargetOwnerUnknown": 403,
    "MediationNotAllowed": 412,
    "MethodNotAllowed": 405,
    "MaxUploadSizeExceeded": 413,
}

RECORD = Record(
    identifier="invented:1",
    title="Óptica & <luz>",
    creators=["Pérez, Ana"],
    contributors=[Agent(name="Soto, Luis", role="advisor")],
    abstracts=[Text(value="Un resumen.", language="es")],
    published="2023-05",
)
STORED = [("tesis_ano_1.pdf", b"%PDF thesis"), ("mets.xml", b"<data/>")]


def target(server, **settings):
    return Target(**{"url": server.url, "user": "ana", "password": "contraseña"} | settings)


def on_post(number, answer, *, acts):
    """A fault in one POST, counted from 0, which the server has or has not carried out."""
    posts = itertools.count()

    def fault(request, act):
        if request.method != "POST" or next(posts) != number:
            return act()
        if acts:
            act()
        return answer

    return fault


def error_document(code, summary=""):
    href = f"http://purl.org/net/sword/error/{code}"
    body = f'<sword:error {NAMESPACES} href="{href}"><summary>{summary}</summary></sword:error>'
    return Answer(body.encode(), ERROR_STATUS[code])


class SwordError(Exception):
    pass


@dataclass
class Item:
    collection: str
    slug: str
    on_behalf_of: str | None
    in_progress: bool
    entry: object = None
    files: list = field(default_factory=list)
    """Pairs of name and content, with packages unpacked."""


class SwordServer(Loopback):
    """`url` is its service document, for one user with the password `contraseña`."""

    def __init__(self, packagings=("Binary", "SimpleZip", "METSDSpaceSIP"), user="ana"):
        super().__init__(self._answer)
        self.credentials = base64.b64encode(f"{user}:contraseña".encode()).decode()
        self.url = f"{self.origin}/servicedocument"
        self.packagings = [PACKAGE + name for name in packagings]
        self.collections = {"123/1": "Tesis de maestría"}
        self.items = []
        self.max_kilobytes, self.mediation, self.lists_items, self.sends_receipts = 1000, True, True, True
        self.fault = lambda request, act: act()
        """Given each request and a function that carries it out, returns the answer to send."""

    def _answer(self, request):
        def act():
            try:
                return self._route(request)
            except SwordError as error:
                return error_document(*error.args)

        return self.fault(request, act)

    def _route(self, request):
        if request.headers["Authorization"] != f"Basic {self.credentials}":
            return Answer(status=401, headers={"WWW-Authenticate": 'Basic realm="SWORD"'})
        if request.headers["On-Behalf-Of"] not in (None, "luis"):
            raise SwordError("TargetOwnerUnknown")
        if request.headers["In-Progress"] not in (None, "true", "false"):
            raise SwordError("ErrorBadRequest")
        in_progress = request.headers["In-Progress"] == "true"
        kind, _, name = request.path[1:].partition("/")
        match request.method, kind:
            case "GET", "servicedocument":
                return self._service_document()
            case "GET", "collection" if self.lists_items:
                entries = "".join(self._entry(number) for number in range(len(self.items)))
                return Answer(
                    f"<feed {NAMESPACES}><title>{self.collections[name]}</title>{entries}</feed>".encode()
                )
            case "POST", "collection":
                item = Item(name, request.headers["Slug"], request.headers["On-Behalf-Of"], in_progress)
                if request.headers["Content-Type"].startswith("application/atom+xml"):
                    item.entry = self._read_entry(request)
                else:
                    item.files = self._read_files(request)
                self.items.append(item)
                return self._receipt(len(self.items) - 1, 201)
            case "GET", "edit":
                return Answer(self._entry(int(name)).encode())
            case "PUT", "edit":
                self.items[int(name)].entry = self._read_entry(request)
                self.items[int(name)].in_progress = in_progress
                return Answer(status=204)
            case "POST", "add" if request.headers["Content-Length"] == "0":
                self.items[int(name)].in_progress = in_progress
                return self._receipt(int(name), 200)
            case "POST", "media":
                self.items[int(name)].files += self._read_files(request)
                return Answer(status=201, headers={"Location": f"{self.origin}/file/{name}"})
            case "DELETE", "media":
                self.items[int(name)].files = []
                return Answer(status=204)
        raise SwordError("MethodNotAllowed")

    def _read_entry(self, request):
        entry = etree.fromstring(request.body)
        if any(entry.find(f"{{http://www.w3.org/2005/Atom}}{n}") is None for n in ("title", "id", "updated")):
            raise SwordError("ErrorBadRequest", "not an Atom entry")
        return entry

    def _read_files(self, request):
        name = re.fullmatch(r"attachment; filename=([!-~]+)", request.headers.get("Content-Disposition", ""))
        packaging = request.headers.get("Packaging", f"{PACKAGE}Binary")
        if not name:
            raise SwordError("ErrorBadRequest", "an ASCII filename is required")
        if len(request.body) > self.max_kilobytes * 1024:
            raise SwordError("MaxUploadSizeExceeded")
        if request.headers["Content-MD5"] != hashlib.md5(request.body).hexdigest():
            raise SwordError("ErrorChecksumMismatch")
        if packaging == f"{PACKAGE}Binary":
            return [(name[1], request.body)]
        if packaging not in self.packagings:
            raise SwordError("ErrorContent")
        with zipfile.ZipFile(io.BytesIO(request.body)) as archive:
            return [(member, archive.read(member)) for member in archive.namelist()]

    def _service_document(self):
        accepts = '<accept>*/*</accept><accept alternate="multipart-related">*/*</accept>'
        accepts += "".join(f"<sword:acceptPackaging>{iri}</sword:acceptPackaging>" for iri in self.packagings)
        collections = "".join(
            f'<collection href="{self.origin}/collection/{name}"><atom:title>{escape(title)}</atom:title>'
            f"{accepts}<sword:mediation>{str(self.mediation).lower()}</sword:mediation></collection>"
            for name, title in self.collections.items()
        )
        return Answer(
            '<service xmlns="http://www.w3.org/2007/app" xmlns:atom="http://www.w3.org/2005/Atom" '
            'xmlns:sword="http://purl.org/net/sword/terms/"><sword:version>2.0</sword:version>'
            f"<sword:maxUploadSize>{self.max_kilobytes}</sword:maxUploadSize>"
            f"<workspace><atom:title>Invented</atom:title>{collections}</workspace></service>".encode()
        )

    def _entry(self, number):
        return (
            f"<entry {NAMESPACES}><id>info:item/{self.items[number].slug}</id>"
            f'<link rel="edit" href="{self.origin}/edit/{number}"/>'
            f'<link rel="edit-media" type="application/atom+xml;type=feed" href="/feed/{number}"/>'
            f'<link rel="edit-media" href="/media/{number}"/>'
            f'<link rel="http://purl.org/net/sword/terms/add" href="/add/{number}"/>'
            f'<link rel="alternate" href="/handle/{number}"/><sword:treatment>Kept</sword:treatment></entry>'
        )

    def _receipt(self, number, status):
        body = self._entry(number).encode() if self.sends_receipts else b""
        return Answer(body, status, {"Location": f"{self.origin}/edit/{number}"})
