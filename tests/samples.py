"""Small invented ontologies of records."""

from xml.sax.saxutils import escape

# (label, level, titles). In this order they get the ids c1 to c8, and their records r1 to r9.
LIBRARY = [
    ("biblioteca", 0, []),
    ("Química", 1, ["Química para principiantes"]),
    ("Química orgánica", 2, ["Alcanos y alquenos", "Síntesis de ésteres"]),
    ("Biología", 1, ["La célula"]),
    ("Biología marina", 2, ["Arrecifes del Caribe"]),
    ("Biología marina costera", 3, ["Manglares & marismas"]),
    ("Biología vegetal", 2, ["Fotosíntesis <paso a paso>", "Árboles de Oaxaca"]),
    ("Historia", 1, ["¿Quién fundó la ciudad?"]),
]


def write_ontology(path, clusters=LIBRARY):
    lines, number = ['<ontologyofrecords date="2026-03-01">'], 0
    lines.append('<algorithm name="FIHC" globalsupport="10" clustersupport="25"/>')
    for label, level, titles in clusters:
        lines.append(f"<cluster><label>{escape(label)}</label><level>{level}</level>")
        for title in titles:
            number += 1
            lines.append(
                f"<record><title>{escape(title)}</title><subject>{escape(label)}</subject>"
                f"<identifier>r{number}</identifier><url>https://example.org/{number}</url>"
                "<dataprovider>https://example.org/oai</dataprovider><metadataformat>oai_dc</metadataformat>"
                "<datestamp>2026-01-15</datestamp></record>"
            )
        lines.append("</cluster>")
    path.write_text("\n".join([*lines, "</ontologyofrecords>"]), encoding="utf-8")
    return path
