"""What reading a scheme found: its size, and everything that was repaired, left out or odd."""

from collections import Counter
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from collab.text import counted

Form: TypeAlias = Literal["skos", "dspace", "eprints", "text", "sheet", "ontology"]

ODDITIES = {
    "cycle": "links to a parent removed, because they closed a cycle",
    "missing-parent": "links to a parent that is not in the file removed",
    "outside-parent": "parents in another vocabulary kept as links",
    "relative-parent": "parents found by the last part of their IRI",
    "retired-parent": "subjects moved from under a deprecated one",
    "one-way-link": "links stated only as broader or only as narrower completed",
    "top-with-parent": "top concepts that have a parent put beneath it",
    "skipped-level": "subjects that skip a level put under the nearest one above",
    "missing-subject": "links to a subject that is not in the file removed",
    "related-in-line": "related subjects of which one is above the other kept as a looser link",
    "successor-cycle": "links to a successor removed, because they closed a cycle",
    "no-label": "subjects without a preferred label given one",
    "several-labels": "further preferred labels in one language made alternative",
    "repeated-label": "labels left out because the subject already has them",
    "long-label": "labels cut short, and kept whole as a note",
    "shortened-label": "labels that began with their parent's shortened",
    "other-language": "subjects with no label in the scheme's language shown in another",
    "bad-language": "malformed language tags left out",
    "bad-iri": "malformed IRIs repaired or left out",
    "repeated-subject": "repeats of a subject merged",
    "repeated-notation": "subjects with the notation of another",
    "twin": "subjects with the name of a sibling",
    "outside-concept": "concepts of other vocabularies kept only as the targets of mappings",
    "unread": "values that Collab has no place for left out",
}


class SchemeReport(BaseModel):
    """Filled in by reading. `str` gives a summary for people, and `model_dump_json` one for programs."""

    model_config = ConfigDict(defer_build=True)

    form: Form | None = None
    title: str = ""
    subjects: int = 0
    retired: int = 0
    language: str = ""
    languages: list[str] = Field(default_factory=list)
    """Those of the preferred labels, commonest first."""
    kept: int = 0
    """Statements that Collab has no field for, and writes back as they came."""
    oddities: Counter[str] = Field(default_factory=Counter)
    """Counts by the keys of `ODDITIES`."""
    examples: dict[str, str] = Field(default_factory=dict)
    """The first case of each oddity: names, IRIs and line numbers, which need no translation."""

    def note(self, oddity: str, example: str) -> None:
        self.oddities[oddity] += 1
        if oddity not in self.examples:
            self.examples[oddity] = " ".join(example[:300].split())

    def details(self) -> list[str]:
        """A line for the kept statements, and one for each kind of oddity."""
        lines = [f"{self.kept:>9,}  other statements kept as they came"] if self.kept else []
        return lines + [
            f"{self.oddities[oddity]:>9,}  {meaning} (first: {self.examples[oddity]})"
            for oddity, meaning in ODDITIES.items()
            if self.oddities[oddity]
        ]

    def __str__(self) -> str:
        return "\n".join([f"Read a scheme of {counted(self.subjects, 'subject')}.", *self.details()])
