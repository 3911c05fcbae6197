"""A thesaurus with no records: its subjects' descriptions are seen, found and edited. Marta decides alone."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.backstage import MODERATOR

THESAURUS = """
@prefix : <https://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:fruit a skos:Concept; skos:prefLabel "Frutas"@es; skos:notation "2" .
:lime a skos:Concept; skos:prefLabel "Lima"@es, "Lime"@en; skos:broader :fruit; skos:notation "2.2";
  skos:altLabel "Limón verde"@es; skos:hiddenLabel "Lyma"@es; skos:scopeNote "No la ciudad"@es;
  skos:related :drink .
:fig a skos:Concept; skos:prefLabel "Higo"@es; skos:broader :fruit; skos:notation "2.1" .
:drink a skos:Concept; skos:prefLabel "Bebidas"@es; skos:notation "1" .
"""


@pytest.fixture
def scene(backstage, tmp_path):
    (file := tmp_path / "food.ttl").write_text(THESAURUS, "utf-8")
    return backstage.review(file, root=MODERATOR)


def id_of(scene, label):
    return next(id for id, cluster in scene.clusters().items() if cluster["label"] == label)


def described(scene, label):
    return scene.get(f"/clusters/{id_of(scene, label)}")


def test_the_page_gets_an_outline_and_fetches_a_description_when_it_is_wanted(scene, marta):
    frames = []
    marta.page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    marta.open(f"{scene.page}/clusters/{id_of(scene, 'Lima')}?view=details")
    for text in ("Limón verde", "Lyma", "No la ciudad", "Lime", "https://example.org/lime"):
        expect(marta.main.locator(".described")).to_contain_text(text)
    assert "Higo" in frames[0]
    assert "No la ciudad" not in "".join(frames)


def test_no_screen_speaks_of_records(scene, marta):
    for screen in ("", f"/clusters/{id_of(scene, 'Frutas')}", "/search?q=li", "/stages", "/draft"):
        marta.open(scene.page + screen).settle()
        expect(marta.main.locator(".treemap")).to_have_count(0)
        assert not re.search(r"(?i)\brecords?\b", marta.main.aria_snapshot()), screen
        assert marta.serious_violations() == []


def test_a_release_offers_the_skos_first_and_nothing_that_needs_records(scene, marta):
    marta.open(f"{scene.page}/stages").press("Make the release")
    expect(marta.main.get_by_role("link", name="skos.ttl")).to_be_visible()
    expect(marta.main).not_to_contain_text(re.compile("to DSpace|CSV for DSpace|dspace-batch|theses|OAI-PMH"))


def test_someone_who_is_alone_invites_people_from_the_tree(scene, marta):
    marta.open(scene.page).begin("Invite people")
    expect(marta.dialog).to_contain_text("Main group")


def test_the_search_and_the_picker_find_a_subject_by_all_that_is_said_of_it(scene, marta):
    marta.open(scene.page).row("Bebidas").click(button="right")
    marta.menu("Move to…")
    for typed in ("limon ver", "lyma", "2.2", "ciudad", "lime", "https://example.org/lime"):
        marta.dialog.get_by_role("combobox").fill(typed)
        marta.settle()
        expect(marta.dialog.get_by_role("option").first).to_contain_text("Lima")
    marta.page.keyboard.press("Escape")
    marta.main.get_by_role("searchbox").fill("limon")
    expect(marta.main.locator(".subjects li")).to_contain_text(["Lima · Limón verde"])


def test_each_part_of_a_description_is_edited(scene, marta):
    marta.open(f"{scene.page}/clusters/{id_of(scene, 'Higo')}?view=details")
    for part, text in (("Other names", "Breva"), ("Hidden names", "Igo"), ("Scope note", "Fresco o seco")):
        marta.press(f"Add: {part}")
        marta.fill(part, text)
        marta.page.keyboard.press("Control+Enter")
        expect(marta.main.get_by_role("button", name=f"Remove: {text}")).to_be_visible()
    marta.press("Add: Translations")
    expect(marta.main.get_by_label("Translations", exact=True)).to_be_focused()
    marta.page.keyboard.type("Fig\n")
    for old, part, new in (("2.1", "Code", "2.2"), ("https://example.org/fig", "Original IRI", "urn:x:fig")):
        marta.press(f"Edit: {old}")
        marta.fill(part, new)
        marta.page.keyboard.press("Enter")
    marta.sees("Lima has the same code.")
    for part, other in (("Related subjects", "Lima"), ("Also under", "Bebidas")):
        marta.begin(f"Add: {part}")
        marta.pick(other)
        expect(marta.main.get_by_role("button", name=f"Remove: {other}")).to_be_visible()
    expected = {
        "alt_labels": {"": ["Breva"]},
        "hidden_labels": {"": ["Igo"]},
        "scope_notes": {"": "Fresco o seco"},
        "labels": {"en": "Fig"},
        "notation": "2.2",
        "iri": "urn:x:fig",
        "related": [id_of(scene, "Lima")],
        "further_parents": [id_of(scene, "Bebidas")],
    }
    fig = described(scene, "Higo")
    assert {part: fig.get(part) for part in expected} == expected
    marta.press("Remove: Lima")
    marta.sees("Stop relating")
    assert described(scene, "Higo")["related"] == []


def test_a_rename_and_a_merge_offer_to_keep_the_lost_name(scene, marta):
    marta.open(f"{scene.page}/clusters/{id_of(scene, 'Higo')}").row("Higo").dblclick()
    marta.fill("New name", "Higos")
    marta.main.get_by_label("Keep “Higo” as another name").check()
    marta.page.keyboard.press("Enter")
    expect(marta.main.get_by_role("button", name="Remove: Higo", exact=True)).to_be_visible()
    marta.row("Higos").click(button="right")
    marta.menu("Merge into “Frutas”")
    marta.menu("and keep")
    expect(marta.page.locator("h1")).to_contain_text("Frutas")
    assert described(scene, "Frutas")["alt_labels"] == {"": ["Higos"]}


def test_the_whole_tree_is_sorted_by_code(scene, marta):
    marta.open(f"{scene.page}/clusters/{id_of(scene, 'Lima')}").row("All subjects").click(button="right")
    marta.menu("Sort what is inside…")
    marta.menu("By code, at every level")
    expect(marta.page.locator(".tree .term")).to_have_text(
        ["All subjects", "Bebidas", "Frutas", "Higo", "Lima"]
    )


def test_the_agreement_shows_what_the_xml_has_no_room_for(scene, marta):
    marta.open(f"{scene.page}/settings").fill("Publisher", "Biblioteca Central")
    marta.fill("Description", "Lo que se come")
    marta.main.get_by_label("Language of the names").select_option("pt")
    marta.fill("Licence", "https://example.org/licence")
    marta.press("Save")
    marta.sees("Saved.")
    marta.open(f"{scene.page}/calls/{scene.send(MODERATOR, 'ask', kind='agreement')}")
    marta.press("See the 4 described subjects")
    for text in (
        "Portuguese",
        "Lo que se come",
        "Biblioteca Central",
        "https://example.org/licence",
        "Limón verde",
        "No la ciudad",
    ):
        expect(marta.main.locator(".beyond")).to_contain_text(text)


def test_names_that_repeat_those_above_them_are_offered_shortening(backstage, library, marta):
    scene = backstage.review(library, root=MODERATOR)
    marta.open(scene.page).sees("“Química orgánica” would be “orgánica”")
    marta.press("Shorten the names")
    expect(marta.main.get_by_role("button", name="Shorten the names")).to_have_count(0)
    assert scene.clusters()["c3"]["label"].lower() == "orgánica"
