// Proposing a change, and one's draft.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  whatToDo: [
    "What would you do with it?",
    "¿Qué propone hacer con ella?",
    "O que você propõe fazer com ela?",
  ],
  "op.fuse": ["Fuse into its parent", "Fusionar con la superior", "Fundir com a superior"],
  "op.fuse.hint": [
    "Its records move up a level.",
    "Sus registros suben un nivel.",
    "Seus registros sobem um nível.",
  ],
  "op.merge": ["Merge with a neighbour", "Unir con una vecina", "Juntar com uma vizinha"],
  "op.merge.hint": [
    "Two clusters become one.",
    "Dos categorías pasan a ser una.",
    "Duas categorias viram uma só.",
  ],
  "op.move": ["Move", "Mover", "Mover"],
  "op.move.hint": [
    "Put it elsewhere in the tree.",
    "Llevarla a otro lugar del árbol.",
    "Levá-la para outro lugar da árvore.",
  ],
  "op.rename": ["Rename", "Cambiar el nombre", "Renomear"],
  "op.rename.hint": ["Give it a better name.", "Darle un nombre mejor.", "Dar a ela um nome melhor."],
  "op.describe": ["Describe", "Describir", "Descrever"],
  "op.describe.hint": [
    "Definition, translations, links.",
    "Definición, traducciones, enlaces.",
    "Definição, traduções, links.",
  ],
  "op.create": ["Add a subcluster", "Añadir una subcategoría", "Adicionar uma subcategoria"],
  "op.create.hint": [
    "A new, empty cluster under it.",
    "Una categoría nueva y vacía.",
    "Uma categoria nova e vazia.",
  ],
  "title.amend": ["Propose a correction", "Proponer una corrección", "Propor uma correção"],
  "title.create": ["Propose a new cluster", "Proponer una nueva categoría", "Propor uma nova categoria"],
  "title.reassign": [
    "Propose moving records",
    "Proponer un cambio de categoría",
    "Propor uma mudança de categoria",
  ],
  counterTitle: ["Propose something else", "Hacer una contrapropuesta", "Fazer uma contraproposta"],
  counterText: [
    "This rejects the proposal, and puts yours to the group in its place.",
    "Con esto rechaza la propuesta y presenta la suya al grupo.",
    "Com isso você rejeita a proposta e apresenta a sua ao grupo.",
  ],
  anotherCluster: ["Choose another cluster", "Elegir otra categoría", "Escolher outra categoria"],

  mergeInto: ["Merge it with", "Unirla con", "Juntar com"],
  moveUnder: ["Move it under", "Moverla bajo", "Mover para dentro de"],
  createUnder: ["Put it under", "Colocarla bajo", "Colocar dentro de"],
  reassignInto: ["Move to", "Mover a", "Mover para"],
  topLevel: ["The top of the tree", "La raíz del árbol", "A raiz da árvore"],
  findCluster: [
    "Type to find a cluster",
    "Escriba para buscar una categoría",
    "Digite para buscar uma categoria",
  ],
  noCluster: [
    "No cluster that would do has that name.",
    "Ninguna categoría posible tiene ese nombre.",
    "Nenhuma categoria possível tem esse nome.",
  ],
  keepTyping: [
    "{n} more: type to narrow them down.",
    "{n} más: escriba para acotar la lista.",
    "Mais {n}: digite para reduzir a lista.",
  ],
  newName: ["New name", "Nuevo nombre", "Novo nome"],
  renameBeneath: [
    "Rename the clusters beneath it too",
    "Cambiarlo también en las subcategorías",
    "Alterar também nas subcategorias",
  ],
  "renameBeneath.hint": [
    "Only those whose names are built on this one.",
    "Solo en las que incluyen este nombre en el suyo.",
    "Só nas que incluem este nome no delas.",
  ],
  newClusterName: ["Name of the new cluster", "Nombre de la nueva categoría", "Nome da nova categoria"],
  definition: ["Definition", "Definición", "Definição"],
  "definition.hint": [
    "What belongs here, and what does not.",
    "Qué corresponde a esta categoría y qué no.",
    "O que cabe nesta categoria e o que não cabe.",
  ],
  otherLabels: ["Its name in other languages", "Nombre en otros idiomas", "Nome em outros idiomas"],
  languageCode: ["Language (es)", "Idioma (en)", "Idioma (en)"],
  links: [
    "Links to outside vocabularies",
    "Enlaces a vocabularios externos",
    "Links para vocabulários externos",
  ],
  findConcept: [
    "Find a concept to link",
    "Buscar un concepto para enlazar",
    "Buscar um conceito para vincular",
  ],
  linkConcept: [
    "Link the cluster to this concept too",
    "Enlazar también la categoría con este concepto",
    "Vincular também a categoria a este conceito",
  ],
  relation: ["Relation", "Relación", "Relação"],
  conceptAddress: ["Address of the concept", "Dirección del concepto", "Endereço do conceito"],
  field: ["Field", "Campo", "Campo"],
  newValue: ["It should be", "Valor correcto", "Valor correto"],
  onePerLine: ["One to a line.", "Uno por línea.", "Um por linha."],
  dateHint: [
    "Such as 2024, 2024-03 or 2024-03-31.",
    "Por ejemplo 2024, 2024-03 o 2024-03-31.",
    "Por exemplo, 2024, 2024-03 ou 2024-03-31.",
  ],
  role: ["Role", "Función", "Função"],
  affiliation: ["Affiliation", "Afiliación", "Afiliação"],
  personAddress: ["ORCID or other address", "ORCID u otra dirección", "ORCID ou outro endereço"],

  preview: ["Preview", "Vista previa", "Prévia"],
  note: ["Why? (optional)", "¿Por qué? (opcional)", "Por quê? (opcional)"],
  message: ["Message (optional)", "Mensaje (opcional)", "Mensagem (opcional)"],
  deadline: ["Deadline", "Fecha límite", "Prazo"],
  "deadline.hint": [
    "Without one, it stays open until it is decided.",
    "Sin ella, sigue abierta hasta que se decida.",
    "Sem prazo, fica aberta até ser decidida.",
  ],
  silence: ["Silence is consent", "El silencio cuenta como aceptación", "O silêncio conta como aceitação"],
  "silence.hint": [
    "Whoever has not answered by then accepts.",
    "Quien no haya respondido para entonces, acepta.",
    "Quem não tiver respondido até lá aceita.",
  ],
  local: ["Only for this group", "Solo para este grupo", "Só para este grupo"],
  "local.hint": [
    "If accepted, it is not sent to the group above.",
    "Si se acepta, no se envía al grupo superior.",
    "Se for aceita, não segue para o grupo superior.",
  ],
  proposeNow: ["Propose now", "Proponer ahora", "Propor agora"],
  proposeTo: ["Propose to “{group}”", "Proponer a «{group}»", "Propor a “{group}”"],
  sendCounter: ["Propose this instead", "Enviar la contrapropuesta", "Enviar a contraproposta"],
  addToDraft: ["Add to my draft", "Añadir a mi borrador", "Adicionar ao meu rascunho"],
  proposed: ["Proposed as {call}.", "Propuesta enviada: {call}.", "Proposta enviada: {call}."],
  addedToDraft: ["Added to your draft.", "Añadido a su borrador.", "Adicionada ao seu rascunho."],

  "draft.text": [
    "Only you see it. Gather changes here, and propose them as one.",
    "Solo usted lo ve. Reúna cambios aquí y propóngalos juntos.",
    "Só você o vê. Reúna alterações aqui e proponha todas de uma vez.",
  ],
  emptyDraft: ["Your draft is empty", "Su borrador está vacío", "Seu rascunho está vazio"],
  "emptyDraft.text": [
    "Choose a cluster, then “Propose a change”, then “Add to my draft”.",
    "Elija una categoría, luego «Proponer un cambio» y «Añadir a mi borrador».",
    "Escolha uma categoria, depois “Propor uma alteração” e “Adicionar ao meu rascunho”.",
  ],
  seeDraftTree: [
    "See the tree with my draft",
    "Ver el árbol con mi borrador",
    "Ver a árvore com meu rascunho",
  ],
  discardAll: ["Discard the draft", "Descartar el borrador", "Descartar o rascunho"],
  "discardAll.text": [
    "{n} {n:change|changes} will be lost.",
    "Se {n:perderá|perderán} {n} {n:cambio|cambios}.",
    "{n} {n:alteração será perdida|alterações serão perdidas}.",
  ],
  together: ["All together", "En conjunto", "Em conjunto"],
  submitDraft: ["Put it to your group", "Presentarlo a su grupo", "Apresentar ao seu grupo"],
  submit: [
    "Propose {n} {n:change|changes}",
    "Proponer {n} {n:cambio|cambios}",
    "Propor {n} {n:alteração|alterações}",
  ],
  removeMisfits: [
    "First remove the changes that no longer fit.",
    "Primero quite los cambios que ya no encajan.",
    "Primeiro remova as alterações que ficaram incompatíveis.",
  ],
  noProposalsNow: [
    "Your group takes no proposals now. Your draft is kept.",
    "Su grupo no admite propuestas ahora. Su borrador se conserva.",
    "Seu grupo não aceita propostas agora. Seu rascunho fica guardado.",
  ],
});
