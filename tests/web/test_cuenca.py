"""Three people, one on a phone, take Cuenca's harvest in Spanish from the upload to a public front page."""

import re

from playwright.sync_api import expect

from tests.servers import PASSWORD

# Where a librarian would put the top subjects of the first tree, by a part of their names.
AREAS = {
    "Salud": "medicina|nacido|pediatr|cirug",
    "Ciencias sociales": "psiquiatr|psicolog|educa|derecho|turismo",
    "Ingeniería y arquitectura": "ingenier|arquitect|computa|eléctri",
    "Ciencias naturales": "",
}
# The first tree's names that are only a word from the titles.
BETTER_NAMES = {
    "Bacteria": "Infecciones bacterianas",
    "Oncológico": "Oncología",
    "Pylori": "Helicobacter pylori",
    "Sexual": "Salud sexual",
    "Cuidador": "Cuidadores",
    "Eléctrica": "Ingeniería eléctrica",
}
REVIEW = "/reviews/tesis-de-cuenca"


def make_account(visitor, link, name, button):
    visitor.open(link).fill("Nombre", name)
    visitor.fill("Contraseña", PASSWORD)
    visitor.press(button)
    expect(visitor.page.get_by_role("link", name=f"Cuenta: {name}")).to_be_visible()
    return visitor


def tab(visitor, name):
    visitor.page.get_by_role("navigation", name="Revisión").get_by_role("link", name=name).click()


def tree_of(visitor):
    return visitor.page.request.get(f"/api{REVIEW}").json()["doc"]["clusters"]


def arrange(marta):
    """Gathers the top subjects under a few areas, and mends some names. Gives the number of changes."""
    clusters, count = tree_of(marta), 0
    tops = [one["label"] for one in clusters.values() if one["level"] == 1]
    for area in AREAS:
        marta.press("Nuevo tema principal")
        marta.type_name(area)
        marta.has_drafted(count := count + 1)
    for label in tops:
        area = next(area for area, words in AREAS.items() if re.search(words, label, re.IGNORECASE))
        marta.drag(marta.row(label), marta.row(area))
        marta.has_drafted(count := count + 1)
    for id, cluster in clusters.items():
        if name := BETTER_NAMES.get(cluster["label"]):
            marta.open(f"{REVIEW}/clusters/{id}").rename(cluster["label"], name)
            marta.has_drafted(count := count + 1)
    return count


def test_a_batch_that_is_amended_once_makes_the_front_page(data, served, visit):
    desk = {"locale": "es-EC", "viewport": {"width": 1400, "height": 1100}}
    phone = {
        "locale": "es-EC",
        "viewport": {"width": 390, "height": 800},
        "has_touch": True,
        "is_mobile": True,
    }
    marta = make_account(visit(**desk), served.setup_link(), "marta", "Crear la cuenta de administración")
    marta.follow("Nueva revisión")
    marta.main.get_by_label("Archivos").first.set_input_files(sorted(data.glob("repositories/cuenca/List*")))
    marta.press("Preparar el árbol inicial")
    marta.fill("Título", "Tesis de Cuenca")
    marta.press("Iniciar la revisión")
    marta.begin("Invitar personas")
    marta.fill("Para cuántas personas", "2")
    marta.press("Crear el enlace")
    link = marta.dialog.get_by_role("textbox", name="Enlace de invitación").input_value()
    marta.finish("Listo")
    ana = make_account(visit(**desk), link, "ana", "Unirme a la revisión")
    bea = make_account(visit(**phone), link, "bea", "Unirme a la revisión")

    tab(marta, "Temas")
    count = arrange(marta)
    marta.press("Enviar")
    ana.follow("Responder")
    ana.press("Aceptar")
    ana.sees("Ya respondió")

    bea.follow("Responder")
    wrong = bea.main.locator(".steps > li", has=bea.page.locator(".sentence", has_text="Psiquiatría"))
    expect(wrong.locator(".moved-records a").first).to_be_visible()
    wrong.get_by_role("button", name="Objetar").tap()
    bea.fill("¿Por qué? (opcional)", "Es una especialidad médica")
    assert not bea.page.evaluate("document.documentElement.scrollWidth > innerWidth")
    bea.press("Enviar mi objeción")
    marta.sees("Es una especialidad médica")
    marta.main.get_by_role("button", name="Reenviar sin el cambio").click()
    for voter in (ana, bea):
        voter.follow("Siguiente pendiente")
        expect(voter.main.locator(".steps > li")).to_have_count(1)
        voter.sees(f"{count - 1} cambios")
        voter.press("Aceptar")
    marta.sees("A favor")

    tab(bea, "Temas")
    bea.row("Psiquiatría").get_by_title("Más acciones").tap()
    bea.page.get_by_role("menuitem", name="Mover a…").tap()
    bea.dialog.get_by_role("option", name="Salud").first.tap()
    bea.press("Enviar")
    for voter in (marta, ana):
        tab(voter, "Temas")
        voter.card("Psiquiatría").get_by_role("button", name="Aceptar").click()
    bea.sees("A favor")

    ana.row("Salud").click(button="right")
    ana.menu("Marcar toda la rama")
    expect(marta.page.locator("progress")).not_to_have_attribute("value", "0")
    tab(marta, "Etapas y archivos")
    marta.begin("Pedir aprobación")
    marta.finish("Enviar la solicitud")
    for voter in (marta, ana, bea):
        tab(voter, "Pendientes")
        voter.press("Aceptar hasta la versión final")
    tab(marta, "Etapas y archivos")
    marta.begin("Publicar")
    marta.finish("Publicar")
    marta.sees("Hacer privada")

    clusters = tree_of(marta)
    assert {one["label"] for one in clusters.values() if one["level"] == 1} == set(AREAS)
    psychiatry = next(one for one in clusters.values() if one["label"] == "Psiquiatría")
    assert clusters[psychiatry["parent"]]["label"] == "Salud"
    reader = visit(locale="es-EC").open("/")
    reader.follow("Tesis de Cuenca")
    for text in (*AREAS, "508"):
        reader.sees(text)
