"""Looking up names and terms in authorities, after AUCTORITAS (Tabares Martín and others, 2018).

A server opens one `Authorities`. For each request it takes `await authorities.sources()` and hands it
to `serve` or `reconcile`, which give the whole reply.
"""

from collab.authority.entries import CONFIDENT, Answer, Entry, Kind, Label, Match, Query
from collab.authority.folder import SHIPPED, Authorities
from collab.authority.reconciliation import manifest, reconcile
from collab.authority.replies import Reply
from collab.authority.services import SERVICES, serve
from collab.authority.sources import NotFound, Sources
from collab.authority.variants import Variants, group_variants
from collab.authority.vocabulary import Vocabulary

__all__ = [
    "CONFIDENT",
    "SERVICES",
    "SHIPPED",
    "Answer",
    "Authorities",
    "Entry",
    "Kind",
    "Label",
    "Match",
    "NotFound",
    "Query",
    "Reply",
    "Sources",
    "Variants",
    "Vocabulary",
    "group_variants",
    "manifest",
    "reconcile",
    "serve",
]
