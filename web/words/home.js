// The list of one's reviews.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  waitingInAll: [
    "{n} {n:decision waits|decisions wait} for your answer.",
    "{n} {n:decisión espera|decisiones esperan} su respuesta.",
    "{n} {n:decisão aguarda|decisões aguardam} sua resposta.",
  ],
  nothingWaits: ["Nothing waits for your answer.", "No tiene nada pendiente.", "Você não tem pendências."],
  waiting: ["{n} waiting for you", "{n} {n:pendiente|pendientes}", "{n} {n:pendência|pendências}"],
  youModerate: ["you moderate", "usted modera", "você modera"],
  noReviews: ["No reviews yet", "Aún no hay revisiones", "Ainda não há revisões"],
  "noReviews.create": [
    "Start from your repository's address or a file of records. Collab drafts a classification for your group to agree on.",
    "Empiece con la dirección de su repositorio o un archivo de registros. Collab prepara una clasificación para que su grupo la revise y la apruebe.",
    "Comece com o endereço do seu repositório ou um arquivo de registros. O Collab prepara uma classificação para o seu grupo aprovar.",
  ],
  "noReviews.wait": [
    "When a moderator invites you to one, it appears here.",
    "Cuando le inviten a una, aparecerá aquí.",
    "Quando você receber um convite, ela aparecerá aqui.",
  ],
  inPreparation: ["In preparation", "En preparación", "Em preparação"],
  publicReleases: ["Published classifications", "Clasificaciones publicadas", "Classificações publicadas"],
  "job.running": ["Working", "En curso", "Em andamento"],
  "job.done": ["Ready to start", "Lista para empezar", "Pronta para começar"],
  "job.failed": ["Failed", "Falló", "Falhou"],
  "job.cancelled": ["Cancelled", "Cancelada", "Cancelada"],
  joinable: [
    "Reviews that you can ask to join",
    "Revisiones a las que puede pedir unirse",
    "Revisões abertas a pedidos de participação",
  ],
  register: ["Ask to join", "Solicitar unirme", "Pedir para participar"],
  "register.text": [
    "The group's members will vote on your request.",
    "Los miembros del grupo votarán su solicitud.",
    "Os membros do grupo vão votar o seu pedido.",
  ],
  "register.note": ["A few words about you", "Unas palabras sobre usted", "Algumas palavras sobre você"],
  registered: ["Being decided", "En votación", "Em votação"],
  unregister: ["Withdraw my request", "Retirar mi solicitud", "Retirar meu pedido"],
});
