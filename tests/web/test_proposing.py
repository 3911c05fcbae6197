"""Each change, made in the page. Ana is the only voter, so what she proposes is accepted at once."""

import pytest
from playwright.sync_api import expect

from tests.web.backstage import MODERATOR


@pytest.fixture
def scene(backstage, library):
    return backstage.review(library, root="ana")


@pytest.fixture
def ana(backstage, visit):
    return visit(backstage.cookie("ana"))


def start(visitor, scene, cluster, action):
    visitor.open(f"{scene.page}/clusters/{cluster}").begin("Propose a change")
    visitor.choose(action)


def clusters(scene):
    return scene.get()["doc"]["clusters"]


def test_only_what_is_legal_is_offered(scene, ana):
    start(ana, scene, "c4", "Move")
    offered = ana.dialog.locator(".choices.cards")
    expect(offered).to_contain_text("Merge")
    expect(offered).not_to_contain_text("Fuse")
    expect(ana.dialog.locator(".choices.list label")).to_contain_text(
        ["Química", "Historia", "Química orgánica"]
    )
    expect(ana.dialog.locator(".choices.list label")).to_have_count(3)
    ana.choose("Historia")
    ana.finish("Propose now")
    assert clusters(scene)["c4"]["parent"] == "c8"


def test_a_merge_can_be_found_in_the_history_seen_as_it_was_and_reverted(scene, ana):
    start(ana, scene, "c7", "Merge")
    ana.choose("Biología marina")
    ana.finish("Propose now")
    ana.open(f"{scene.page}/clusters/c7?revision=0").sees("as it was at revision 0")
    expect(ana.main.get_by_role("button", name="Propose a change")).to_have_count(0)
    ana.open(f"{scene.page}/history?cluster=c2").sees("No decision matches")
    ana.open(f"{scene.page}/history?cluster=c7&user=ana").begin("Revert")
    ana.finish("Propose now")
    ana.sees("Revert decision #1: Merge Biología vegetal, 2 records, with Biología marina")
    assert clusters(scene)["c7"]["records"] == 2


def test_a_cluster_is_described(scene, ana):
    start(ana, scene, "c2", "Describe")
    ana.fill("Definition", "La materia y sus cambios")
    ana.dialog.get_by_role("group", name="other languages").get_by_role("button", name="Add").click()
    ana.fill("Language (es) 1", "en")
    ana.fill("Name 1", "Chemistry")
    ana.finish("Propose now")
    ana.sees("La materia y sus cambios")
    assert clusters(scene)["c2"]["labels"] == {"en": "Chemistry"}


def test_records_found_by_a_search_make_a_new_cluster(scene, ana):
    ana.open(scene.page).main.get_by_role("searchbox", name="Search").press_sequentially("BIOLOGIA veg")
    ana.sees("1–2 of 2")
    ana.main.get_by_label("Select this page's records").check()
    ana.begin("Make a cluster of them")
    ana.fill("Name of the new cluster", "Botánica")
    ana.finish("Propose now")
    assert [one["records"] for one in clusters(scene).values() if one["label"] == "Botánica"] == [2]


def test_a_record_is_corrected_and_moved(scene, ana):
    ana.open(f"{scene.page}/record?id=r1").begin("Propose a correction")
    ana.dialog.get_by_label("Field").select_option("Published")
    ana.fill("It should be", "last year")
    ana.sees("is not well formed")
    expect(ana.dialog.get_by_role("button", name="Propose now")).to_be_disabled()
    ana.dialog.get_by_label("Field").select_option("Authors")
    ana.press("Add")
    ana.fill("Name 1", "Pérez, Inés")
    ana.finish("Propose now")
    ana.begin("Move to another cluster")
    ana.choose("Historia")
    ana.finish("Propose now")
    record = scene.get("/record", identifier="r1")
    assert (record["creators"], record["cluster"]) == ([{"name": "Pérez, Inés"}], "c8")


def test_a_draft_builds_on_itself_and_is_proposed_as_one(scene, ana):
    start(ana, scene, "c8", "Add a subcluster")
    ana.fill("Name of the new cluster", "Colonia")
    ana.finish("Add to my draft")
    ana.tab("My draft")
    ana.follow("See the tree with my draft")
    ana.page.get_by_role("treeitem", name="Historia").click()
    ana.page.get_by_role("treeitem", name="Colonia").click()
    expect(ana.page.locator("h1")).to_have_text("Colonia")
    ana.begin("Propose a change")
    ana.choose("Rename")
    ana.fill("New name", "Época colonial")
    ana.finish("Add to my draft")
    assert len(clusters(scene)) == 8
    ana.tab("My draft")
    ana.press("Propose 2 changes")
    ana.sees("Make 2 changes together")
    assert "Época colonial" in [one["label"] for one in clusters(scene).values()]


def test_a_superseded_proposal_says_why_and_is_proposed_again_in_one_click(scene, ana):
    deep = scene.propose(MODERATOR, "fuse", cluster="c6", into="c5")
    scene.propose("ana", "fuse", cluster="c5", into="c4")
    ana.open(f"{scene.page}/calls/{deep}").sees("#2 was accepted first")
    ana.press("Propose again")
    ana.sees("Proposed again as #3")
    assert scene.get()["doc"]["retired"]["c6"]["successor"] == "c4"


def test_a_local_proposal_is_still_local_when_proposed_again(backstage, library, ana):
    scene = backstage.review(library, bio="ana bea")
    call = scene.send("ana", "propose", change={"op": "create", "label": "Nuestra"}, local=True)
    scene.send("ana", "withdraw", call=call)
    ana.open(f"{scene.page}/calls/{call}").press("Propose again")
    ana.sees("Proposed again")
    assert [call["local"] for call in scene.get()["calls"]] == [True]


def test_a_rename_takes_the_names_beneath_along_unless_told_not_to(scene, ana):
    start(ana, scene, "c2", "Rename")
    ana.fill("New name", "Alquimia")
    ana.sees("and the names beneath it")
    ana.finish("Propose now")
    assert clusters(scene)["c3"]["label"] == "Alquimia orgánica"
    start(ana, scene, "c2", "Rename")
    ana.fill("New name", "Materia")
    ana.dialog.get_by_label("Rename the clusters beneath").uncheck()
    ana.finish("Propose now")
    assert [clusters(scene)[id]["label"] for id in ("c2", "c3")] == ["Materia", "Alquimia orgánica"]


def test_a_subdivision_is_shown_under_its_parent_without_the_dash(scene, ana):
    scene.propose("ana", "rename", cluster="c3", label="Química — Del Carbono")
    ana.open(f"{scene.page}/clusters/c3")
    expect(ana.row("Química — Del Carbono").locator(".term")).to_have_text("Del Carbono")


def test_a_batch_of_corrections_says_what_it_corrects(scene, ana):
    changes = [{"op": "amend", "record": id, "field": "published", "value": "2020"} for id in ("r1", "r2")]
    scene.propose(MODERATOR, "batch", changes=changes)
    ana.open(scene.page).sees("Correct “Published” in 2 records")


def test_a_correction_is_countered_with_another(backstage, scene, ana):
    backstage.client("bea")
    scene.send(MODERATOR, "subscribe", user="bea")
    call = scene.propose("bea", "amend", record="r1", field="title", value="Kímica")
    ana.open(f"{scene.page}/calls/{call}").begin("Propose something else")
    ana.fill("It should be", "Química básica")
    ana.finish("Propose this instead")
    assert [(c["counters"], c["change"]["value"]) for c in scene.get()["calls"]] == [(call, "Química básica")]
