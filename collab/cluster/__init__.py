"""Frequent Itemset-based Hierarchical Clustering (Fung, Wang and Ester, 2003). See docs/clustering.md."""

from collab.cluster.draft import build_ontology
from collab.cluster.likeness import Likeness
from collab.cluster.placement import place
from collab.cluster.quality import Shape, f_measure, shape_of, subtrees
from collab.cluster.settings import Settings

__all__ = ["Likeness", "Settings", "Shape", "build_ontology", "f_measure", "place", "shape_of", "subtrees"]
