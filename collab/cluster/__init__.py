"""Frequent Itemset-based Hierarchical Clustering (Fung, Wang and Ester, 2003). See docs/clustering.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from collab.cluster.quality import f_measure, subtrees
from collab.cluster.settings import Settings
from collab.cluster.shape import Shape, measuring, shape_of

__all__ = [
    "Likeness",
    "Settings",
    "Shape",
    "build_ontology",
    "f_measure",
    "measuring",
    "place",
    "shape_of",
    "subtrees",
]

if TYPE_CHECKING:
    from collab.cluster.draft import build_ontology
    from collab.cluster.likeness import Likeness
    from collab.cluster.placement import place
else:
    _MODULES = {"build_ontology": "draft", "Likeness": "likeness", "place": "placement"}

    def __getattr__(name: str) -> object:
        """These need numpy and scipy, which only a process that clusters should have to load."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
