"""Choosing the richest metadata format that a repository offers for all of its records."""

import re

from collab.repositories.oai import Endpoint
from collab.text import one_line

PLAIN = "oai_dc"
"""Every repository must offer it, for every record."""

# Best first. Prefixes are each server's own choice, so a format is known by its namespace or its prefix.
_RICH_FORMATS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"dspace\.org/xmlns/dspace/dim|^dim$",
        r"lyncode\.com/xoai|^xoai$",
        r"ndltd\.org/standards/metadata/etdms|^(oai_)?etd[_-]?ms",
        r"loc\.gov/mods|^(oai_)?mods",
        r"datacite\.org/(schema/kernel|oai)|openaire\.eu/schema/oaire|^(oai_)?(datacite|openaire)",
        r"purl\.org/dc/terms|^(oai_)?qdc$",
        r"ltsc\.ieee\.org/xsd/lom|^(oai_)?lom$",
    )
]


def offered(endpoint: Endpoint) -> dict[str, str]:
    """Each prefix on offer, with its namespace."""
    reply = endpoint.ask_if_able("ListMetadataFormats")
    return {
        one_line(entry.findtext("{*}metadataPrefix") or ""): entry.findtext("{*}metadataNamespace") or ""
        for entry in (reply.root.iterfind("*/{*}metadataFormat") if reply else ())
    }


def ranked(formats: dict[str, str]) -> list[str]:
    """The best prefix for each rich format that we can read, richest first."""
    prefixes = (
        next((p for p, space in formats.items() if p != PLAIN and (rich.search(p) or rich.search(space))), "")
        for rich in _RICH_FORMATS
    )
    return [prefix for prefix in dict.fromkeys(prefixes) if prefix]


def richest(endpoint: Endpoint, set_spec: str) -> tuple[str, list[str]]:
    """The prefix to harvest, and why any richer one was passed over.

    A format may exist for only some records, as ETD-MS does for theses, and the rest would go unnoticed.
    """
    formats = offered(endpoint)
    candidates = ranked(formats)
    if candidates and PLAIN not in formats:
        return candidates[0], []
    whole = _size(endpoint, "ListIdentifiers", PLAIN, set_spec) if candidates else None
    notes: list[str] = []
    for prefix in candidates:
        # Records rather than identifiers, because a listed format's crosswalk may be broken.
        size = _size(endpoint, "ListRecords", prefix, set_spec, if_refused=0)
        if size is None or size >= (whole or 1):
            return prefix, notes
        if whole:
            notes.append(f"{prefix} was passed over: it is served for only {size:,} of {whole:,} records")
    return PLAIN, notes


def _size(
    endpoint: Endpoint, verb: str, prefix: str, set_spec: str, if_refused: int | None = None
) -> int | None:
    reply = endpoint.ask_if_able(verb, metadataPrefix=prefix, set=set_spec)
    if reply is None or reply.error:
        return if_refused
    return reply.list_size or None if reply.token else len(reply.headers)
