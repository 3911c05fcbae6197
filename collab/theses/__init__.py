"""Onto4AIR2, an ontology of theses: its model, filling it from records, and questions to ask of it."""

from collab.theses.conflicts import Conflict
from collab.theses.model import knowledge_areas, knowledge_areas_skos, model_owl
from collab.theses.questions import QUESTIONS, Question
from collab.theses.terms import ONTO
from collab.theses.writing import write_theses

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
