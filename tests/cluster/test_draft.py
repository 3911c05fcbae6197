import os
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collab import parallel
from collab.cluster import (
    ClusterSettings,
    arrays,
    build_ontology,
    cores,
    f_measure,
    fields,
    shape_of,
    subtrees,
    vectors,
)
from collab.kb.ontology import Cluster, Header
from collab.kb.record import Record
from collab.schemes import read_scheme
from tests.cluster.library import SUBJECTS, library
from tests.tools import examples

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def draft(records, **chosen):
    return list(build_ontology(records, ClusterSettings(**chosen), date="2024-05-01"))


def clusters(parts, level=None):
    return [part for part in parts if isinstance(part, Cluster) and level in (None, part.level)]


def assert_well_formed(parts, records):
    assert isinstance(parts[0], Header)
    assert parts[1] == Cluster(id="c1", label="", parent=None, level=0)
    assert [cluster.id for cluster in clusters(parts)] == [f"c{n + 1}" for n in range(len(clusters(parts)))]
    path = [parts[1]]
    for cluster in clusters(parts)[1:]:
        path[cluster.level :] = [cluster]
        parent = path[cluster.level - 1]
        assert cluster.parent == parent.id
        assert cluster.label.strip()
    assert len({(cluster.parent, cluster.label) for cluster in clusters(parts)}) == len(clusters(parts))
    assert all(subtrees(parts).values())
    written = [part for part in parts if isinstance(part, Record)]
    assert len(written) == len(records)
    assert {record.identifier: record for record in written} == {r.identifier: r for r in records}


def test_subjects_become_top_clusters_and_topics_their_children():
    records = library()
    parts = draft(records)
    assert_well_formed(parts, records)
    assert sorted(shape_of(parts).top_clusters) == [(subject, 45) for subject in SUBJECTS]
    assert {cluster.label for cluster in clusters(parts, 2)} == {
        topic for topics in SUBJECTS.values() for topic in topics
    }
    assert f_measure(subtrees(parts).values(), {r.identifier: r.sets[1] for r in records}) == 1


def test_a_draft_says_that_its_names_stand_alone_and_in_what_language():
    header = draft(library())[0]
    assert (header.own_names, header.imprint.language) == (True, "es")


def test_no_language_is_claimed_for_bare_keywords():
    records = [Record(identifier=str(n), keywords=(word,)) for n, word in enumerate(["La Paz", "Roma"] * 5)]
    assert draft(records)[0].imprint is None


def test_a_label_typed_in_capitals_is_lowered_but_an_acronym_is_not():
    keywords = ["ENERGÍA SOLAR", "UNESCO", "mRNA", "puentes"] * 5
    records = [Record(identifier=str(number), keywords=(word,)) for number, word in enumerate(keywords)]
    labels = {label for label, _ in shape_of(draft(records)).top_clusters}
    assert labels == {"Energía solar", "UNESCO", "mRNA", "Puentes"}


def test_titles_alone_are_enough():
    records = library()
    parts = draft([Record(identifier=record.identifier, title=record.title) for record in records])
    assert f_measure(subtrees(parts).values(), {r.identifier: r.sets[0] for r in records}) > 0.7


def test_a_top_cluster_may_hold_exactly_half():
    assert sorted(shape_of(draft(library()[:90], top=2)).top_clusters) == [
        ("Astronomía", 45),
        ("Botánica", 45),
    ]


def test_a_dominant_subject_is_split_so_that_no_top_cluster_has_over_half():
    records = library(each=50)[:150] + library(each=5, seed=1)[15:]
    assert max(size for _, size in shape_of(draft(records)).top_clusters) <= len(records) / 2


def test_a_record_like_no_other_stays_at_the_top():
    stray = Record(identifier="stray", title="Turbinas hidráulicas")
    parts = draft([*library(), stray])
    assert parts[2] == stray
    assert shape_of(parts).unplaced == 1


def test_the_order_of_the_records_does_not_matter():
    records = library()
    assert draft(random.Random(0).sample(records, len(records))) == draft(records)


def test_a_stream_of_records_gives_the_same_draft_as_a_list():
    assert draft(iter(library())) == draft(library())


def test_sets_are_never_read():
    records = library()
    without = [record.model_copy(update={"sets": ()}) for record in records]
    assert subtrees(draft(without)) == subtrees(draft(records))


def test_terms_learnt_from_a_sample_serve_every_batch(monkeypatch):
    monkeypatch.setattr(vectors, "MAX_SAMPLE", 80)
    monkeypatch.setattr(arrays, "ROWS_PER_BATCH", 50)
    assert sorted(shape_of(draft(library())).top_clusters) == [(subject, 45) for subject in SUBJECTS]


@pytest.mark.parametrize("scheme", [None, "ford"])
def test_small_blocks_on_several_cores_give_the_same_draft(monkeypatch, scheme):
    def drafted():
        return list(build_ontology(iter(library()), date="2024-05-01", scheme=scheme and read_scheme(scheme)))

    monkeypatch.setattr(vectors, "MAX_SAMPLE", 150)
    whole = drafted()
    monkeypatch.setattr(arrays, "ROWS_PER_BATCH", 50)
    monkeypatch.setattr(arrays, "ROWS_PER_BLOCK", 31)
    monkeypatch.setattr(cores, "MAX_RECORDS_ON_ONE_CORE", 0)
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    assert drafted() == whole


def test_cancelling_leaves_no_process_behind(monkeypatch):
    def cancel(step, done):
        if done > 0.8:
            raise KeyboardInterrupt

    copies, fork = [], parallel._fork
    monkeypatch.setattr(parallel, "_fork", lambda: copies.append(fork()) or copies[-1])
    monkeypatch.setattr(cores, "MAX_RECORDS_ON_ONE_CORE", 0)
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    with pytest.raises(KeyboardInterrupt):
        build_ontology(library(), date="2024-05-01", progress=cancel)
    assert len(copies) == 3
    for pid in copies:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_the_fields_that_name_top_clusters_are_those_of_the_built_in_scheme():
    def names(subject):
        others = (*subject.alt_labels.values(), *subject.hidden_labels.values())
        return {subject.label, *subject.labels.values()}.union(*others) - {""}

    built_in = [(subject.level, names(subject)) for subject in clusters(read_scheme("ford"))[1:]]
    assert [(subject.level, names(subject)) for subject in fields._ford()] == built_in


@pytest.mark.parametrize("top", [1, 2, 3, 4, 12])
def test_top_sets_the_number_of_top_clusters(top):
    shape = shape_of(draft(library(), top=top))
    assert (len(shape.top_clusters), shape.unplaced) == (top, 0)


def test_a_top_cluster_of_several_subjects_still_has_one_name():
    assert not any("," in label for label, _ in shape_of(draft(library(), top=2)).top_clusters)


def test_no_cluster_is_smaller_than_the_global_support():
    parts = draft(library(), global_support=10)
    assert parts[0].global_support == "10"
    assert min(map(len, subtrees(parts).values())) >= 18


def test_the_supports_in_the_header_give_the_same_draft_again():
    parts = draft(library())
    header = parts[0]
    assert (
        draft(library(), global_support=header.global_support, cluster_support=header.cluster_support)
        == parts
    )


def test_progress_rises_to_one():
    seen = []
    build_ontology(library(), date="2024-05-01", progress=lambda step, done: seen.append(done))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.parametrize(
    "records",
    [
        [],
        library()[:1],
        [Record(identifier=str(number)) for number in range(30)],
        [Record(identifier=str(number), title="de la 1999") for number in range(30)],
        [library()[0].model_copy(update={"identifier": str(number)}) for number in range(30)],
    ],
    ids=["none", "one", "no text", "only stop words", "identical"],
)
def test_records_with_nothing_to_tell_them_apart_all_stay_at_the_top(records):
    parts = draft(records)
    assert_well_formed(parts, records)
    assert shape_of(parts).unplaced == len(records)


words = st.sampled_from(
    ["río", "Rio", "agua", "the", "of", "SIG", "x", "水", "ß", "İ", "\\alpha", "--", "²", "a1"]
)
texts = st.lists(words | st.text(max_size=4), max_size=8).map(" ".join)


@settings(max_examples=examples(60))
@given(st.lists(st.tuples(texts, texts, texts), max_size=25), st.none() | st.integers(1, 5))
def test_any_records_give_a_well_formed_draft(contents, top):
    records = [
        Record(identifier=str(number), title=title, keywords=(keyword,), abstracts=(abstract,))
        for number, (title, keyword, abstract) in enumerate(contents)
    ]
    parts = draft(records, top=top)
    assert_well_formed(parts, records)
    assert len(clusters(parts, 1)) <= (top or 20)


def test_names_are_in_the_language_asked_for_where_the_records_have_it():
    records = [
        Record(
            identifier=f"{spanish}{number}",
            keywords=(spanish, english),
            abstracts=(f"El texto es de {spanish} y de los que la usan", f"It is on {english} and its uses")[
                : 1 + number % 2
            ],
        )
        for spanish, english in [("Abejas", "Bees"), ("Puentes", "Bridges"), ("Relojes", "Clocks")]
        for number in range(10)
    ]

    def names(language):
        parts = list(build_ontology(records, date="2024-05-01", language=language))
        return parts[0].imprint.language, sorted(cluster.label for cluster in clusters(parts, 1))

    assert names("") == ("es", ["Abejas", "Puentes", "Relojes"])
    assert names("en") == ("en", ["Bees", "Bridges", "Clocks"])


def test_a_code_among_the_keywords_never_names_a_cluster():
    keywords = ["info:eu-repo/classification/Autor/Lectura", "DDC 620 Puentes", "5.2 Mercados"]
    records = [
        Record(identifier=f"{word}{n}", keywords=(word, f"JEL: J2{kind}"))
        for kind, word in enumerate(keywords)
        for n in range(5)
    ]
    assert {label for label, _ in shape_of(draft(records)).top_clusters} == {"Lectura", "Puentes", "Mercados"}
