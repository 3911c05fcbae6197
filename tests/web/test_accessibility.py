"""The tree, dialogs and live regions, by the WAI-ARIA Authoring Practices."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.backstage import MODERATOR


@pytest.fixture
def scene(backstage, library):
    return backstage.review(library, root="marta bea")


@pytest.fixture
def page(marta, scene):
    return marta.open(scene.page).page


def expect_active(visitor, label):
    id = visitor.row(label).get_attribute("id")
    expect(visitor.page.get_by_role("tree")).to_have_attribute("aria-activedescendant", id)


def test_the_tree_works_by_keyboard(marta, page):
    page.get_by_role("tree").focus()
    for key in ("b", "ArrowRight", "ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile("/clusters/c7$"))
    expect(marta.row("Biología vegetal")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    expect(marta.row("Biología")).to_have_attribute("aria-expanded", "false")
    page.keyboard.press("*")
    for label in ("Biología", "Química"):
        expect(marta.row(label)).to_have_attribute("aria-expanded", "true")


def test_a_space_in_a_typed_name_chooses_nothing(marta, scene, page):
    scene.accept(scene.propose("bea", "create", label="Historia natural"), MODERATOR)
    expect(marta.row("Historia natural")).to_be_visible()
    page.get_by_role("tree").press_sequentially("historia n")
    expect_active(marta, "Historia natural")
    assert page.url.endswith(scene.page)


def test_the_keyboard_comes_back_to_the_selected_cluster(marta, scene):
    marta.open(f"{scene.page}/clusters/c8").page.get_by_role("tree").press("Home")
    expect_active(marta, "biblioteca")
    marta.page.keyboard.press("Tab")
    marta.page.keyboard.press("Shift+Tab")
    expect_active(marta, "Historia")


def test_a_dialog_starts_on_its_first_field_and_gives_the_focus_back(marta, scene):
    marta.open(f"{scene.page}/record?id=r1").begin("Move to…")
    expect(marta.dialog.get_by_role("combobox")).to_be_focused()
    marta.page.keyboard.press("Escape")
    expect(marta.main.get_by_role("button", name="Move to…")).to_be_focused()


def test_a_dialog_that_takes_anothers_place_gets_the_focus_and_is_described(marta, scene):
    marta.open(f"{scene.page}/groups").begin("Invite")
    expect(marta.dialog).to_have_accessible_description(re.compile("^Whoever opens the link"))
    marta.press("Make the link")
    expect(marta.dialog.get_by_role("textbox", name="Invitation link")).to_be_focused()
    marta.finish("Done")
    expect(marta.main.get_by_role("button", name="Invite")).to_be_focused()


def test_a_new_call_is_announced_and_counted_in_the_title(marta, scene, page):
    scene.propose("bea", "fuse", cluster="c3", into="c2")
    expect(page.get_by_role("log")).to_have_text("Waiting for you: Merge orgánica, 2 records, into Química")
    expect(page).to_have_title("(1) biblioteca · Library · Collab")


def test_a_file_that_one_has_accepted_in_advance_is_not_announced_as_waiting(marta, scene, page):
    call = scene.send(MODERATOR, "ask", kind="agreement")
    marta.tab("Stages and files")
    marta.answer("Agree on the tree", "Accept through to the release")
    scene.accept(call, "bea")
    expect(marta.main).to_contain_text("Waiting for bea")
    expect(marta.main).to_contain_text("Agree on the linked data")
    expect(page.get_by_role("log")).to_contain_text("Accepted: Agree on the tree")
    assert "Waiting for you" not in page.get_by_role("log").text_content()


def test_news_is_announced_inside_a_dialog_since_the_rest_is_inert(marta, scene, page):
    marta.row("Historia").click(button="right")
    marta.menu("Move to…")
    expect(marta.dialog).to_be_visible()
    scene.send("bea", "comment", cluster="c3", text="Hola")
    expect(marta.dialog.get_by_role("log")).to_have_text("bea added a comment.")


def test_a_refusal_stays_until_it_is_closed(marta, scene):
    marta.page.clock.install()
    marta.open(f"{scene.page}/groups").page.route("**/hosted-bots", lambda route: route.abort())
    with marta.failing_requests():
        marta.main.get_by_role("switch").first.click()
        marta.sees("The server cannot be reached")
    marta.page.clock.run_for(60_000)
    marta.settle()
    marta.page.get_by_role("log").get_by_role("button", name="Close").click()
    expect(marta.page.get_by_role("log")).to_be_empty()
