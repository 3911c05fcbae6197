// The tree, a cluster, its records, and searching.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  clusters: ["Clusters", "Categorías", "Categorias"],
  treeOf: ["Tree of", "Árbol de", "Árvore de"],
  underVote: ["Under vote", "En votación", "Em votação"],
  childCount: [
    "{n} {n:subcluster|subclusters}",
    "{n} {n:subcategoría|subcategorías}",
    "{n} {n:subcategoria|subcategorias}",
  ],
  views: ["Views of this cluster", "Vistas de esta categoría", "Visualizações desta categoria"],
  "tab.records": ["Records", "Registros", "Registros"],
  "tab.map": ["Map", "Mapa", "Mapa"],
  "tab.discussion": ["Discussion", "Comentarios", "Comentários"],
  "tab.xml": ["XML", "XML", "XML"],
  map: ["Map of the clusters", "Mapa de las categorías", "Mapa das categorias"],
  "map.text": [
    "The larger the tile, the more records. Choose one to zoom in.",
    "Cuanto mayor es el recuadro, más registros contiene. Elija uno para ampliarlo.",
    "Quanto maior o bloco, mais registros ele contém. Escolha um para ampliá-lo.",
  ],
  smallerClusters: [
    "{n} smaller {n:cluster|clusters}",
    "{n} {n:categoría menor|categorías menores}",
    "{n} {n:categoria menor|categorias menores}",
  ],
  largestClusters: ["Back to the largest", "Volver a las mayores", "Voltar às maiores"],
  unplaced: ["Unplaced", "Sin clasificar", "Sem categoria"],
  ownRecords: ["Its own records", "Registros propios", "Registros próprios"],
  xmlCut: [
    "This shows the first {shown} of its {n} records.",
    "Se muestran los primeros {shown} de sus {n} registros.",
    "São mostrados os primeiros {shown} dos seus {n} registros.",
  ],
  noSuchCluster: [
    "This tree has no such cluster",
    "Este árbol no tiene esa categoría",
    "Esta árvore não tem essa categoria",
  ],
  "noSuchCluster.text": [
    "It may belong to another group's tree, or still be a proposal.",
    "Puede que esté en el árbol de otro grupo o que aún sea una propuesta.",
    "Ela pode estar na árvore de outro grupo ou ainda ser uma proposta.",
  ],
  retired: [
    "This cluster is now part of {heir}.",
    "Esta categoría ahora forma parte de {heir}.",
    "Esta categoria agora faz parte de {heir}.",
  ],
  noMembers: [
    "Nobody can vote yet. Invite your reviewers, or join a group yourself.",
    "Aún nadie puede votar. Invite a quienes revisarán o únase a un grupo.",
    "Ninguém pode votar ainda. Convide quem vai revisar ou entre em um grupo.",
  ],
  bringPeople: ["Invite people", "Invitar personas", "Convidar pessoas"],
  viewingPast: [
    "This is the tree of “{group}” as it was at revision {n}.",
    "Así era el árbol de «{group}» tras el cambio n.º {n}.",
    "Assim era a árvore de “{group}” após a alteração n.º {n}.",
  ],
  viewingDraft: [
    "This is the tree with your draft applied. Only you see it.",
    "Este es el árbol con su borrador aplicado. Solo usted lo ve.",
    "Esta é a árvore com o seu rascunho aplicado. Só você a vê.",
  ],
  viewingGroup: [
    "This is the tree of “{group}”.",
    "Este es el árbol de «{group}».",
    "Esta é a árvore de “{group}”.",
  ],
  backToMine: ["Back to my group's tree", "Volver al árbol de mi grupo", "Voltar à árvore do meu grupo"],
  isClosed: [
    "This review is closed. You can still read everything.",
    "Esta revisión está cerrada. Aún puede consultarlo todo.",
    "Esta revisão está encerrada. Você ainda pode consultar tudo.",
  ],
  isAgreed: [
    "Your group has agreed on this tree, so it takes no more changes.",
    "Su grupo ya aprobó este árbol, así que no admite más cambios.",
    "Seu grupo já aprovou esta árvore, por isso ela não aceita mais alterações.",
  ],

  onlyOwn: [
    "Only its own {n}, without its subclusters'",
    "Solo los propios ({n}), sin los de sus subcategorías",
    "Só os próprios ({n}), sem os das subcategorias",
  ],
  onlyUnplaced: [
    "Only those in no cluster ({n})",
    "Solo los que están sin clasificar ({n})",
    "Só os que estão sem categoria ({n})",
  ],
  noRecords: ["There are no records here", "Aquí no hay registros", "Não há registros aqui"],
  range: ["{from}–{to} of {n}", "{from}–{to} de {n}", "{from}–{to} de {n}"],
  previous: ["Previous", "Anterior", "Anterior"],
  next: ["Next", "Siguiente", "Próxima"],
  pageOf: ["Page, of {n}", "Página, de {n}", "Página, de {n}"],
  untitled: ["(no title)", "(sin título)", "(sem título)"],
  corrected: ["corrected", "corregido", "corrigido"],
  tickAll: [
    "Select this page's records",
    "Seleccionar los registros de esta página",
    "Selecionar os registros desta página",
  ],
  ticked: ["{n} selected", "{n} {n:seleccionado|seleccionados}", "{n} {n:selecionado|selecionados}"],
  moveTicked: ["Move to…", "Mover a…", "Mover para…"],
  clusterTicked: ["Make a cluster of them", "Crear una categoría con ellos", "Criar uma categoria com eles"],
  untick: ["Clear", "Quitar la selección", "Limpar a seleção"],
  correct: ["Propose a correction", "Proponer una corrección", "Propor uma correção"],
  correctField: ["Correct: {field}", "Corregir: {field}", "Corrigir: {field}"],
  deposit: ["Deposit elsewhere", "Depositar en otro repositorio", "Depositar em outro repositório"],
  moveRecord: ["Move to another cluster", "Mover a otra categoría", "Mover para outra categoria"],

  search: ["Search", "Buscar", "Buscar"],
  searchHint: ["Search clusters and records", "Categorías y registros", "Categorias e registros"],
  "by.title": ["Title", "Título", "Título"],
  "by.author": ["Author", "Autor", "Autor"],
  "by.keyword": ["Keyword", "Palabra clave", "Palavra-chave"],
  "by.type": ["Type", "Tipo", "Tipo"],
  typeToSearch: ["Type a word or two", "Escriba una o dos palabras", "Digite uma ou duas palavras"],
  "typeToSearch.text": [
    "Capitals and accents make no difference.",
    "No importan las mayúsculas ni las tildes.",
    "Maiúsculas e acentos não fazem diferença.",
  ],
  noMatch: ["No record matches", "Ningún registro coincide", "Nenhum registro encontrado"],
  "noMatch.text": [
    "Try fewer words, or only the start of one.",
    "Pruebe con menos palabras o solo con el comienzo de una.",
    "Tente menos palavras ou só o começo de uma.",
  ],
});
