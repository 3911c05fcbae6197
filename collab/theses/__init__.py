"""Onto4AIR2, an ontology of theses: its model, filling it from records, and questions to ask of it.

- `model` loads the classes and the knowledge areas, and `namespaces` has the helpers that make triples.
- `owl_writer` fills the model. For each record it uses `work_types`, `works`, `agents`, `subjects` and
  `repository`. What a record says that the model forbids is reported as one of the `conflicts`.
- `questions` has ready-made SPARQL queries, and `query` runs one.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.theses.conflicts import Conflict
    from collab.theses.model import knowledge_areas, knowledge_areas_skos, model_owl
    from collab.theses.namespaces import ONTO
    from collab.theses.owl_writer import write_theses
    from collab.theses.questions import QUESTIONS, Question
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "ONTO",
    "QUESTIONS",
    "Conflict",
    "Question",
    "knowledge_areas",
    "knowledge_areas_skos",
    "model_owl",
    "write_theses",
]
