"""The page's language files, against each other, the page's code and the server's names. No browser."""

import re
from typing import get_args

import pytest

from collab import errors
from collab.bots.loader import BUILT_IN
from collab.kb.changes.step import Cause
from collab.kb.record import Record
from collab.metadata.report import ODDITIES
from collab.protocol.refusal import Code
from collab.schemes.report import ODDITIES as SCHEME_ODDITIES
from collab.server.http.problem import HttpCode
from collab.server.routes.pages import LOCALE_NAME, WEB
from tests.web import locales
from tests.web.locales import FOLDER, read, stem

# The project keeps these whole. Any other language may leave phrases to English.
COMPLETE = ("en", "es", "pt")

ENGLISH = read(FOLDER / "en.json")
KEYS = set(map(stem, ENGLISH))
PLURALS = {stem(key) for key in ENGLISH if key != stem(key)}

each_file = pytest.mark.parametrize("file", sorted(FOLDER.glob("*.json")), ids=lambda file: file.name)


def translated(file):
    """Translators' tools write an empty phrase for one that is not translated."""
    return {key: phrase for key, phrase in read(file).items() if phrase}


def placeholders(phrase):
    names = re.findall(r"\{\{\s*(\w+)\s*\}\}", phrase)
    assert phrase.count("{") == phrase.count("}") == 2 * len(names), f"Stray braces in {phrase!r}"
    return set(names)


@pytest.mark.parametrize("language", COMPLETE)
def test_no_phrase_or_plural_form_is_missing(language):
    assert ENGLISH.keys() - translated(FOLDER / f"{language}.json").keys() == set()


def test_english_has_both_forms_of_each_plural_and_no_other():
    forms = {key for key in ENGLISH if stem(key) in PLURALS}
    assert forms == {f"{key}_{form}" for key in PLURALS for form in ("one", "other")}


@each_file
def test_a_plural_has_the_form_that_the_rest_fall_back_to(file):
    phrases = translated(file)
    plurals = {stem(key) for key in phrases if key != stem(key) or key in PLURALS}
    assert {f"{key}_other" for key in plurals} - phrases.keys() == set()


@each_file
def test_every_phrase_is_an_english_one_with_the_same_placeholders(file):
    phrases = translated(file)
    assert set(map(stem, phrases)) - KEYS == set()
    for key, phrase in phrases.items():
        wanted = placeholders(ENGLISH.get(stem(key)) or ENGLISH[f"{stem(key)}_other"])
        # A form for one number can put it in words: "un livre".
        optional = {"count"} if key.endswith(("_zero", "_one", "_two")) else set()
        assert wanted - optional <= placeholders(phrase) <= wanted, key


@each_file
def test_a_file_is_named_for_a_language_and_has_its_plural_rules(file):
    assert LOCALE_NAME.fullmatch(file.stem)
    language = re.split("[-_]", file.stem)[0]
    assert translated(file).get("language.pluralRules", language).split("-")[0] == language


@pytest.mark.parametrize(("language", "other_words"), [("es", "robots?|injert.*"), ("pt", "bots?|enxert.*")])
def test_a_language_has_one_word_for_a_bot_and_one_for_a_graft(language, other_words):
    phrases = read(FOLDER / f"{language}.json").values()
    assert [phrase for phrase in phrases if re.search(rf"(?i)\b({other_words})\b", phrase)] == []


def test_the_english_keys_are_sorted_so_that_additions_merge():
    assert list(ENGLISH) == sorted(ENGLISH), "Run python -m tests.web.locales"


def test_every_phrase_is_used():
    """The code names a key whole, or as a template such as `stage.name.${stage}`. tsc checks the reverse."""
    code = "\n".join(file.read_text("utf-8") for file in WEB.rglob("*.js"))
    code = re.sub(r"^\s*//.*", "", code, flags=re.MULTILINE)
    templates = [
        ".+".join(map(re.escape, re.split(r"\$\{.*?\}", template)))
        for template in re.findall(r"`(\w+\.[\w.]*\$\{[^`]*)`", code)
    ]
    unnamed = KEYS - set(re.findall(r'"(\w+\.[\w.-]+)"', code))
    assert {key for key in unnamed if not re.fullmatch("|".join(templates), key)} == set()


@pytest.mark.parametrize(
    ("namespace", "names"),
    [
        ("error.code", get_args(Code) + get_args(HttpCode)),
        ("cause", get_args(Cause)),
        ("inputError", get_args(errors.InputCause)),
        ("field", Record.model_fields),
        ("oddity", ODDITIES),
        ("schemeOddity", SCHEME_ODDITIES),
        ("bots.builtIn", [*BUILT_IN, *(f"{bot}.text" for bot in BUILT_IN)]),
    ],
    ids=[
        "error codes",
        "causes",
        "faults of files",
        "record fields",
        "oddities",
        "oddities of schemes",
        "built-in bots",
    ],
)
def test_whatever_the_server_names_is_translated(namespace, names):
    assert names
    assert {f"{namespace}.{name}" for name in names} - KEYS == set()


def test_one_command_adds_or_replaces_a_phrase_in_each_file(tmp_path):
    for language in ("en", "es"):
        locales.write(tmp_path / f"{language}.json", {"a.books": "Old", "z.last": "Last"})
    locales.main(["a.books", "en=A book|{{count}} books", "es=Libros = {{count}}"], tmp_path)
    assert list(read(tmp_path / "en.json").items()) == [
        ("a.books_one", "A book"),
        ("a.books_other", "{{count}} books"),
        ("z.last", "Last"),
    ]
    assert read(tmp_path / "es.json") == {"a.books": "Libros = {{count}}", "z.last": "Last"}
    with pytest.raises(SystemExit, match="The languages are en, es"):
        locales.main(["a.books", "fr=Livres"], tmp_path)


def test_a_repeated_key_is_found(tmp_path):
    (tmp_path / "en.json").write_text('{"a.b": "One", "a.b": "Two"}')
    with pytest.raises(ValueError, match=r"en\.json repeats a\.b"):
        read(tmp_path / "en.json")
