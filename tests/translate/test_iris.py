import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from collab.errors import UserError
from collab.kb.value import BaseIri, is_iri
from collab.translate import iris


def test_the_iris_are_frozen():
    base = "https://example.org/id/r/"
    assert iris.ontology_iri(base) == f"{base}ontology"
    assert iris.cluster_iri(base, "c12") == f"{base}cluster/c12"
    assert iris.record_iri(base, "oai:a.org:1/ñ_2") == f"{base}record/r-oai_3Aa_2Eorg_3A1_2F_C3_B1_5F2"


@given(st.text(min_size=1))
def test_a_key_is_safe_in_a_path_and_leads_back_to_its_identifier(identifier):
    key = iris.record_key(identifier)
    assert re.fullmatch("r-[A-Za-z0-9_-]+", key)
    assert iris.record_identifier(key) == identifier


@pytest.mark.parametrize("key", ["", "r-", "x-a", "r-_61", "r-_FF", "r-a.b", "r-a_"])
def test_a_segment_that_we_would_not_write_leads_nowhere(key):
    assert iris.record_identifier(key) is None


def test_a_base_gains_its_last_slash_and_must_be_absolute():
    assert iris.checked_base("https://example.org/id") == "https://example.org/id/"
    for base in ("example.org/id", "https://example.org/my id/", ""):
        with pytest.raises(UserError, match="absolute IRI"):
            iris.checked_base(base)


@given(st.text())
def test_any_link_can_be_written_as_an_iri(text):
    assert is_iri(iris.as_iri(text))
    assert is_iri(iris.as_iri(f"https://example.org/{text}"))


@pytest.mark.parametrize("base", ["https://example.org:port/", "https://example.org/a[1]/", "https://[x/"])
def test_a_review_cannot_be_given_a_base_that_translation_would_refuse(base):
    with pytest.raises(UserError):
        iris.checked_base(base)
    with pytest.raises(ValidationError):
        TypeAdapter(BaseIri).validate_python(base)
