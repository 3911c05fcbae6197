"""The one reader of schemes: trees of subjects with no records.

    parts = read_scheme("thesaurus.ttl", language="es", report=report)

Reading has two steps. Start at `reader`.

1. `packing` unpacks a file, `forms` tells what it is, and one of `skos`, `dspace`, `eprints`, `text`, `sheet`
   and `ontology` gives its `concepts` as they stand. A vocabulary for reconciliation needs no more than that.
2. `tree` makes the parts of an ontology from them, once `hierarchy` has repaired their links and
   `descriptions` has chosen a language.

Whatever has no field in a cluster is kept as a statement, or else counted in the `report`.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.schemes.built_in import FORD, scheme_path
    from collab.schemes.forms import is_scheme
    from collab.schemes.reader import read_scheme
    from collab.schemes.report import SchemeReport
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = ["FORD", "SchemeReport", "is_scheme", "read_scheme", "scheme_path"]
