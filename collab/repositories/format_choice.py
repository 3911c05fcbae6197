"""Choosing the richest metadata format that a repository offers for all of its records."""

from collab.metadata import READ_NAMESPACES, XML_FORMATS
from collab.metadata.formats import marc
from collab.repositories.oai_client import OaiClient
from collab.text import one_line

PLAIN = "oai_dc"
"""The format that every repository must offer, for every record."""


def offered(client: OaiClient) -> dict[str, str]:
    """Each prefix on offer, with its namespace."""
    reply = client.ask_if_able("ListMetadataFormats")
    return {
        one_line(entry.findtext("{*}metadataPrefix") or ""): entry.findtext("{*}metadataNamespace") or ""
        for entry in (reply.root.iterfind("*/{*}metadataFormat") if reply else ())
    }


def ranked(formats: dict[str, str]) -> list[str]:
    """The prefixes of the formats that we read and that say more than `oai_dc`, richest first.

    A prefix is each server's own choice, so a format is known by its namespace.
    """
    richer = list(READ_NAMESPACES[: READ_NAMESPACES.index(XML_FORMATS[PLAIN].namespace)])
    # MARC says more than Dublin Core, but is often made from one of the formats that rank above it.
    # OJS, known by this old format, leaves out of its MARC all languages but one.
    if "rfc1807" not in formats:
        richer.insert(richer.index(XML_FORMATS["lom"].namespace), marc.NAMESPACE)
    prefixes = {_normalised(space): prefix for prefix, space in reversed(formats.items()) if prefix != PLAIN}
    return [prefixes[space] for space in map(_normalised, richer) if space in prefixes]


def _normalised(namespace: str) -> str:
    # Koha puts the schema's address after MARC's namespace.
    return one_line(namespace).partition(" ")[0].lower().replace("https:", "http:").rstrip("/")


def richest(client: OaiClient, set_spec: str) -> tuple[str, list[str]]:
    """The prefix to harvest, and why any richer one was passed over.

    A format may exist for only some records, as ETD-MS does for theses, and the rest would go unnoticed.
    """
    formats = offered(client)
    candidates = ranked(formats)
    if candidates and PLAIN not in formats:
        return candidates[0], []
    whole = _size(client, "ListIdentifiers", PLAIN, set_spec) if candidates else None
    notes: list[str] = []
    for prefix in candidates:
        # Records rather than identifiers, because a listed format's crosswalk may be broken.
        size = _size(client, "ListRecords", prefix, set_spec)
        if size is None or size >= (whole or 1):
            return prefix, notes
        if whole:
            notes.append(f"{prefix} was passed over: it is served for only {size:,} of {whole:,} records")
    return PLAIN, notes


def _size(client: OaiClient, verb: str, prefix: str, set_spec: str) -> int | None:
    """The length of a list: 0 if it is refused, and None if the server does not say."""
    reply = client.ask_if_able(verb, metadataPrefix=prefix, set=set_spec)
    if reply is None or reply.error:
        return 0
    return (reply.list_size or None) if reply.token else len(reply.headers)
