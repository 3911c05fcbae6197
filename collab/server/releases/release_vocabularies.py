"""The server's authorities: those of its data folder, and its public releases."""

import asyncio
from pathlib import Path

from collab.authority import Authorities, EntryKind, Label, Sources, Vocabulary
from collab.authority.vocabularies.skos_reader import entries_of
from collab.authority.vocabularies.vocabulary import FORMAT
from collab.publish.release_index import ReleaseIndex
from collab.schemes import SchemeReport
from collab.schemes.ontology import scheme_of
from collab.server.releases.editions import Edition
from collab.server.site import Site
from collab.translate.iris import cluster_iri

_CACHED = f"vocabulary {FORMAT}"


class PublicReleases:
    """Each review's latest public release, as a vocabulary named `release:REVIEW`."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._loaded: dict[str, Vocabulary] = {}

    async def with_sources(self) -> Sources:
        await self._site.catch_up()
        loaded = {}
        for edition in Edition.latest_public(self._site):
            key = edition.cache_name(_CACHED)
            loaded[key] = self._loaded.get(key) or await _load(edition)
        self._loaded = loaded
        return await self._site.service(Authorities).sources(*loaded.values())


async def _load(edition: Edition) -> Vocabulary:
    path = await edition.cached_file(_CACHED, _index_release, await edition.index_file())
    # No uploaded vocabulary's name can have a colon.
    name = f"release:{edition.live.id}"
    return await asyncio.to_thread(lambda: Vocabulary.from_bytes(name, path.read_bytes(), name))


def _index_release(index_file: Path, path: Path) -> None:
    index, report = ReleaseIndex(index_file), SchemeReport()
    scheme = scheme_of(index.outline(), report, as_released=True)
    for concept in scheme.concepts:
        concept.iri = index.iris[concept.id]
        if not (concept.preferred or concept.is_retired):
            concept.preferred = [Label(index.label(concept.id))]
    # A subject that came with its own IRI has an address in the review as well.
    addresses = {concept: cluster_iri(index.about.base, concept.id) for concept in scheme.concepts}
    aliases = {concept: address for concept, address in addresses.items() if address != concept.iri}
    entries = entries_of(scheme, "release", report, aliases=aliases)
    path.write_bytes(Vocabulary.of("release", entries, index.about.title).to_bytes())


def add_vocabulary(
    folder: Path, name: str, path: Path, file: str, kind: EntryKind, base: str
) -> SchemeReport:
    """Index an uploaded vocabulary. For a worker process."""
    report = SchemeReport()
    with path.open("rb") as stream:
        Authorities(folder).add(name, stream, file, kind=kind, base=base, report=report)
    return report
