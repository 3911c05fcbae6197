"""The vocabulary that needs no setting up: the knowledge areas of Onto4AIR2."""

import io

from collab.authority.skos import read_vocabulary
from collab.authority.vocabulary import Vocabulary
from collab.theses import knowledge_areas_skos

KNOWLEDGE_AREAS = "onto4air2"


def knowledge_areas() -> Vocabulary:
    return read_vocabulary(KNOWLEDGE_AREAS, io.BytesIO(knowledge_areas_skos()), KNOWLEDGE_AREAS)
