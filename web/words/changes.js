// What a change or a call says, and the marks on a tree before and after it.

import { translator } from "../core/language.js";

export const t = translator({
  fuse: [
    "Fuse {cluster}, {n} {n:record|records}, into {into}",
    "Fusionar {cluster}, {n} {n:registro|registros}, en {into}",
    "Fundir {cluster}, {n} {n:registro|registros}, em {into}",
  ],
  merge: [
    "Merge {cluster}, {n} {n:record|records}, with {into}",
    "Unir {cluster}, {n} {n:registro|registros}, con {into}",
    "Juntar {cluster}, {n} {n:registro|registros}, com {into}",
  ],
  move: [
    "Move {cluster} under {parent}",
    "Mover {cluster} bajo {parent}",
    "Mover {cluster} para dentro de {parent}",
  ],
  moveToTop: [
    "Make {cluster} a top cluster",
    "Convertir {cluster} en categoría principal",
    "Tornar {cluster} uma categoria principal",
  ],
  rename: [
    "Rename {cluster} to {label}",
    "Cambiar el nombre de {cluster} a {label}",
    "Renomear {cluster} para {label}",
  ],
  andBeneath: [", and the names beneath it", ", también en sus subcategorías", ", também nas subcategorias"],
  create: [
    "Create {label} under {parent}",
    "Crear {label} bajo {parent}",
    "Criar {label} dentro de {parent}",
  ],
  createAtTop: [
    "Create the top cluster {label}",
    "Crear la categoría principal {label}",
    "Criar a categoria principal {label}",
  ],
  createWith: [
    ", with {n} {n:record|records}",
    ", con {n} {n:registro|registros}",
    ", com {n} {n:registro|registros}",
  ],
  reassign: [
    "Move {n} {n:record|records} to {into}",
    "Mover {n} {n:registro|registros} a {into}",
    "Mover {n} {n:registro|registros} para {into}",
  ],
  andLink: [
    ", and link it to a vocabulary",
    " y enlazarla con un vocabulario",
    " e vinculá-la a um vocabulário",
  ],
  describe: [
    "Change the description of {cluster}",
    "Cambiar la descripción de {cluster}",
    "Alterar a descrição de {cluster}",
  ],
  amend: [
    "Correct “{field}” in {record}",
    "Corregir «{field}» en {record}",
    "Corrigir “{field}” em {record}",
  ],
  amendMany: [
    "Correct {fields} in {n} {n:record|records}",
    "Corregir {fields} en {n} {n:registro|registros}",
    "Corrigir {fields} em {n} {n:registro|registros}",
  ],
  amendments: [
    "Make {count} corrections in {n} {n:record|records}",
    "Hacer {count} correcciones en {n} {n:registro|registros}",
    "Fazer {count} correções em {n} {n:registro|registros}",
  ],
  harvest: [
    "Update the records: {added} new, {updated} updated, {removed} deleted",
    "Actualizar los registros: {added} {added:nuevo|nuevos}, {updated} {updated:actualizado|actualizados}, {removed} {removed:eliminado|eliminados}",
    "Atualizar os registros: {added} {added:novo|novos}, {updated} {updated:atualizado|atualizados}, {removed} {removed:excluído|excluídos}",
  ],
  "record.new": ["New:", "Nuevo:", "Novo:"],
  "record.updated": ["Updated:", "Actualizado:", "Atualizado:"],
  "record.deleted": ["Deleted:", "Eliminado:", "Excluído:"],
  graft: [
    "Graft a collection of {n} {n:record|records}, in {clusters} {clusters:cluster|clusters}, onto {parent}",
    "Incorporar una colección de {n} {n:registro|registros}, en {clusters} {clusters:categoría|categorías}, a {parent}",
    "Incorporar uma coleção de {n} {n:registro|registros}, em {clusters} {clusters:categoria|categorias}, sob {parent}",
  ],
  revert: ["Revert decision {call}", "Revertir la decisión {call}", "Reverter a decisão {call}"],
  batch: ["Make {n} changes together", "Hacer {n} cambios a la vez", "Fazer {n} alterações de uma vez"],
  theTop: ["the top of the tree", "la raíz del árbol", "a raiz da árvore"],
  join: ["Let {who} join {group}", "Admitir a {who} en «{group}»", "Admitir {who} em “{group}”"],
  suggest: [
    "Look through the clusters and propose your changes",
    "Revise las categorías y proponga sus cambios",
    "Examine as categorias e proponha suas alterações",
  ],
  "agree.xml": [
    "Agree on the classification as it stands",
    "Aprobar la clasificación tal como está",
    "Aprovar a classificação como está",
  ],
  "agree.rdf": ["Agree on the RDF file", "Aprobar el archivo RDF", "Aprovar o arquivo RDF"],
  "agree.owl": [
    "Agree on the OWL file, and release it",
    "Aprobar el archivo OWL como versión final",
    "Aprovar o arquivo OWL como versão final",
  ],

  before: ["Before", "Antes", "Antes"],
  after: ["After", "Después", "Depois"],
  ownCount: ["own records", "registros propios", "registros próprios"],
  nothing: ["Nothing", "Nada", "Nada"],
  "mark.removed": ["disappears", "desaparece", "deixa de existir"],
  "mark.added": ["new", "nueva", "nova"],
  "mark.moved": ["moved", "movida", "movida"],
  "mark.renamed": ["renamed", "renombrada", "renomeada"],
  moreTouched: [
    "{n} more {n:cluster changes|clusters change} too.",
    "{n:Cambia|Cambian} {n} {n:categoría|categorías} más.",
    "Mais {n} {n:categoria muda|categorias mudam}.",
  ],
  twins: [
    "This leaves clusters side by side with the same name: {names}.",
    "Quedarán categorías vecinas con el mismo nombre: {names}.",
    "Ficarão categorias vizinhas com o mesmo nome: {names}.",
  ],
  seeRecord: ["See the whole record", "Ver el registro completo", "Ver o registro completo"],
  seeReverted: [
    "This reverts {call}. Later decisions stand.",
    "Esto revierte {call}. Las decisiones posteriores se mantienen.",
    "Isto reverte {call}. As decisões posteriores são mantidas.",
  ],
  exactMatch: ["Same as", "Equivale a", "Equivale a"],
  closeMatch: ["Close to", "Casi equivale a", "Quase equivale a"],
  broadMatch: ["Narrower than", "Más específica que", "Mais específica que"],
  narrowMatch: ["Broader than", "Más amplia que", "Mais ampla que"],
  relatedMatch: ["Related to", "Relacionada con", "Relacionada a"],
});
