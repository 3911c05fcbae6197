"""Reviewing a batch a step at a time, and what becomes of one that does not pass. Ana, Bea and Cai vote."""

import re

import pytest
from playwright.sync_api import expect

from tests.samples import write_ontology
from tests.web.backstage import MODERATOR

STEPS = [
    {"op": "rename", "cluster": "c8", "label": "Pasado"},
    {"op": "reassign", "records": ["r2", "r4"], "into": "c8"},
    {"op": "fuse", "cluster": "c7", "into": "c4"},
]


@pytest.fixture
def scene(backstage, library):
    return backstage.review(library, root="ana bea cai")


@pytest.fixture
def person(backstage, visit):
    return lambda name: visit(backstage.cookie(name))


def steps(visitor):
    return visitor.main.locator(".steps > li")


def test_each_step_names_the_records_that_it_moves(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    bea = person("bea").open(f"{scene.page}/calls/{call}")
    expect(steps(bea).nth(1)).to_contain_text("Move 2 records to Pasado")
    expect(steps(bea).nth(1).locator("li")).to_have_text(
        ["Alcanos y alquenos from Química orgánica", "La célula from Biología"]
    )
    expect(steps(bea).nth(2).locator("li")).to_have_text(["Fotosíntesis <paso a paso>", "Árboles de Oaxaca"])


def test_a_long_batch_folds_and_pages(backstage, tmp_path, person):
    clusters = [("todo", 0, []), ("Varios", 1, [f"Obra {n}" for n in range(60)]), ("Arte", 1, [])]
    scene = backstage.review(write_ontology(tmp_path / "long.xml", clusters), root="ana bea")
    move = {"op": "reassign", "records": [f"r{n + 1}" for n in range(60)], "into": "c3"}
    call = scene.propose(
        "ana", "batch", changes=[move, *({"op": "create", "label": f"N{n}"} for n in range(29))]
    )
    bea = person("bea").open(f"{scene.page}/calls/{call}")
    expect(steps(bea)).to_have_count(25)
    bea.press("Show more (5)")
    expect(steps(bea)).to_have_count(30)
    bea.press("56 more records")
    bea.press("26 more records")
    expect(steps(bea).first.get_by_role("link")).to_have_count(60)


def test_a_batch_is_sent_again_without_a_step_and_earlier_voters_see_only_that(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    scene.accept(call, "cai")
    bea = person("bea").open(f"{scene.page}/calls/{call}")
    bea.press("Object: change 2")
    bea.fill("Why? (optional)", "No es historia")
    bea.press("Send my objection")

    ana = person("ana").open(scene.page)
    ana.follow("See why")
    expect(steps(ana).nth(1)).to_contain_text("bea objects to this.")
    expect(steps(ana).nth(1)).to_contain_text("No es historia")
    ana.press("Send again without change 2")
    ana.sees("This takes the place of #1")

    bea.follow("Next for you")
    expect(steps(bea)).to_have_count(1)
    expect(steps(bea)).to_contain_text("as you asked")
    bea.press("Accept")
    cai = person("cai").open(f"{scene.page}/calls")
    expect(cai.card("Make 2 changes")).to_contain_text(
        "You accepted all of this in #1. 1 change has been left out."
    )
    cai.answer("Make 2 changes")
    bea.sees("Accepted")
    assert (scene.clusters()["c8"]["label"], scene.clusters()["c8"]["records"]) == ("Pasado", 1)


def test_a_batch_that_is_edited_and_sent_again_shows_only_the_new_step(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    scene.accept(call, "bea")
    ana = person("ana").open(f"{scene.page}/calls/{call}")
    ana.press("Withdraw it to my draft")
    ana.sees("Your draft will take the place of #1")
    ana.tab("Subjects")
    ana.rename("Química", "Materia")
    ana.has_drafted(4)
    ana.press("Send")
    ana.sees("Make 4 changes together")
    bea = person("bea").open(ana.page.url)
    bea.sees("1 change differs from what you accepted in #1")
    expect(steps(bea).locator(".sentence")).to_have_text(
        ["Rename Química to Materia, and the names beneath it"]
    )


def test_a_rival_merge_costs_a_batch_only_the_step_that_it_meets(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    scene.accept(scene.propose("bea", "merge", cluster="c7", into="c5"), "ana", "cai")
    ana = person("ana").open(f"{scene.page}/calls/{call}")
    expect(steps(ana).nth(2)).to_contain_text("has been merged into another")
    ana.press("Take it into my draft")
    ana.sees("1 change no longer fits")
    expect(ana.main.locator(".misfit")).to_contain_text("Merge vegetal into Biología")
    expect(ana.main.get_by_role("button", name="Send")).to_be_disabled()
    ana.press("Remove it")
    ana.press("Send")
    ana.sees("Make 2 changes together")


def test_a_step_that_a_colleague_has_made_already_is_not_counted_as_a_misfit(scene, person):
    for change in STEPS:
        scene.send("ana", "draft", change=change)
    rival = [STEPS[0], {"op": "merge", "cluster": "c7", "into": "c5"}]
    scene.accept(scene.propose("bea", "batch", changes=rival), "ana", "cai")
    ana = person("ana").open(f"{scene.page}/draft")
    expect(ana.main.get_by_text(re.compile("no longer fit"))).to_have_text(["1 change no longer fits"] * 2)
    ana.press("Remove it")
    expect(steps(ana)).to_have_count(1)


def test_a_drafted_step_is_aimed_at_the_subject_that_took_its_targets_place(scene, person):
    scene.send("ana", "draft", change={"op": "reassign", "records": ["r1"], "into": "c7"})
    ana = person("ana").open(f"{scene.page}/draft")
    scene.accept(scene.propose("bea", "merge", cluster="c7", into="c5"), "ana", "cai")
    ana.press("Apply it to today's tree")
    ana.sees("Move 1 record from Química to Biología marina")


def test_a_superseded_proposal_says_why_and_is_sent_again_in_one_click(backstage, library, person):
    scene = backstage.review(library, root="ana")
    deep = scene.propose(MODERATOR, "fuse", cluster="c6", into="c5")
    scene.propose("ana", "fuse", cluster="c5", into="c4")
    ana = person("ana").open(f"{scene.page}/calls/{deep}")
    ana.sees("#2 was accepted first")
    ana.press("Send again")
    ana.sees("Accepted as #3")
    assert scene.get()["doc"]["retired"]["c6"]["successor"] == "c4"


def test_a_local_proposal_is_still_local_when_sent_again(backstage, library, person):
    scene = backstage.review(library, bio="ana bea")
    call = scene.send("ana", "propose", change={"op": "create", "label": "Nuestra"}, local=True)
    scene.send("ana", "withdraw", call=call)
    ana = person("ana").open(f"{scene.page}/calls/{call}")
    ana.press("Send again")
    ana.sees("Sent as")
    assert [call["local"] for call in scene.get()["calls"]] == [True]


def test_an_alternative_is_made_in_the_workspace(scene, person):
    call = scene.propose("bea", "amend", record="r1", field="title", value="Kímica")
    ana = person("ana").open(f"{scene.page}/calls/{call}")
    ana.press("Propose something else")
    ana.sees("Make your alternative to #1 here")
    ana.press("Correct: Title")
    ana.fill("It should be", "Química básica")
    ana.press("Save")
    ana.press("Send as the alternative")
    ana.sees("This is an alternative to #1")
    assert [(c["counters"], c["change"]["value"]) for c in scene.get()["calls"]] == [(call, "Química básica")]
    assert scene.get(user="ana")["draft"]["changes"] == []


def test_a_new_comment_waits_in_the_inbox_until_it_is_read_in_any_browser(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    ana = person("ana").open(f"{scene.page}/calls")
    scene.send("bea", "comment", call=call, step=2, text="¿Seguro?")
    expect(ana.card("¿Seguro?")).to_contain_text("#1, change 3")
    with ana.page.expect_response(
        lambda response: "/unread" in response.url and response.request.method == "POST"
    ):
        ana.follow("#1, change 3")
    expect(steps(ana).nth(2)).to_contain_text("¿Seguro?")
    scene.send("bea", "comment", cluster="c2", text="Otra cosa")
    elsewhere = person("ana").open(f"{scene.page}/calls")
    new = elsewhere.main.locator("section", has_text="New comments")
    expect(new.locator(".excerpt")).to_have_text(["Otra cosa"])


def test_a_bots_moves_are_accepted_without_those_that_are_unticked(scene, person):
    scene.bot("mover")
    needs_the_new_subject = {"op": "move", "cluster": "c3", "parent": "arte"}
    changes = [*STEPS, {"op": "create", "cluster": "arte", "label": "Arte"}, needs_the_new_subject]
    call = scene.propose("mover", "batch", changes=changes)
    scene.accept(call, "bea")
    ana = person("ana").open(f"{scene.page}/calls/{call}")
    for line in ("La célula", "Merge vegetal", "Create the top subject Arte"):
        ana.main.get_by_role("checkbox", name=line).uncheck()
    assert ana.serious_violations() == []
    ana.press("Accept what is ticked")
    ana.sees("1 more change was left out")

    bea = person("bea").open(f"{scene.page}/calls")
    expect(bea.card("Make 2 changes")).to_contain_text("1 change differs from what you accepted in #1")
    scene.accept(scene.get()["calls"][0]["call"], "bea", "cai")
    assert [scene.get("/record", identifier=id)["cluster"] for id in ("r2", "r4")] == ["c8", "c4"]
    assert (scene.clusters()["c8"]["label"], len(scene.clusters())) == ("Pasado", 8)


def test_a_variant_of_a_name_is_one_line_however_many_records_have_it(backstage, library, person):
    def crediting(*lists):
        return [
            {"op": "amend", "record": f"r{n}", "field": "creators", "value": [{"name": x} for x in names]}
            for n, names in enumerate(lists, 1)
        ]

    scene = backstage.review(library, root="ana")
    scene.propose("ana", "batch", changes=crediting(["Paz, I."], ["Paz, I.", "Ortíz"], ["Ortíz"]))
    scene.bot("speller")
    respelt = crediting(["Paz, Iván"], ["Paz, Iván", "Ortiz"], ["Ortiz"])
    ana = person("ana").open(f"{scene.page}/calls/{scene.propose('speller', 'batch', changes=respelt)}")
    expect(steps(ana).locator(".sentence")).to_have_text(
        ["Write Ortíz as Ortiz", "Write Paz, I. as Paz, Iván"]
    )
    expect(steps(ana).locator("summary")).to_have_text(["2 records"] * 2)
    ana.main.get_by_label("Write Paz").uncheck()
    ana.press("Accept what is ticked")
    ana.sees("Accepted as #3")
    credited = [scene.get("/record", identifier=f"r{n}")["creators"] for n in (1, 2, 3)]
    assert [[one["name"] for one in all] for all in credited] == [
        ["Paz, I."],
        ["Paz, I.", "Ortiz"],
        ["Ortiz"],
    ]


@pytest.mark.parametrize("outcome", ["Rejected", "Expired", "Withdrawn"])
def test_a_batch_that_did_not_pass_goes_back_to_the_draft_in_one_click(scene, person, outcome):
    if outcome == "Expired":
        scene.send(MODERATOR, "set_period", group="root", seconds=0.01)
    call = scene.propose("ana", "batch", changes=STEPS)
    if outcome == "Rejected":
        scene.send("bea", "reply", call=call, verdict="reject", reason="No")
    if outcome == "Withdrawn":
        scene.send(MODERATOR, "withdraw", call=call)
    ana = person("ana").open(f"{scene.page}/calls")
    expect(ana.card("Make 3 changes")).to_contain_text(outcome)
    ana.press("Take it into my draft")
    ana.sees("Your draft will take the place of #1")
    expect(steps(ana)).to_have_count(3)


def test_a_refusal_names_its_step(backstage, library, person):
    scene = backstage.review(library, root="ana bea")
    for change in STEPS:
        scene.send("ana", "draft", change=change)
    ana, deaf = person("ana"), []

    def hold_back_the_draft(page_side):
        server_side = page_side.connect_to_server()
        server_side.on_message(lambda frame: (deaf and '"error"' not in frame) or page_side.send(frame))

    ana.page.route_web_socket(re.compile("/live"), hold_back_the_draft)
    ana.open(f"{scene.page}/draft")
    deaf.append(True)
    scene.accept(scene.propose("bea", "merge", cluster="c7", into="c5"), "ana")
    ana.press("Send")
    expect(ana.main.get_by_role("alert")).to_contain_text("Change 3: One of its subjects has been merged")


def test_a_loss_of_records_has_not_the_colour_of_a_gain(scene, person):
    bea = person("bea").open(f"{scene.page}/calls/{scene.propose('ana', **STEPS[1])}")
    gain, loss = (bea.main.locator(".diff-row .mark", has_text=sign).first for sign in "+−")
    expect(loss).not_to_have_css("color", gain.evaluate("mark => getComputedStyle(mark).color"))


def test_a_step_that_comes_back_despite_an_objection_is_shown_again(scene, person):
    call = scene.propose("ana", "batch", changes=STEPS)
    scene.send("bea", "reply", call=call, verdict="reject", steps=[1])
    again = scene.send("ana", "propose", change={"op": "batch", "changes": STEPS}, revises=call)
    bea = person("bea").open(f"{scene.page}/calls/{again}")
    expect(steps(bea)).to_have_text([re.compile("Move 2 records.*You objected to this in #1")])
