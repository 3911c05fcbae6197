// Stages, files and releases.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  "stages.text": [
    "Three agreements turn the classification into files that other systems can use.",
    "Tres aprobaciones convierten la clasificación en archivos que otros sistemas pueden usar.",
    "Três aprovações transformam a classificação em arquivos que outros sistemas podem usar.",
  ],
  "step.xml": ["XML", "XML", "XML"],
  "step.xml.text": ["Review the tree", "Revisar el árbol", "Revisar a árvore"],
  "step.rdf": ["RDF", "RDF", "RDF"],
  "step.rdf.text": ["As linked data", "Como datos enlazados", "Como dados ligados"],
  "step.owl": ["OWL", "OWL", "OWL"],
  "step.owl.text": ["As an ontology", "Como ontología", "Como ontologia"],
  "step.released": ["Release", "Versión final", "Versão final"],
  "step.released.text": ["Fixed for good", "Ya no cambia", "Não muda mais"],
  "now.xml": ["Now: reviewing the tree", "Ahora: revisar el árbol", "Agora: revisar a árvore"],
  "now.rdf": ["Now: agreeing on the RDF", "Ahora: aprobar el RDF", "Agora: aprovar o RDF"],
  "now.owl": ["Now: agreeing on the OWL", "Ahora: aprobar el OWL", "Agora: aprovar o OWL"],
  "now.released": ["Agreed and released", "Aprobada como versión final", "Aprovada como versão final"],
  "about.xml": [
    "This is the classification as it stands. Agreeing fixes it, and the other two files are made from it.",
    "Esta es la clasificación tal como está. Al aprobarla queda fijada, y de ella salen los otros dos archivos.",
    "Esta é a classificação como está. Ao ser aprovada, fica fixada, e dela saem os outros dois arquivos.",
  ],
  "about.rdf": [
    "The agreed classification, written as linked data: each cluster and record has a permanent identifier. Its content has not changed.",
    "La clasificación aprobada, escrita como datos enlazados: cada categoría y registro tiene un identificador permanente. Su contenido no ha cambiado.",
    "A classificação aprovada, escrita como dados ligados: cada categoria e registro tem um identificador permanente. O conteúdo não mudou.",
  ],
  "about.owl": [
    "The same content as an ontology, which tools such as Protégé can open and check. Agreeing makes the release.",
    "El mismo contenido como ontología, que herramientas como Protégé pueden abrir y comprobar. Al aprobarla se crea la versión final.",
    "O mesmo conteúdo como ontologia, que ferramentas como o Protégé podem abrir e verificar. A aprovação cria a versão final.",
  ],
  "about.released": [
    "The group agreed on all three files. They are kept as a numbered release, which never changes.",
    "El grupo aprobó los tres archivos. Se guardan como una versión numerada que nunca cambia.",
    "O grupo aprovou os três arquivos. Eles ficam guardados como uma versão numerada, que nunca muda.",
  ],
  "figure.retired": ["Fused or merged", "Fusionadas o unidas", "Fundidas ou juntadas"],
  moreTops: ["and {n} more", "y {n} más", "e mais {n}"],
  largest: [
    "The largest top clusters",
    "Las mayores categorías principales",
    "As maiores categorias principais",
  ],
  askWhenReady: [
    "When the tree has settled, ask the group for its agreement.",
    "Cuando el árbol esté listo, pida la aprobación del grupo.",
    "Quando a árvore estiver pronta, peça a aprovação do grupo.",
  ],
  moderatorWillAsk: [
    "When the tree has settled, a moderator will ask for the group's agreement.",
    "Cuando el árbol esté listo, quien modera pedirá la aprobación del grupo.",
    "Quando a árvore estiver pronta, quem modera pedirá a aprovação do grupo.",
  ],
  translating: ["Making the {format} file…", "Generando el archivo {format}…", "Gerando o arquivo {format}…"],
  "setback.rejected": [
    "The group did not agree. A moderator can ask again.",
    "El grupo no dio su aprobación. Quien modera puede pedirla de nuevo.",
    "O grupo não aprovou. Quem modera pode pedir de novo.",
  ],
  "setback.expired": [
    "The request for agreement expired. A moderator can ask again.",
    "La solicitud de aprobación caducó. Quien modera puede repetirla.",
    "O pedido de aprovação expirou. Quem modera pode repeti-lo.",
  ],
  "setback.withdrawn": [
    "The request for agreement was cancelled.",
    "Se canceló la solicitud de aprobación.",
    "O pedido de aprovação foi cancelado.",
  ],
  "setback.failed": [
    "The file could not be made. Asking for agreement tries again.",
    "No se pudo generar el archivo. Al pedir aprobación se intenta de nuevo.",
    "Não foi possível gerar o arquivo. Pedir aprovação faz uma nova tentativa.",
  ],

  files: ["Files", "Archivos", "Arquivos"],
  download: ["Download {name}", "Descargar {name}", "Baixar {name}"],
  showPreview: ["Look inside", "Ver el contenido", "Ver o conteúdo"],
  hidePreview: ["Hide the contents", "Ocultar el contenido", "Ocultar o conteúdo"],
  previewNote: ["This is how the file begins.", "Así comienza el archivo.", "Assim começa o arquivo."],
  "file.initial.xml": [
    "The draft that the review began with",
    "El borrador con que empezó la revisión",
    "O rascunho com que a revisão começou",
  ],
  "file.current.xml": [
    "The classification as it stands",
    "La clasificación tal como está",
    "A classificação como está",
  ],
  "file.final.xml": ["The classification as agreed", "La clasificación aprobada", "A classificação aprovada"],
  "file.ontology.rdf": [
    "The classification as linked data",
    "La clasificación como datos enlazados",
    "A classificação como dados ligados",
  ],
  "file.ontology.owl": [
    "The classification as an ontology",
    "La clasificación como ontología",
    "A classificação como ontologia",
  ],
  "file.changes.html": [
    "A report of what changed",
    "Un informe de los cambios",
    "Um relatório das alterações",
  ],
  "file.skos.rdf": [
    "The tree as a SKOS vocabulary",
    "El árbol como vocabulario SKOS",
    "A árvore como vocabulário SKOS",
  ],
  "file.skos.ttl": [
    "The SKOS vocabulary, in Turtle",
    "El vocabulario SKOS, en Turtle",
    "O vocabulário SKOS, em Turtle",
  ],
  "file.dspace-vocabulary.xml": [
    "A controlled vocabulary for DSpace's forms",
    "Un vocabulario controlado para los formularios de DSpace",
    "Um vocabulário controlado para os formulários do DSpace",
  ],
  "file.dspace-batch.csv": [
    "Each record's agreed subjects, by handle",
    "Los temas aprobados de cada registro, por handle",
    "Os assuntos aprovados de cada registro, por handle",
  ],
  "file.theses.owl": [
    "The theses, with their people and institutions",
    "Las tesis, con sus personas e instituciones",
    "As teses, com suas pessoas e instituições",
  ],
  "file.conflicts.csv": [
    "Theses whose metadata contradicts itself",
    "Tesis con metadatos contradictorios",
    "Teses com metadados contraditórios",
  ],
  "file.provenance.ttl": [
    "The decisions, as linked data",
    "Las decisiones, como datos enlazados",
    "As decisões, como dados ligados",
  ],
  reference: ["About the formats", "Sobre los formatos", "Sobre os formatos"],
  "reference.html": [
    "What each term means",
    "Qué significa cada término (en inglés)",
    "O que significa cada termo (em inglês)",
  ],
  "reference.dtd": ["DTD", "DTD", "DTD"],
  "reference.xsd": ["XML Schema", "Esquema XML", "Esquema XML"],
  "reference.rdfs": ["RDF Schema", "Esquema RDF", "Esquema RDF"],
  "reference.owl": ["OWL model", "Modelo OWL", "Modelo OWL"],

  releases: ["Releases", "Versiones finales", "Versões finais"],
  otherFormats: ["Other formats", "Otros formatos", "Outros formatos"],
  public: ["Public", "Pública", "Pública"],
  publicNamed: ["Public, with names", "Pública, con nombres", "Pública, com nomes"],
  publish: ["Publish", "Publicar", "Publicar"],
  "publish.text": [
    "Anyone will be able to read this release and its records, without signing in.",
    "Cualquiera podrá consultar esta versión y sus registros sin iniciar sesión.",
    "Qualquer pessoa poderá consultar esta versão e seus registros, sem precisar de conta.",
  ],
  provenance: [
    "Should its public history name people?",
    "¿Debe su historial público nombrar a las personas?",
    "O histórico público deve citar as pessoas?",
  ],
  anonymous: ["No names", "Sin nombres", "Sem nomes"],
  "anonymous.hint": [
    "It says what was decided, and when.",
    "Indica qué se decidió y cuándo.",
    "Informa o que foi decidido e quando.",
  ],
  named: ["With names", "Con nombres", "Com nomes"],
  "named.hint": [
    "It also says who accepted each change. Ask them first.",
    "Indica además quién aceptó cada cambio. Consúlteles antes.",
    "Informa também quem aceitou cada alteração. Consulte-os antes.",
  ],
  unpublish: ["Make private", "Hacer privada", "Tornar privada"],
  "unpublish.text": [
    "Public links to this release will stop working.",
    "Los enlaces públicos a esta versión dejarán de funcionar.",
    "Os links públicos para esta versão deixarão de funcionar.",
  ],
});
