"""Placing records in subjects, and help for the people who check the result. See docs/clustering.md.

    classifier = Classifier(records, find_model())      # Slow, once. `save` and `load` keep it.
    classifier.learn(clusters, placed, confirmed)       # Quick, after every change.
    classifier.suggest(identifiers)
    doubts(classifier, limit=20)

The classifier itself is in `cluster/classifier/`, since drafts need it too. Here `mistakes` finds the records
that seem misplaced, `cluster_help` describes and splits a cluster, and `suggestions` and `examples_sheet`
are `collab classify`. All of it is work for the processor, so keep it off an event loop.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.classify.cluster_help import Profile, SplitPart, profile, split
    from collab.classify.mistakes import Doubt, SureMove, doubts, sure_moves
    from collab.cluster.classifier.classifier import Classifier, Suggestion
    from collab.cluster.classifier.model import Model, find_model
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Classifier",
    "Doubt",
    "Model",
    "Profile",
    "SplitPart",
    "Suggestion",
    "SureMove",
    "doubts",
    "find_model",
    "profile",
    "split",
    "sure_moves",
]
