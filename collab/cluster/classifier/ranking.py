"""Weighs the evidence for each of a record's candidate subjects, into probabilities."""

from dataclasses import dataclass, fields

import numpy as np
from scipy import sparse, special

from collab.cluster.arrays import NOWHERE, Flags, Floats, Integers, batches, highest, softmax
from collab.cluster.classifier.by_codes import Carried
from collab.cluster.classifier.by_examples import ExampleScorer
from collab.cluster.classifier.by_labels import LabelScores
from collab.cluster.classifier.corpus import Features
from collab.cluster.classifier.subjects import Subjects

MAX_FITTED = 3_000
"""The examples that the weights are fitted to."""
MAX_CARRIED = 4
_BY_LABELS, _BY_REGRESSION = 8, 8
"""How many candidates each brings."""
_SURE_OF_A_CODE = 0.99

# The signals are the labels' log probability and whether a label is carried, and then those of an
# `ExampleScorer`. Each weight starts from the first row, within the spread of the second, and stays between
# the last two.
_LABEL_WEIGHTS = np.array([[1, 1.5], [0.12, 1], [0.1, 0], [1.2, 6]])
_EXAMPLE_WEIGHTS = np.array([[4, 10, 3, 0.2], [1.5, 6, 2, 0.1], [0, 0, 0, 0], [20, 60, 10, 0.6]])
_WORDS_SIGNAL = 3

_SURPRISE, _EXAMPLES_TO_HALVE_SURPRISE = 0.15, 200
"""A share of the probability is spread more evenly, since labels mislead more than their scores allow."""

_LIKENESS_THAT_FITS, _COSINE_THAT_FITS = 1.2, 0.02
"""A record fits nowhere if it is less like any labels than the first, and any examples than the second."""
_FIT_STEEPNESS = 5


@dataclass(frozen=True)
class Evidence:
    """What is known of some records before any example is."""

    features: Features
    labels: LabelScores
    carried: list[Carried]

    def __getitem__(self, rows: Integers) -> "Evidence":
        return Evidence(self.features[rows], self.labels[rows], [self.carried[row] for row in rows.tolist()])


@dataclass(frozen=True)
class Ranking:
    """A row for each record, with its likeliest subject first. A row may end in several `NOWHERE`."""

    subjects: Integers
    probabilities: Floats
    fits: Flags
    """Whether the record fits any subject at all."""
    is_carried: Flags
    """Whether its first subject is there for its code or label."""

    @classmethod
    def empty(cls, rows: int) -> "Ranking":
        return cls(np.full((rows, 1), NOWHERE), np.zeros((rows, 1)), *np.zeros((2, rows), np.bool_))

    def __getitem__(self, rows: Integers) -> "Ranking":
        return Ranking(self.subjects[rows], self.probabilities[rows], self.fits[rows], self.is_carried[rows])

    def narrowest(self, subjects: Subjects, at_least: float) -> tuple[Integers, Floats]:
        """Each record's likeliest subject, or the nearest above it, that is so likely with those beneath it.

        Also how likely it is. A record with no such subject has `NOWHERE`.
        """
        found, sureness = np.full(len(self.fits), NOWHERE), np.zeros(len(self.fits))
        for step in subjects.path_table.T:
            branch = step[self.subjects]
            beneath = (self.probabilities * (branch == branch[:, :1])).sum(axis=1)
            is_enough = self.fits & (branch[:, 0] != NOWHERE) & (beneath >= at_least)
            found[is_enough], sureness[is_enough] = branch[is_enough, 0], beneath[is_enough]
        return found, sureness


@dataclass(frozen=True)
class _Candidates:
    subjects: Integers
    """The last column stands for all the others, and is `NOWHERE`, as repeats are."""
    signals: Floats
    is_open: Flags
    fit: Floats

    def scores(self, weights: Floats) -> Floats:
        return np.where(self.is_open, self.signals[..., : len(weights)] @ weights, -1e9)


class Ranker:
    def __init__(self, subjects: Subjects, corpus: Evidence, homes: Integers, confirmed: Flags) -> None:
        """`homes` has each record's subject, or `NOWHERE`."""
        self._subjects, self._corpus = subjects, corpus
        checked = np.where(confirmed, homes, NOWHERE)
        # A draft's own placing may be wrong in a way that only those confirmed by people can show.
        lessons = [homes] if (checked == homes).all() else [homes, checked]
        self._scorers = [
            ExampleScorer(corpus.features, each, len(subjects)) for each in lessons if (each != NOWHERE).any()
        ]
        has_examples = np.bincount(homes[homes != NOWHERE], minlength=len(subjects)) > 0
        # The labels beneath a subject speak for it too, once people have put records in it.
        self._pooling = (
            (subjects.lineage @ sparse.diags_array(has_examples.astype(np.float32)))
            .maximum(sparse.eye_array(len(subjects), dtype=np.float32))
            .tocsr()
        )

        self._weights, self._sharpness, self._surprise = _LABEL_WEIGHTS[0], 1.0, _SURPRISE
        for number, scorer in enumerate(self._scorers):
            self._fit(scorer.homes, more=_EXAMPLE_WEIGHTS[0] * (number == 0))

    def rank_rows(self, rows: Integers) -> Ranking:
        """For records of the corpus. None is helped by its own place."""
        return _joined(
            [self._ranked(self._corpus[rows[batch]], rows[batch]) for batch in self._batches(len(rows))]
        )

    def rank(self, records: Evidence) -> Ranking:
        """For other records."""
        return self._ranked(records, None)

    def _batches(self, rows: int) -> list[slice]:
        """Large, since each costs a step for every subject in it."""
        return [slice(start, start + 20_000) for start in range(0, rows or 1, 20_000)]

    def _fit(self, homes: Integers, more: Floats) -> None:
        """Move the weights, with `more` for another scorer, towards those that recover these examples."""
        from scipy import optimize  # It is slow to import, and only examples need it.

        rows = np.flatnonzero(homes != NOWHERE)
        rows = rows[:: len(rows) // MAX_FITTED + 1]
        candidates = self._candidates(self._corpus[rows], rows)
        is_right = candidates.subjects == homes[rows, None]
        start = np.concatenate([self._weights, more])
        _, spreads, lowest, most = np.hstack([_LABEL_WEIGHTS, _EXAMPLE_WEIGHTS, _EXAMPLE_WEIGHTS])[
            :, : len(start)
        ]
        signals = candidates.signals[..., : len(start)]

        def cost(steps: Floats) -> tuple[float, Floats]:
            logs = special.log_softmax(candidates.scores(start + spreads * steps), axis=1)
            slopes = np.tensordot(np.exp(logs) - is_right, signals, 2)
            return steps @ steps / 2 - logs[is_right].sum(), steps + spreads * slopes

        bounds = optimize.Bounds((lowest - start) / spreads, (most - start) / spreads)
        steps = optimize.minimize(cost, np.zeros(len(start)), jac=True, bounds=bounds, method="L-BFGS-B").x
        self._weights = start + spreads * steps
        self._surprise = _SURPRISE / (1 + len(rows) / _EXAMPLES_TO_HALVE_SURPRISE)
        self._sharpness = _sharpness(candidates.scores(self._weights), is_right, self._surprise)

    def _ranked(self, records: Evidence, rows: Integers | None) -> Ranking:
        candidates = self._candidates(records, rows)
        probabilities = _probabilities(self._sharpness * candidates.scores(self._weights), self._surprise)
        fit = candidates.fit
        is_placed, is_carried = np.zeros((2, len(fit)), np.bool_)
        if rows is not None and self._scorers:
            is_placed = self._scorers[0].homes[rows] != NOWHERE
        for row, carried in enumerate(records.carried):
            # Where a placed record is in doubt, a keyword is evidence like any other.
            if carried.by_code or (carried.subjects and not is_placed[row]):
                is_carried[row] = self._obey(carried, candidates.subjects[row], probabilities[row])
        fit[is_carried] = 1
        probabilities *= fit[:, None] * (candidates.subjects != NOWHERE)
        order = np.lexsort((candidates.subjects == NOWHERE, -probabilities))
        subjects = np.take_along_axis(candidates.subjects, order, 1)
        return Ranking(subjects, np.take_along_axis(probabilities, order, 1), fit >= 0.5, is_carried)

    def _obey(self, carried: Carried, candidates: Integers, probabilities: Floats) -> bool:
        """Put first a carried subject, or one beneath it that the examples or the level ask for."""
        subjects, taught = self._subjects, self._scorers[0].sizes if self._scorers else None
        allowed = np.isin(candidates, carried.subjects)
        for place, candidate in enumerate(candidates.tolist()):
            for above in (
                set(subjects.paths[candidate]).intersection(carried.subjects) if candidate >= 0 else ()
            ):
                is_taught = not carried.by_code and taught is not None and taught[candidate] > 0
                allowed[place] |= is_taught or subjects.choice[above] == NOWHERE
        if not allowed.any():
            return False
        probabilities += 1e-9
        if carried.by_code:
            probabilities[allowed] *= _SURE_OF_A_CODE / probabilities[allowed].sum()
            probabilities[~allowed] *= (1 - _SURE_OF_A_CODE) / probabilities[~allowed].sum()
        else:
            best = np.where(allowed, probabilities, 0).argmax()
            probabilities[best] = max(
                probabilities[best], 1.01 * probabilities[:-1][~allowed[:-1]].max(initial=0)
            )
            probabilities /= probabilities.sum()
        return True

    def _candidates(self, records: Evidence, rows: Integers | None) -> _Candidates:
        features, count = records.features, len(records.features)
        owns = [np.full(count, NOWHERE) if rows is None else scorer.homes[rows] for scorer in self._scorers]
        carried = self._carried(records)
        lots, regressed = [], []
        for batch in batches(count, max((len(scorer.taught) for scorer in self._scorers), default=1)):
            lot = features[np.arange(count)[batch]]
            regressions = [
                scorer.regression(lot, own[batch]) for scorer, own in zip(self._scorers, owns, strict=True)
            ]
            found = [
                _likeliest(records.labels.likeliest[batch]),
                carried[batch],
                *(own[batch, None] for own in owns[:1]),
            ]
            found += [
                s.taught[highest(r, _BY_REGRESSION)] for s, r in zip(self._scorers, regressions, strict=True)
            ]
            lots.append(subjects := _distinct(np.hstack(found)))
            regressed.append([s.pick(r, subjects) for s, r in zip(self._scorers, regressions, strict=True)])
        subjects = np.concatenate(lots)
        is_open = subjects != NOWHERE

        signals = [self._label_signals(records.labels, subjects, carried)]
        for number, (scorer, own) in enumerate(zip(self._scorers, owns, strict=True)):
            regression = np.concatenate([each[number] for each in regressed])
            signals.append(scorer.signals(features, own, subjects, regression))
        is_open[:, -1] = is_open.sum(axis=1) < len(self._subjects.choices)
        joined = np.concatenate(signals, axis=-1)

        likeness = records.labels.likeness / _LIKENESS_THAT_FITS
        if self._scorers:
            likeness = np.maximum(likeness, joined[..., _WORDS_SIGNAL].max(axis=1) / _COSINE_THAT_FITS)
        return _Candidates(subjects, joined, is_open, special.expit(_FIT_STEEPNESS * (likeness - 1)))

    def _carried(self, records: Evidence) -> Integers:
        """A few of the subjects that each record carries. One above the level gives those beneath it."""
        subjects = self._subjects
        found = np.full((len(records.carried), MAX_CARRIED), NOWHERE)
        for row, carried in enumerate(records.carried):
            numbers = [number for number in carried.subjects if subjects.choice[number] != NOWHERE]
            if carried.subjects and not numbers:
                beneath = subjects.lineage[:, list(carried.subjects)].sum(axis=1) > 0
                numbers = subjects.choices[beneath[subjects.choices]].tolist()
            if len(numbers) > MAX_CARRIED:
                likely = records.labels.likeliest[[row]].toarray()[0]
                numbers.sort(key=lambda number: -likely[number])
            found[row, : len(numbers)] = numbers[:MAX_CARRIED]
        return found

    def _label_signals(self, labels: LabelScores, subjects: Integers, carried: Integers) -> Floats:
        is_subject = subjects != NOWHERE
        rows = np.nonzero(is_subject)[0]
        kept = np.diff(labels.likeliest.indptr)
        # What is left is shared alike by the subjects that were not kept.
        floors = (1 - labels.likeliest.sum(axis=1)) / (len(self._subjects.choices) - kept).clip(min=1)
        own, pooled = np.zeros((2, *subjects.shape), np.float32)
        for values, matrix in ((own, labels.likeliest), (pooled, labels.likeliest @ self._pooling)):
            values[is_subject] = (
                np.maximum(matrix[rows, subjects[is_subject]], floors[rows]) if len(rows) else 0
            )
        pooled[:, -1] = 1 - own.sum(axis=1)
        is_carried = (subjects[:, :, None] == carried[:, None, :]).any(axis=2) & is_subject
        return np.stack([np.log(pooled.clip(min=1e-6)), is_carried], axis=-1, dtype=np.float32)


def _likeliest(probabilities: sparse.csr_array) -> Integers:
    counts = np.diff(probabilities.indptr)
    is_entry = np.arange(max(counts.max(initial=0), _BY_LABELS)) < counts[:, None]
    subjects, values = np.full(is_entry.shape, NOWHERE), np.zeros(is_entry.shape, np.float32)
    subjects[is_entry], values[is_entry] = probabilities.indices, probabilities.data
    return np.take_along_axis(subjects, highest(values, _BY_LABELS), axis=1)


def _distinct(subjects: Integers) -> Integers:
    """Each row with `NOWHERE` for its repeats, and once more at its end."""
    subjects = np.sort(subjects, axis=1)
    subjects[:, 1:][subjects[:, 1:] == subjects[:, :-1]] = NOWHERE
    return np.pad(subjects, ((0, 0), (0, 1)), constant_values=NOWHERE)


def _probabilities(scores: Floats, surprise: float) -> Floats:
    return (1 - surprise) * softmax(scores) + surprise * softmax(scores / 4)


def _sharpness(scores: Floats, is_right: Flags, surprise: float) -> float:
    """What to multiply the scores by, so that first choices are as often right as their confidence says."""
    from scipy import optimize

    first = scores[:, :-1].argmax(axis=1)[:, None]
    right = np.take_along_axis(is_right, first, axis=1).sum()

    def surplus(sharpness: float) -> float:
        expected = np.take_along_axis(_probabilities(sharpness * scores, surprise), first, axis=1).sum()
        return float(expected - right + 20 * (sharpness - 1))  # The last term keeps a few from moving it far.

    return float(optimize.brentq(surplus, 0.3, 3, xtol=1e-3)) if surplus(0.3) < 0 < surplus(3) else 1


def _joined(rankings: list[Ranking]) -> Ranking:
    return Ranking(
        *(np.concatenate([getattr(each, field.name) for each in rankings]) for field in fields(Ranking))
    )
