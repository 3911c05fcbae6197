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
    "Their OAI-PMH sets (setSpec), separated by commas.",
    "Los identificadores de sus conjuntos OAI-PMH (setSpec), separados por comas.",
    "Os identificadores dos conjuntos OAI-PMH (setSpec), separados por vírgulas.",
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

  "build.failed": [
    "The draft could not be made",
    "No se pudo preparar el borrador",
    "Não foi possível preparar o rascunho",
  ],
  "build.cancelled": ["The draft was not made", "No se preparó el borrador", "O rascunho não foi preparado"],
  "build.running": ["Drafting the classification", "Preparando el borrador", "Preparando o rascunho"],
  "step.waiting": ["Starting…", "Empezando…", "Começando…"],
  "step.harvesting": ["Harvesting the records…", "Cosechando los registros…", "Coletando os registros…"],
  "step.reading": ["Reading the records…", "Leyendo los registros…", "Lendo os registros…"],
  "step.clustering": ["Sorting them by subject…", "Agrupándolos por tema…", "Agrupando por assunto…"],
  "step.storing": ["Saving…", "Guardando…", "Salvando…"],
  soFarOf: ["{n} of {total} records", "{n} de {total} registros", "{n} de {total} registros"],
  moreSources: ["{n} more", "{n} más", "mais {n}"],
  mayLeave: [
    "You can leave this page: the work goes on.",
    "Puede salir de esta página: el proceso continúa.",
    "Você pode sair desta página: o processo continua.",
  ],
  cancelled: ["This was cancelled.", "Se canceló.", "Foi cancelado."],
  correct: ["Go back and correct it", "Volver y corregir", "Voltar e corrigir"],
  retry: ["Try again", "Reintentar", "Tentar de novo"],
  discard: ["Discard", "Descartar", "Descartar"],
  "discard.text": [
    "This draft will be deleted. To make another, the records must be brought in again.",
    "Se eliminará este borrador. Para preparar otro habrá que volver a importar los registros.",
    "Este rascunho será excluído. Para preparar outro, será preciso importar os registros de novo.",
  ],
  dismiss: ["Dismiss", "Ocultar", "Ocultar"],

  "build.done": ["The draft is ready", "El borrador está listo", "O rascunho está pronto"],
  start: ["Start the review", "Iniciar la revisión", "Iniciar a revisão"],
  title: ["Title", "Título", "Título"],
  shortName: ["Short name", "Nombre corto", "Nome curto"],
  "shortName.hint": [
    "For its web address: plain letters, digits and hyphens. It cannot change later.",
    "Para la dirección web: letras sin tilde, números y guiones. No podrá cambiarse.",
    "Para o endereço na web: letras sem acento, números e hifens. Não poderá ser alterado.",
  ],
  base: [
    "Start of its permanent identifiers",
    "Prefijo de los identificadores permanentes",
    "Prefixo dos identificadores permanentes",
  ],
  "base.hint": [
    "Each cluster and record gets one in the RDF and OWL. By default, an address on this server.",
    "Cada categoría y registro recibe uno en el RDF y el OWL. Si no se indica, es una dirección de este servidor.",
    "Cada categoria e registro recebe um no RDF e no OWL. Por padrão, um endereço deste servidor.",
  ],
  again: ["Not the right shape?", "¿No le convence?", "Não ficou bom?"],
  automatic: ["Automatic", "Automático", "Automático"],
  top: ["Number of top clusters", "Número de categorías principales", "Número de categorias principais"],
  globalSupport: [
    "Smallest subject, as % of all records",
    "Tamaño mínimo de un tema, en % de los registros",
    "Tamanho mínimo de um assunto, em % dos registros",
  ],
  "globalSupport.hint": [
    "Lower gives more clusters.",
    "Un valor menor da más categorías.",
    "Um valor menor gera mais categorias.",
  ],
  clusterSupport: [
    "Typical term, as % of a cluster's records",
    "Frecuencia mínima de un término, en % de una categoría",
    "Frequência mínima de um termo, em % de uma categoria",
  ],
  "clusterSupport.hint": [
    "How common a term must be to speak for a cluster.",
    "Cuán frecuente debe ser un término para representarla.",
    "Quão frequente um termo deve ser para representá-la.",
  ],
  draftAgain: ["Draft again", "Rehacer el borrador", "Refazer o rascunho"],

  "sources.text": [
    "New records come in as a proposal, which “{group}” decides like any other.",
    "Los registros nuevos llegan como una propuesta, que «{group}» vota como cualquier otra.",
    "Os registros novos chegam como uma proposta, que “{group}” vota como qualquer outra.",
  ],
  "sources.forModerators": [
    "Only a moderator can bring in records.",
    "Solo quien modera puede importar registros.",
    "Só quem modera pode importar registros.",
  ],
  "sources.agreed": [
    "The tree has been agreed on. Reopen it to bring in records, toward the next release.",
    "El árbol ya está aprobado. Reábralo para importar registros, con vistas a la próxima versión.",
    "A árvore já foi aprovada. Reabra-a para importar registros para a próxima versão.",
  ],
  "sources.closed": [
    "The review is closed, so it takes no more records until it is reopened.",
    "La revisión está cerrada: no admite más registros hasta que se reabra.",
    "A revisão está encerrada: não aceita mais registros até ser reaberta.",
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
    "Incorpore una colección al árbol, con sus propias categorías, bajo la categoría que elija.",
    "Incorpore uma coleção à árvore, com suas próprias categorias, dentro da categoria que você escolher.",
  ],
  "graft.start": ["Graft a collection", "Incorporar una colección", "Incorporar uma coleção"],
  graftUnder: ["Put it under", "Colocarla bajo", "Colocar dentro de"],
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
  ambiguousDates: [
    "{n} {n:date|dates} could be read in two ways, as 03/04/2006 can, so only the year was kept. To keep the whole date, say whether the day or the month comes first, under “More options”.",
    "{n} {n:fecha admite|fechas admiten} dos lecturas, como 03/04/2006, y solo se conservó el año. Para conservar la fecha completa, indique en «Más opciones» si va primero el día o el mes.",
    "{n} {n:data admite|datas admitem} duas leituras, como 03/04/2006, e só o ano foi mantido. Para manter a data completa, informe em “Mais opções” se o dia ou o mês vem primeiro.",
  ],
});
