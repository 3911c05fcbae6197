// Starting a review, bringing it more records, and its settings.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  "newReview.text": [
    "Say where the records are. You will see a draft of the classification before you invite anyone.",
    "Indique dónde están los registros. Verá un borrador de la clasificación antes de invitar a nadie.",
    "Informe onde estão os registros. Você verá um rascunho da classificação antes de convidar alguém.",
  ],
  addresses: ["Repository addresses", "Direcciones de repositorios", "Endereços de repositórios"],
  "addresses.hint": [
    "Each repository's home page, or its OAI-PMH address, one to a line.",
    "La página de inicio de cada repositorio, o su dirección OAI-PMH, una por línea.",
    "A página inicial de cada repositório, ou seu endereço OAI-PMH, um por linha.",
  ],
  files: ["Files", "Archivos", "Arquivos"],
  "files.hint": [
    "Instead of addresses, or as well: CSV, Excel, XML metadata, or an ontology of records.",
    "En lugar de las direcciones, o además: CSV, Excel, metadatos en XML o una ontología de registros.",
    "No lugar dos endereços, ou além deles: CSV, Excel, metadados em XML ou uma ontologia de registros.",
  ],
  sets: ["Only these collections", "Solo estas colecciones", "Somente estas coleções"],
  "sets.hint": [
    "Their OAI-PMH set names, separated by commas.",
    "Sus nombres de conjunto OAI-PMH, separados por comas.",
    "Os nomes dos conjuntos OAI-PMH, separados por vírgulas.",
  ],
  since: ["Changed since", "Modificados desde", "Alterados desde"],
  until: ["Changed until", "Modificados hasta", "Alterados até"],
  dateOrder: [
    "In a file, 03/04/2006 means",
    "En un archivo, 03/04/2006 significa",
    "Em um arquivo, 03/04/2006 significa",
  ],
  "dateOrder.auto": [
    "Whatever its other dates suggest",
    "Lo que indiquen sus otras fechas",
    "O que as outras datas indicarem",
  ],
  "dateOrder.dmy": ["3 April", "3 de abril", "3 de abril"],
  "dateOrder.mdy": ["4 March", "4 de marzo", "4 de março"],
  makeDraft: ["Draft the classification", "Preparar el borrador", "Preparar o rascunho"],

  drafting: ["Drafting the classification", "Preparando el borrador", "Preparando o rascunho"],
  "step.waiting": ["Starting…", "Empezando…", "Começando…"],
  "step.harvesting": ["Harvesting the records…", "Cosechando los registros…", "Coletando os registros…"],
  "step.reading": ["Reading the records…", "Leyendo los registros…", "Lendo os registros…"],
  "step.clustering": ["Sorting them by subject…", "Agrupándolos por tema…", "Agrupando por assunto…"],
  "step.storing": ["Saving…", "Guardando…", "Salvando…"],
  soFarOf: ["{n} of {total} records", "{n} de {total} registros", "{n} de {total} registros"],
  mayLeave: [
    "You can leave this page: the work goes on.",
    "Puede salir de esta página: el trabajo continúa.",
    "Você pode sair desta página: o trabalho continua.",
  ],
  cancelled: ["This was cancelled.", "Se canceló.", "Foi cancelado."],
  addressAdvice: [
    "Check the address. If the home page does not work, ask the repository for its OAI-PMH address: in DSpace it usually ends in /oai/request.",
    "Compruebe la dirección. Si la página de inicio no funciona, pida al repositorio su dirección OAI-PMH: en DSpace suele terminar en /oai/request.",
    "Confira o endereço. Se a página inicial não funcionar, peça ao repositório o endereço OAI-PMH: no DSpace, costuma terminar em /oai/request.",
  ],
  correct: ["Go back and correct it", "Volver y corregir", "Voltar e corrigir"],
  retry: ["Try again", "Reintentar", "Tentar de novo"],
  discard: ["Discard", "Descartar", "Descartar"],
  dismiss: ["Dismiss", "Ocultar", "Ocultar"],

  draftReady: ["The draft is ready", "El borrador está listo", "O rascunho está pronto"],
  start: ["Start the review", "Iniciar la revisión", "Iniciar a revisão"],
  title: ["Title", "Título", "Título"],
  shortName: ["Short name", "Nombre corto", "Nome curto"],
  "shortName.hint": [
    "For its web address: plain letters, digits and hyphens. It cannot change later.",
    "Para su dirección web: letras sin tilde, números y guiones. No podrá cambiarse.",
    "Para o endereço na web: letras sem acento, números e hifens. Não poderá ser alterado.",
  ],
  base: [
    "Start of its permanent identifiers",
    "Prefijo de sus identificadores permanentes",
    "Prefixo dos identificadores permanentes",
  ],
  "base.hint": [
    "Each cluster and record gets one in the RDF and OWL. By default, an address on this server.",
    "Cada categoría y registro recibe uno en el RDF y el OWL. Por omisión, una dirección de este servidor.",
    "Cada categoria e registro recebe um no RDF e no OWL. Por padrão, um endereço deste servidor.",
  ],
  again: ["Not the right shape?", "¿No le convence?", "Não ficou bom?"],
  automatic: ["Automatic", "Automático", "Automático"],
  top: ["Number of top clusters", "Número de categorías principales", "Número de categorias principais"],
  globalSupport: [
    "Smallest subject, as % of all records",
    "Tema más pequeño, en % de los registros",
    "Menor assunto, em % dos registros",
  ],
  "globalSupport.hint": [
    "Lower gives more clusters.",
    "Un valor menor da más categorías.",
    "Um valor menor gera mais categorias.",
  ],
  clusterSupport: [
    "Typical term, as % of a cluster's records",
    "Término típico, en % de una categoría",
    "Termo típico, em % de uma categoria",
  ],
  "clusterSupport.hint": [
    "How common a term must be to speak for a cluster.",
    "Cuán frecuente debe ser un término para representarla.",
    "Quão frequente um termo deve ser para representá-la.",
  ],
  draftAgain: ["Draft again", "Rehacer el borrador", "Refazer o rascunho"],

  "sources.text": [
    "New records come in as a proposal, which the main group decides like any other.",
    "Los registros nuevos llegan como una propuesta, que el grupo principal decide como cualquier otra.",
    "Registros novos chegam como uma proposta, que o grupo principal decide como qualquer outra.",
  ],
  "sources.agreed": [
    "The tree has been agreed on. Reopen it to bring in records, toward the next release.",
    "El árbol ya está aprobado. Reábralo para traer registros, con vistas a la próxima versión.",
    "A árvore já foi aprovada. Reabra-a para trazer registros, rumo à próxima versão.",
  ],
  "sources.closed": [
    "The review is closed. Reopen it to bring in records.",
    "La revisión está cerrada. Reábrala para traer registros.",
    "A revisão está encerrada. Reabra-a para trazer registros.",
  ],
  repositories: ["Repositories", "Repositorios", "Repositórios"],
  noRepositories: [
    "These records came from files, so there is no repository to harvest again.",
    "Estos registros vinieron de archivos, así que no hay un repositorio que volver a cosechar.",
    "Estes registros vieram de arquivos, então não há repositório para coletar de novo.",
  ],
  harvestedOn: ["harvested {date}", "cosechado el {date}", "coletado em {date}"],
  harvestAgain: ["Harvest again", "Volver a cosechar", "Coletar de novo"],
  update: ["Update", "Actualización", "Atualização"],
  updateFrom: ["Update from elsewhere", "Actualizar desde otra fuente", "Atualizar de outra fonte"],
  "updateFrom.text": [
    "New records go to the cluster that suits them best. Accepted corrections are kept.",
    "Los registros nuevos van a la categoría más afín. Las correcciones aceptadas se conservan.",
    "Os registros novos vão para a categoria mais próxima. As correções aceitas são mantidas.",
  ],
  prepare: ["Prepare the proposal", "Preparar la propuesta", "Preparar a proposta"],
  graft: ["Another collection", "Otra colección", "Outra coleção"],
  "graft.text": [
    "Graft a collection onto the tree, with clusters of its own, beneath a cluster that you choose.",
    "Injerte una colección en el árbol, con sus propias categorías, bajo la categoría que elija.",
    "Enxerte uma coleção na árvore, com suas próprias categorias, sob a categoria que você escolher.",
  ],
  "graft.start": ["Graft a collection", "Injertar una colección", "Enxertar uma coleção"],
  graftUnder: ["Put it under", "Colocarla bajo", "Colocar sob"],
  recentJobs: ["Your latest imports", "Sus últimas importaciones", "Suas últimas importações"],
  proposedAs: [
    "Proposed as {call}: {added} new, {updated} updated, {removed} deleted.",
    "Propuesta {call}. Nuevos: {added}; actualizados: {updated}; eliminados: {removed}.",
    "Proposta {call}. Novos: {added}; atualizados: {updated}; excluídos: {removed}.",
  ],
  nothingNew: [
    "Nothing has changed since the last time.",
    "Nada ha cambiado desde la última vez.",
    "Nada mudou desde a última vez.",
  ],

  forModerators: [
    "This page is for the moderators of the main group.",
    "Esta página es para quienes moderan el grupo principal.",
    "Esta página é para quem modera o grupo principal.",
  ],
  saved: ["Saved.", "Guardado.", "Salvo."],
  openToRequests: [
    "Let people ask to join",
    "Permitir solicitudes para unirse",
    "Permitir pedidos de participação",
  ],
  "openToRequests.hint": [
    "Anyone with an account sees the title and the groups. The members vote on each request.",
    "Cualquiera con cuenta verá el título y los grupos. Los miembros votan cada solicitud.",
    "Qualquer pessoa com conta vê o título e os grupos. Os membros votam cada pedido.",
  ],
  closeReview: ["Close the review", "Cerrar la revisión", "Encerrar a revisão"],
  "closeReview.text": [
    "Every open vote is cancelled, and the review becomes read-only. You can reopen it later.",
    "Se cancelan las votaciones abiertas y la revisión queda en solo lectura. Podrá reabrirla.",
    "As votações abertas são canceladas e a revisão fica somente para leitura. Você poderá reabri-la.",
  ],
  reopenReview: ["Reopen the review", "Reabrir la revisión", "Reabrir a revisão"],
  "reopenReview.text": [
    "Members can propose changes again. Releases stay as they are.",
    "Los miembros podrán volver a proponer cambios. Las versiones finales no cambian.",
    "Os membros poderão propor alterações de novo. As versões finais não mudam.",
  ],

  report: [
    "What was repaired or left out",
    "Qué se reparó o se omitió",
    "O que foi reparado ou deixado de fora",
  ],
  "oddity.deleted": [
    "Deleted records, left out",
    "Registros eliminados, omitidos",
    "Registros excluídos, ignorados",
  ],
  "oddity.already_held": [
    "Records that the review already has",
    "Registros que la revisión ya tiene",
    "Registros que a revisão já tem",
  ],
  "oddity.wrong-encoding": [
    "Files or pages in an unexpected encoding",
    "Archivos o páginas con otra codificación",
    "Arquivos ou páginas com outra codificação",
  ],
  "oddity.control-character": [
    "Control characters removed",
    "Caracteres de control eliminados",
    "Caracteres de controle removidos",
  ],
  "oddity.illegal-reference": [
    "Invalid characters removed",
    "Caracteres no válidos eliminados",
    "Caracteres inválidos removidos",
  ],
  "oddity.bare-ampersand": [
    "Stray & signs repaired",
    "Signos & sueltos reparados",
    "Sinais & soltos reparados",
  ],
  "oddity.bare-less-than": [
    "Stray < signs repaired",
    "Signos < sueltos reparados",
    "Sinais < soltos reparados",
  ],
  "oddity.html-entity": [
    "HTML entities turned into characters",
    "Entidades HTML convertidas en caracteres",
    "Entidades HTML convertidas em caracteres",
  ],
  "oddity.undeclared-prefix": [
    "Undeclared XML prefixes repaired",
    "Prefijos XML sin declarar reparados",
    "Prefixos XML não declarados reparados",
  ],
  "oddity.inner-declaration": [
    "Misplaced XML declarations removed",
    "Declaraciones XML fuera de lugar eliminadas",
    "Declarações XML fora do lugar removidas",
  ],
  "oddity.unbalanced-tag": [
    "Unclosed tags repaired",
    "Etiquetas sin cerrar reparadas",
    "Marcações sem fechamento reparadas",
  ],
  "oddity.text-outside-root": [
    "Text outside the document removed",
    "Texto fuera del documento eliminado",
    "Texto fora do documento removido",
  ],
  "oddity.mojibake": [
    "Garbled accents restored",
    "Acentos dañados restaurados",
    "Acentos corrompidos restaurados",
  ],
  "oddity.escaped-entity": [
    "Doubly escaped characters restored",
    "Caracteres con doble escape restaurados",
    "Caracteres com escape duplo restaurados",
  ],
  "oddity.html": [
    "HTML reduced to plain text",
    "HTML reducido a texto simple",
    "HTML reduzido a texto simples",
  ],
  "oddity.unknown-language": [
    "Unknown languages left out",
    "Idiomas desconocidos omitidos",
    "Idiomas desconhecidos ignorados",
  ],
  "oddity.unreadable-date": [
    "Unreadable dates left out",
    "Fechas ilegibles omitidas",
    "Datas ilegíveis ignoradas",
  ],
  "oddity.ambiguous-date": [
    "Ambiguous dates reduced to their year",
    "Fechas ambiguas reducidas al año",
    "Datas ambíguas reduzidas ao ano",
  ],
  "oddity.unknown-value": [
    "Values outside their vocabulary left out",
    "Valores ajenos a su vocabulario omitidos",
    "Valores fora do vocabulário ignorados",
  ],
  "oddity.surplus-value": [
    "Extra values in a single-value field left out",
    "Valores sobrantes en un campo único omitidos",
    "Valores a mais em um campo único ignorados",
  ],
  "oddity.unread-field": [
    "Values in fields that Collab does not read",
    "Valores en campos que Collab no lee",
    "Valores em campos que o Collab não lê",
  ],
  "oddity.no-title": [
    "Records without a title, kept",
    "Registros sin título, conservados",
    "Registros sem título, mantidos",
  ],
  "oddity.no-identifier": [
    "Records given an identifier",
    "Registros a los que se dio un identificador",
    "Registros que receberam um identificador",
  ],
  "oddity.no-metadata": [
    "Records without metadata, left out",
    "Registros sin metadatos, omitidos",
    "Registros sem metadados, ignorados",
  ],
  "oddity.unknown-format": [
    "Records in an unknown format, left out",
    "Registros en formato desconocido, omitidos",
    "Registros em formato desconhecido, ignorados",
  ],
  "oddity.not-a-record": [
    "Rows that are not records, left out",
    "Filas que no son registros, omitidas",
    "Linhas que não são registros, ignoradas",
  ],
  "oddity.repeated": [
    "Repeated records, keeping the latest",
    "Registros repetidos; se conserva el último",
    "Registros repetidos; fica o mais recente",
  ],
  "oddity.shared-identifier": [
    "Different records with one identifier, kept apart",
    "Registros distintos con igual identificador, separados",
    "Registros diferentes com o mesmo identificador, separados",
  ],
});
