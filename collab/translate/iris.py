"""Makes and parses the IRIs of an ontology, its clusters and its records."""

import re
from functools import lru_cache
from urllib.parse import quote

from collab.errors import UserError
from collab.kb.value import is_iri

DEFAULT_BASE = "https://example.org/ontologyofrecords/"
CLUSTER_ID = "[A-Za-z][A-Za-z0-9_-]{0,63}"

# Proxies rewrite `%2F`, `//` and dot segments, and route by extension, so a key holds none of them.
_KEPT = re.compile("[A-Za-z0-9-]")
_ESCAPES = [chr(byte) if _KEPT.match(chr(byte)) else f"_{byte:02X}" for byte in range(256)]
_ESCAPED = re.compile(b"_([0-9A-F]{2})")
_CLUSTER = re.compile(rf"(?<![A-Za-z0-9])cluster/({CLUSTER_ID})$")


def checked_base(base: str) -> str:
    """The base, ending in `/`, `#` or `:`. Raises `UserError` unless it is an absolute IRI."""
    if not is_iri(base):
        raise UserError(f"the base must be an absolute IRI such as {DEFAULT_BASE}, not {base!r}")
    return base if base.endswith(("/", "#", ":")) else f"{base}/"


def ontology_iri(base: str) -> str:
    return f"{base}ontology"


def cluster_iri(base: str, cluster_id: str) -> str:
    return f"{base}cluster/{cluster_id}"


def class_iri(base: str, cluster_id: str) -> str:
    """The OWL class of the records in or beneath a cluster."""
    return part_iri(cluster_iri(base, cluster_id), "records")


def scheme_iri(base: str) -> str:
    return part_iri(ontology_iri(base), "scheme")


def release_iri(base: str, subgroup: str, number: int) -> str:
    """The release that the provenance describes. `subgroup` is empty for one of the whole review."""
    group = subgroup and f"group-{quote(subgroup, safe='')}-"
    return part_iri(f"{base}provenance", f"{group}release-{number}")


def record_iri(base: str, identifier: str) -> str:
    return f"{base}record/{record_key(identifier)}"


def part_iri(whole: str, name: str) -> str:
    """The IRI of a part that is described along with `whole`: `…/cluster/c4#records`."""
    return f"{whole}/{name}" if "#" in whole else f"{whole}#{name}"


def record_key(identifier: str) -> str:
    """The last segment of a record's IRI: `oai:a/1` gives `r-oai_3Aa_2F1`."""
    return "r-" + "".join([_ESCAPES[byte] for byte in identifier.encode(errors="replace")])


def record_identifier(key: str) -> str | None:
    """The identifier whose `record_key` this is, or None if there is no such identifier."""
    raw = _ESCAPED.sub(lambda escape: bytes([int(escape[1], 16)]), key[2:].encode(errors="replace"))
    identifier = raw.decode(errors="replace")
    return identifier if identifier and record_key(identifier) == key else None


def cluster_id(iri: str) -> str | None:
    """The id that ends a cluster's IRI under any base, or None for another IRI."""
    found = _CLUSTER.search(iri)
    return found[1] if found else None


def base_of(ontology: str) -> str | None:
    """The base whose `ontology_iri` this is, or None for another IRI."""
    base = ontology.removesuffix("ontology")
    return base if base != ontology and base.endswith(("/", "#", ":")) and is_iri(base) else None


@lru_cache(maxsize=64)
def as_iri(text: str) -> str:
    """Percent-encode text that was meant as an IRI, as little as makes it valid."""
    if is_iri(text):
        return text
    raw = text.encode(errors="replace")
    candidates = (quote(raw, safe=":/?#@!$&'()*+,;=%"), quote(raw, safe=":/"))
    return next(filter(is_iri, candidates), f"urn:collab:text:{quote(raw, safe='')}")
