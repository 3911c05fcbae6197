"""Frequent Itemset-based Hierarchical Clustering (Fung, Wang and Ester, 2003). See docs/clustering.md.

`draft` runs these steps, with the settings in `parameters`.

- Words: `passages` gathers the texts, `vocabulary` numbers their words, `word_languages` and `word_stems`
  stem them, and `generic_words` and `boilerplate` find those that say nothing of a subject.
- Terms: `lexicon` chooses and counts them, and `vectors` weighs them.
- The tree: `tree_builder` grows it. At each node `siblings` divides the records, using `fihc_scores`, and
  `label_choice` names the parts. `top_names` sees that one name covers each top cluster, with `fields`.

For a tree that exists, `placement` places records with the `classifier`, `similarity` compares clusters, and
`tree_measures` measures it. `arrays`, `codes`, `cores`, `hashes`, `packed` and `progress` are helpers.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.cluster.draft import build_ontology
    from collab.cluster.parameters import ClusterSettings
    from collab.cluster.parameters import ClusterSettings as Settings
    from collab.cluster.placement import place
    from collab.cluster.similarity import Likeness
    from collab.cluster.tree_measures import Shape, f_measure, measuring, shape_of, subtrees
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "ClusterSettings",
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
