"""Looking up names and terms in authorities, after AUCTORITAS (Tabares Martín and others, 2018).

A server opens one `Authorities`. For each request it takes `await authorities.sources()` and hands it to
`serve` or `reconcile`, which give the whole reply.

- `entries` has the types: an entry, a query and its result.
- `data_folder` loads an installation's sources, and `sources` searches them together.
- A source is local (`vocabularies/`) or remote (`external/`). A local one is read by `collab.schemes`.
- `matching/` scores a label against a query, and `api/` answers HTTP requests.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.authority.api.auctoritas import SERVICES, serve
    from collab.authority.api.reconciliation import manifest, reconcile
    from collab.authority.api.responses import ApiResponse
    from collab.authority.api.responses import ApiResponse as Reply
    from collab.authority.data_folder import SHIPPED, Authorities
    from collab.authority.entries import CONFIDENT, Entry, EntryKind, Label, Match, SearchQuery, SearchResult
    from collab.authority.entries import EntryKind as Kind
    from collab.authority.entries import SearchQuery as Query
    from collab.authority.entries import SearchResult as Answer
    from collab.authority.matching.author_variants import Variants, group_variants
    from collab.authority.sources import NotFound, Sources
    from collab.authority.vocabularies.vocabulary import Vocabulary
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "CONFIDENT",
    "SERVICES",
    "SHIPPED",
    "Answer",
    "ApiResponse",
    "Authorities",
    "Entry",
    "EntryKind",
    "Kind",
    "Label",
    "Match",
    "NotFound",
    "Query",
    "Reply",
    "SearchQuery",
    "SearchResult",
    "Sources",
    "Variants",
    "Vocabulary",
    "group_variants",
    "manifest",
    "reconcile",
    "serve",
]
