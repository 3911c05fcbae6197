from contextlib import suppress

import pytest
from pyoxigraph import Store

from collab.safesparql import MAX_DEPTH, MAX_OPERATORS, QueryRefused, check_query
from tests.repositories.loopback import Answer, Loopback

CALLS = [
    "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
    "SELECT*{sErViCe<URL>{?s?p?o}}",
    "SELECT * { SERVICE#comment\nSILENT<URL>{} }",
    "PREFIX : <URL> SELECT * { SERVICE:x{} }",
    "PREFIX e: <URL> SELECT * { SERVICEe:x{} }",
    "PREFIX : <URL> SELECT * { FILTER(1<2)SERVICE:x#>\n{} }",
    "SELECT * { FILTER('a'<'b>')SERVICE <URL> {} } #'",
    "SELECT * { BIND('''it's # ''' AS ?a) SERVICE <URL> {} }",
    r"PREFIX e: <a:> SELECT * { BIND(e:a\# AS ?a) SERVICE <URL> {} }",
    "SELECT * { BIND(<a:b#c> AS ?a) SERVICE <URL> {} }",
    "SELECT * { # comment\rSERVICE <URL> {} }",
    "SELECT * { FILTER EXISTS { SERVICE <URL> {} } }",
]


@pytest.mark.parametrize("query", CALLS)
def test_query_that_would_call_another_server_is_refused(query):
    with Loopback(lambda request: Answer(status=404)) as server:
        query = query.replace("URL", f"{server.origin}/")
        with pytest.raises(QueryRefused):
            check_query(query)
        assert server.requests == []
        with suppress(OSError, RuntimeError):
            list(Store().query(query))
        assert server.requests, "unchecked, it should have made the call"


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("SELECT * { SERVICE ?x {} }", "SERVICE is not allowed"),
        ("SELECT * { ?s ?p 1SERVICE<a:b>{} }", "SERVICE is not allowed"),
        (r"SELECT * { \u0053ER\U00000056ICE <a:b> {} }", "SERVICE is not allowed"),
        ("PREFIX : <a:> PREFIX SEQVICE: <a:> SELECT * { ?s ?p ?o . SERVICE:x {} }", "SERVICE is not allowed"),
        ("SELECT*FROM<a:b>{}", "FROM is not allowed"),
        ("ASK from named <a:b> {}", "FROM is not allowed"),
        ("INSERT DATA { <a:a> <a:b> <a:c> }", "updates are not allowed"),
        ("LOAD <a:b>", "updates are not allowed"),
        ("SELECT ?service { ?service ", "not valid SPARQL, near line 1"),
        ("SELECT * { ?s nope:p ?o }", "a prefix is not declared"),
        ("ASK { '\ud800' }", "not valid SPARQL"),
        ("", "not valid SPARQL"),
        pytest.param("ASK" + "{" * 5000 + "}" * 5000, "nested more than", id="deep"),
        pytest.param("ASK { FILTER(1" + "+1" * 9000 + ") }", "operators", id="long sum"),
        pytest.param("ASK {} #" + "x" * 50_000, "longer than", id="long"),
    ],
)
def test_refusal_says_why(query, reason):
    with pytest.raises(QueryRefused, match=reason):
        check_query(query)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?service $from { ?service ?p $from } # SERVICE <a:b> {}",
        r'ASK { ?s ?p "SERVICE <a:b> {}", """a "FROM" b""", "\from \\u0073ervice se\u0072vice"@from }',
        "ASK { <http://example.org/service#from> <a:%2from> _:service }",
        "PREFIX service: <a:> PREFIX SERVICE: <b:> ASK { service:from SERVICE:service service:a.service }",
        "CONSTRUCT WHERE { ?s ?p ?o }",
        "DESCRIBE <a:service>",
        "SELECT * { GRAPH ?g { ?s ?p ?o } }",
        pytest.param("ASK" + "{" * MAX_DEPTH + "}" * MAX_DEPTH, id="deepest"),
        pytest.param("ASK { FILTER(1" + "+1" * (MAX_OPERATORS - 1) + ") }", id="longest sum"),
    ],
)
def test_harmless_query_passes_and_runs(query):
    check_query(query)
    assert Store().query(query) is not None
