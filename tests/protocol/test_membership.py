"""Joining, leaving and moderating."""

import pytest

from tests.kb.changes import fuse, rename
from tests.protocol.room import Room, refused

FUSION = fuse("c3", "c2")


@pytest.fixture
def room():
    return Room(root="ana bea")


@pytest.fixture
def inviting(room):
    room.mod.configure(open_to_requests=True)
    return room


def test_late_joining_group_inherits_accepted_knowledge_and_is_no_elector_of_open_calls(room):
    room.bea.accept(room.ana.propose(FUSION))
    call = room.ana.propose(rename("c7", "Luz"))
    room.mod.create_group(group="a")
    room.mod.subscribe(user="carl", group="a")
    assert room.label("c4", "a") == "Matemáticas diferencial"
    room.bea.accept(call)
    assert room.label("c7", "a") == "Luz"


def test_late_joiner_comments_on_an_open_call_and_cannot_answer_it(room):
    call = room.ana.propose(FUSION)
    room.mod.subscribe(user="carl")
    room.carl.comment(call=call, text="I would accept")
    with refused("not_an_elector"):
        room.carl.accept(call)
    assert (room.review.awaiting("carl"), len(room.review.awaiting("bea"))) == ([], 1)


def test_leavers_calls_are_counted_again_without_them(room):
    call = room.ana.propose(FUSION)
    room.mod.unsubscribe(user="bea", group="root")
    assert room.outcome(call) == "accepted"


def test_leavers_acceptance_goes_with_them_and_does_not_come_back(room):
    call = room.ana.propose(FUSION)
    room.ana.unsubscribe(user="ana")
    room.mod.subscribe(user="ana")
    room.bea.abstain(call)
    assert room.outcome(call) == "expired"


@pytest.mark.parametrize("standing", [{"group": "a"}, {"voice": "advisory"}])
def test_member_who_is_moved_or_made_advisory_leaves_their_calls(room, standing):
    call = room.ana.propose(FUSION)
    room.mod.create_group(group="a")
    room.mod.subscribe(user="bea", **standing)
    assert room.outcome(call) == "accepted"


def test_member_who_is_subscribed_again_keeps_their_voice_and_their_calls(room):
    room.mod.subscribe(user="bot", voice="advisory")
    room.ana.propose(FUSION)
    before = room.review
    room.mod.subscribe(user="bea")
    room.mod.subscribe(user="bot")
    assert room.review == before


def test_only_a_moderator_removes_someone_else_and_only_a_member_leaves(room):
    with refused("forbidden"):
        room.ana.unsubscribe(user="bea")
    with refused("not_a_member"):
        room.mod.unsubscribe(user="zoe")
    with refused("not_a_member"):
        room.mod.unsubscribe(user="bea", group="a")


@pytest.mark.parametrize(
    ("type", "fields"),
    [
        ("subscribe", {"user": "zoe"}),
        ("create_group", {"group": "z"}),
        ("remove_group", {"group": "a"}),
        ("set_rule", {"rule": "majority"}),
        ("appoint", {"user": "lia"}),
        ("dismiss", {"user": "mod"}),
        ("ask", {"kind": "agreement"}),
        ("reopen", {}),
        ("configure", {"title": "Mine"}),
        ("publish", {"release": 1}),
        ("close", {}),
    ],
)
@pytest.mark.parametrize("user", ["ana", "lia", "zoe"], ids=["member", "moderator beneath", "outsider"])
def test_only_a_moderator_of_root_runs_root(user, type, fields):
    room = Room(root="ana", root_a="")
    room.mod.appoint(user="lia", group="a")
    with refused("forbidden"):
        room.send(user, room.command(user, type=type, **fields))


def test_moderator_runs_all_beneath_and_moves_a_member_only_with_authority_over_both_groups():
    room = Room(root="ana", root_a="carl", root_a_b="")
    room.mod.appoint(user="lia", group="a")
    room.lia.subscribe(user="carl", group="b")
    assert (room.review.group_of("carl"), room.review.group_of("lia")) == ("b", "a")
    for user, group in (("ana", "a"), ("carl", "root")):
        with refused("forbidden"):
            room.lia.subscribe(user=user, group=group)


def test_root_always_keeps_a_moderator(room):
    with refused("last_moderator"):
        room.mod.dismiss(user="mod")
    with refused("not_a_member"):
        room.mod.dismiss(user="ana")
    room.mod.appoint(user="ana")
    room.ana.dismiss(user="mod")
    assert room.review.insiders() == {"ana", "bea"}


def test_group_and_member_never_share_a_name(inviting):
    inviting.mod.create_group(group="a")
    inviting.zoe.register()
    for name in ("a", "root", "ana", "zoe"):
        with refused("name_taken"):
            inviting.mod.create_group(group=name)
    with refused("name_taken"):
        inviting.mod.subscribe(user="a")
    with refused("name_taken"):
        inviting.a.register()


def test_moderator_removes_only_an_empty_group_and_its_forwarded_calls_go_too():
    room = Room(root="ana", root_a="carl")
    above = room.forwarded(room.carl.propose(FUSION))
    for group in ("a", "root"):
        with refused("group_in_use"):
            room.mod.remove_group(group=group)
    room.mod.unsubscribe(user="carl")
    room.mod.remove_group(group="a")
    assert (list(room.review.groups), room.outcome(above)) == (["root"], "withdrawn")


def test_outsider_cannot_register_unless_the_review_takes_requests(room):
    with refused("forbidden"):
        room.zoe.register()


def test_outsider_joins_when_the_group_accepts_their_request(inviting):
    call = inviting.zoe.register(note="I catalogue theses")
    with refused("already_open"):
        inviting.zoe.register()
    inviting.ana.accept(call)
    assert inviting.review.group_of("zoe") is None
    inviting.bea.accept(call)
    assert inviting.review.group_of("zoe") == "root"
    with refused("already_member"):
        inviting.zoe.register()


def test_outsider_stays_out_after_a_rejection_or_withdrawing(inviting):
    inviting.ana.reject(inviting.zoe.register())
    inviting.zoe.withdraw(call=inviting.zoe.register())
    assert (inviting.review.group_of("zoe"), inviting.review.calls) == (None, {})


def test_moderator_who_enrols_an_outsider_supersedes_their_request(inviting):
    call = inviting.zoe.register()
    inviting.mod.subscribe(user="zoe")
    assert inviting.outcome(call) == "superseded"


def test_moderator_changes_one_setting_and_the_rest_stay(inviting):
    inviting.mod.configure(base="https://example.org/theses")
    review = inviting.review
    assert (review.title, review.base, review.open_to_requests) == (
        "Library",
        "https://example.org/theses/",
        True,
    )
