// Suggestions from authorities, the vocabularies that they come from, and OpenRefine.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  authorised: ["Authorised forms:", "Formas autorizadas:", "Formas autorizadas:"],
  sourcesDown: ["No answer from {names}.", "Sin respuesta de {names}.", "Sem resposta de {names}."],

  "vocabularies.text": [
    "Collab suggests terms and names from these, in every review.",
    "Collab sugiere términos y nombres a partir de estos, en todas las revisiones.",
    "O Collab sugere termos e nomes a partir destes, em todas as revisões.",
  ],
  addVocabulary: ["Add a vocabulary", "Añadir un vocabulario", "Adicionar um vocabulário"],
  removeVocabulary: [
    "It will no longer be suggested. Links that reviews have accepted stay.",
    "Dejará de sugerirse. Los enlaces ya aceptados en las revisiones se conservan.",
    "Ele deixará de ser sugerido. Os links já aceitos nas revisões são mantidos.",
  ],
  builtIn: ["Built in", "Incluido", "Incluído"],
  outsideSource: ["Outside source", "Fuente externa", "Fonte externa"],
  entries: ["{n} {n:entry|entries}", "{n} {n:entrada|entradas}", "{n} {n:entrada|entradas}"],
  holds: ["It holds", "Contiene", "Contém"],
  "kind.term": ["Subjects", "Temas", "Assuntos"],
  "kind.personal": ["People", "Personas", "Pessoas"],
  "kind.corporate": ["Organisations", "Organizaciones", "Organizações"],
  skosFile: ["SKOS file", "Archivo SKOS", "Arquivo SKOS"],
  "skosFile.hint": [
    "In Turtle, RDF/XML or another RDF syntax.",
    "En Turtle, RDF/XML u otra sintaxis RDF.",
    "Em Turtle, RDF/XML ou outra sintaxe RDF.",
  ],
  shortName: ["Short name", "Nombre corto", "Nome curto"],
  "shortName.hint": [
    "Plain letters, digits and hyphens. It replaces any vocabulary of that name.",
    "Letras sin tilde, números y guiones. Reemplaza al vocabulario que tenga ese nombre.",
    "Letras sem acento, números e hifens. Substitui o vocabulário que tiver esse nome.",
  ],
  base: ["Base address", "Dirección base", "Endereço base"],
  "base.hint": [
    "Only for a file whose identifiers are relative.",
    "Solo si los identificadores del archivo son relativos.",
    "Só se os identificadores do arquivo forem relativos.",
  ],
  indexing: ["Indexing…", "Indexando…", "Indexando…"],

  "refine.text": [
    "OpenRefine can match a spreadsheet's names and subjects against this server's vocabularies and public releases. It needs an address of your own, which opens nothing else.",
    "OpenRefine puede cotejar los nombres y temas de una hoja de cálculo con los vocabularios y las versiones públicas de este servidor. Necesita una dirección personal, que no da acceso a nada más.",
    "O OpenRefine pode conferir os nomes e assuntos de uma planilha com os vocabulários e as versões públicas deste servidor. Ele precisa de um endereço pessoal, que não dá acesso a mais nada.",
  ],
  "refine.make": ["Make my address", "Crear mi dirección", "Criar meu endereço"],
  "refine.replaces": [
    "Any address that you made before will stop working.",
    "La dirección que haya creado antes dejará de funcionar.",
    "O endereço que você criou antes deixará de funcionar.",
  ],
  "refine.address": ["Address for OpenRefine", "Dirección para OpenRefine", "Endereço para o OpenRefine"],
  "refine.use": [
    "Add it in OpenRefine as a standard reconciliation service. It will not be shown again.",
    "Añádala en OpenRefine como servicio de cotejo estándar. No se volverá a mostrar.",
    "Adicione-o no OpenRefine como serviço padrão de reconciliação. Ele não será mostrado de novo.",
  ],
  "refine.revoke": ["Revoke my address", "Revocar mi dirección", "Revogar meu endereço"],
  "refine.revoked": [
    "You now have no address for OpenRefine.",
    "Ya no tiene ninguna dirección para OpenRefine.",
    "Você não tem mais nenhum endereço para o OpenRefine.",
  ],
});
