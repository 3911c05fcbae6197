"""An invented library of theses in four subjects, each with three topics."""

import random

from collab.kb.record import Record

SUBJECTS = {
    "Astronomía": {
        "Galaxias": "galaxias espirales cúmulos halo bulbo",
        "Planetas": "planetas órbitas tránsitos atmósferas lunas",
        "Agujeros negros": "acreción horizonte chorros singularidad gravedad",
    },
    "Botánica": {
        "Orquídeas": "orquídeas epífitas polinizadores labelo néctar",
        "Helechos": "helechos esporas frondas rizomas soros",
        "Semillas": "semillas germinación latencia embrión plántulas",
    },
    "Derecho penal": {
        "Homicidio": "homicidio dolo alevosía víctima asesinato",
        "Cárceles": "cárceles reclusos hacinamiento reinserción celdas",
        "Fraude": "fraude estafa engaño patrimonio falsedad",
    },
    "Música": {
        "Ópera": "ópera libreto arias soprano escena",
        "Guitarra": "guitarra cuerdas digitación trastes rasgueo",
        "Jazz": "jazz improvisación saxofón swing síncopa",
    },
}
SHARED_WORDS = {
    "Astronomía": "telescopio estrellas espectro luminosidad cielo",
    "Botánica": "plantas hojas herbario especies raíces",
    "Derecho penal": "delito pena tribunal sentencia fiscal",
    "Música": "armonía ritmo compositor partitura melodía",
}
FORMULA = "Tesis presentada ante el Claustro de Valdeluna para optar al título superior."


def thesis(identifier, subject, topic, chance):
    """Its sets hold its true subject and topic."""
    words = SUBJECTS[subject][topic].split() + SHARED_WORDS[subject].split()
    links = ["de", "con", "para los", "en la", "y", "sobre las"]
    return Record(
        identifier=identifier,
        sets=(subject, topic),
        title=" y ".join(chance.sample(words, 2)).capitalize(),
        keywords=(subject, topic),
        abstracts=(FORMULA, " ".join(f"{chance.choice(words)} {chance.choice(links)}" for _ in range(20))),
    )


def library(each=15, seed=0):
    chance = random.Random(seed)
    return [
        thesis(f"oai:{seed}:{topic}:{number}", subject, topic, chance)
        for subject, topics in SUBJECTS.items()
        for topic in topics
        for number in range(each)
    ]
