"""Frames to commands, and messages to frames."""

import json
import random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from collab.protocol import commands, wire
from collab.protocol.messages import Ack, Error
from tests.kb.changes import amend, create, describe, fuse, random_change, rename
from tests.protocol.auditor import Auditor
from tests.protocol.room import Room, hour
from tests.tools import examples

PROPOSAL = {"id": "a1", "type": "propose", "change": fuse("c3", "c2")}


def parsed(frame):
    return wire.parse_command(json.dumps(frame))


def test_a_command_is_sent_without_the_later_fields_that_it_does_not_use():
    reply, dismissal = commands.Reply(call="k1", verdict="accept"), commands.Dismiss(user="ana")
    assert reply.model_dump().keys() == {"id", "type", "call", "verdict", "reason", "change"}
    assert dismissal.model_dump().keys() == {"id", "type", "user", "group"}


def test_frame_gives_its_command():
    command = parsed({**PROPOSAL, "note": " too thin\r\n"})
    assert (command.id, command.change.into, command.note) == ("a1", "c2", "too thin")


@pytest.mark.parametrize(
    "text", ["", "{", b"\xff", '{"id": "\\ud800"}', "\ud800", pytest.param("[" * 5000, id="deep")]
)
def test_what_is_not_json_is_answered_without_an_id(text):
    error = wire.parse_command(text)
    assert (error.code, error.id) == ("bad_json", None)


@pytest.mark.parametrize(
    ("frame", "code", "words"),
    [
        ({}, "unknown_type", "type"),
        ({"type": "expire"}, "unknown_type", "expire"),
        ({**PROPOSAL, "colour": "red"}, "invalid", "colour"),
        ({**PROPOSAL, "change": {"op": "split"}}, "invalid", "split"),
        ({**PROPOSAL, "change": {"op": "fuse", "cluster": "c3"}}, "invalid", "into: Field required"),
        ({**PROPOSAL, "change": rename("c2", "x" * 501)}, "invalid", "at most 500"),
        ({**PROPOSAL, "deadline": "2030-01-01T00:00:00"}, "invalid", "timezone"),
        ({**PROPOSAL, "silence_is_consent": True}, "invalid", "needs a deadline"),
        ({"type": "reply", "call": "k1", "verdict": "accept", "steps": [0]}, "invalid", "only a rejection"),
        ({"type": "reply", "call": "k1", "verdict": "challenge"}, "invalid", "needs a change"),
        ({"type": "comment", "text": "x", "call": "k1", "cluster": "c1"}, "invalid", "exactly one"),
        ({"type": "create_group", "group": "../a"}, "invalid", "group: "),
        ({"type": "configure", "base": "theses"}, "invalid", "absolute IRI"),
    ],
)
def test_malformed_command_is_answered_with_its_id_and_its_fault(frame, code, words):
    error = parsed({**frame, "id": 7})
    assert (error.id, error.code) == (7, code) and words in error.message


def test_repeated_command_has_one_fingerprint_and_a_different_one_has_another():
    creation = {**PROPOSAL, "change": {"op": "create", "label": "Nuevo"}}
    prints = [
        wire.fingerprint(parsed(frame)) for frame in (creation, dict(reversed(creation.items())), PROPOSAL)
    ]
    assert prints[0] == prints[1] != prints[2]


def test_ack_leaves_out_what_does_not_apply():
    assert json.loads(Ack(id="a1", seq=3).as_json()) == {"type": "ack", "id": "a1", "seq": 3}


def clean_error(answer):
    assert answer.code in ("bad_json", "unknown_type", "invalid") and 0 < len(answer.message) < 1300
    assert Error.model_validate_json(answer.model_dump_json()) == answer


texts = st.text(st.characters(exclude_categories=()), max_size=8)
words = st.sampled_from(
    ["c2", "k1", "r1", "ana", "root", "accept", "title", "9999-12-31T23:59:59-23:59", 10**30]
)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts | words,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=5,
)


@given(st.binary() | texts | values.map(json.dumps))
@example('{"type": {"type": []}, "id": 1.5}')
def test_arbitrary_input_gives_a_clean_error(text):
    clean_error(wire.parse_command(text))


def sound_frames(dice, room):
    changes = [
        amend("r1", "creators", [{"name": "Ana"}], was=[]),
        create("n1", "c2", "r1"),
        describe("c2", labels={}, was={}),
    ]
    change = dice.choice([*changes, random_change(dice, room.shelf, room.knowledge())])
    return [
        *[{"type": "propose", "change": change, "note": "", "deadline": hour(1), "group": "root"}] * 6,
        {"id": 1, "type": "reply", "call": "k1", "verdict": "challenge", "reason": "", "change": change},
        {"type": "comment", "text": "Bien", "call": "k1"},
        {"type": "subscribe", "user": "zoe", "group": "root", "voice": "binding"},
        {"type": "configure", "title": "Tesis", "base": "urn:x:"},
        {"type": "publish", "release": 1},
    ]


def places(value):
    """Each container within some JSON, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@settings(max_examples=examples(200))
@given(st.integers(0, 2**32).map(random.Random), values)
def test_command_with_one_arbitrary_part_is_refused_cleanly_or_leaves_a_log_that_replays(dice, value):
    room = Room(root="ana bea")
    auditor = Auditor(room)
    auditor.send("ana", room.command("ana", **PROPOSAL))
    frame = dice.choice(sound_frames(dice, room))
    container, key = dice.choice(list(places(frame)))
    container[key] = value
    if isinstance(answer := parsed(frame), Error):
        clean_error(answer)
    elif isinstance(answer, commands.Public):
        sender = "mod" if frame["type"] != "reply" else "bea"
        auditor.send(sender, room.command(sender, **frame))
