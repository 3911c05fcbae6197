// The guide. A line break in a text starts a paragraph.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  title: ["How Collab works", "Cómo funciona Collab", "Como o Collab funciona"],
  intro: [
    "Collab sorts a repository's records into a tree of subjects. Your group improves that tree, and nothing changes until the group has accepted it.",
    "Collab ordena los registros de un repositorio en un árbol de temas. Su grupo mejora ese árbol, y nada cambia hasta que el grupo lo acepta.",
    "O Collab organiza os registros de um repositório em uma árvore de assuntos. Seu grupo melhora essa árvore, e nada muda até o grupo aceitar.",
  ],
  answering: ["Answering", "Responder", "Responder"],
  "answering.text": [
    "Your inbox lists what waits for you. Open a proposal to see the tree before and after, and some of its records.\nAccept it, abstain, reject it with a reason, or propose something else. You can change your answer until the vote closes.",
    "En Pendientes está lo que espera su respuesta. Abra una propuesta para ver el árbol antes y después, y algunos de sus registros.\nPuede aceptarla, abstenerse, rechazarla con un motivo o hacer una contrapropuesta. Puede cambiar su respuesta hasta que se cierre la votación.",
    "Em Pendências está o que aguarda sua resposta. Abra uma proposta para ver a árvore antes e depois, e alguns dos registros.\nVocê pode aceitar, abster-se, rejeitar com um motivo ou fazer uma contraproposta. É possível mudar a resposta até a votação terminar.",
  ],
  proposing: ["Proposing", "Proponer", "Propor"],
  "proposing.text": [
    "Choose a cluster, then “Propose a change”. You can fuse it into its parent, merge it with a neighbour, move, rename or describe it. You always see the result first.\nTick records to move them or to make a cluster of them. Open a record to correct it. To have several changes decided as one, add them to your draft.",
    "Elija una categoría y luego «Proponer un cambio». Puede fusionarla con la superior, unirla con una vecina, moverla, renombrarla o describirla. Siempre verá antes el resultado.\nMarque registros para moverlos o crear una categoría con ellos. Abra un registro para corregirlo. Para que varios cambios se decidan juntos, añádalos a su borrador.",
    "Escolha uma categoria e depois “Propor uma alteração”. Você pode fundi-la com a superior, juntá-la com uma vizinha, movê-la, renomeá-la ou descrevê-la. O resultado sempre aparece antes.\nMarque registros para movê-los ou criar uma categoria com eles. Abra um registro para corrigi-lo. Para que várias alterações sejam decididas juntas, adicione-as ao seu rascunho.",
  ],
  deciding: ["How a vote ends", "Cómo termina una votación", "Como uma votação termina"],
  "deciding.text": [
    "Usually a change passes when everyone has answered and nobody has rejected it. A group can decide by majority instead, and a vote can have a deadline.\nIf two proposals clash, the first to be accepted supersedes the other. History keeps every decision, and any change can be reverted by a new vote.",
    "Por lo general, un cambio se aprueba cuando todos han respondido y nadie lo rechaza. Un grupo también puede decidir por mayoría, y una votación puede tener fecha límite.\nSi dos propuestas chocan, la primera que se acepta deja sin efecto a la otra. El historial guarda cada decisión, y todo cambio puede revertirse con una nueva votación.",
    "Em geral, uma alteração é aprovada quando todos respondem e ninguém a rejeita. Um grupo também pode decidir por maioria, e uma votação pode ter prazo.\nSe duas propostas entram em conflito, a primeira a ser aceita deixa a outra sem efeito. O histórico guarda cada decisão, e toda alteração pode ser revertida em nova votação.",
  ],
  "groups.text": [
    "You belong to one group. What a subgroup accepts is forwarded to the group above, where the subgroup has one vote. If it is rejected there, it still holds in the subgroup.\nWhat the group above accepts holds for all its subgroups.",
    "Usted pertenece a un grupo. Lo que acepta un subgrupo se eleva al grupo superior, donde el subgrupo tiene un voto. Si allí se rechaza, sigue rigiendo en el subgrupo.\nLo que acepta el grupo superior rige para todos sus subgrupos.",
    "Você pertence a um grupo. O que um subgrupo aceita é encaminhado ao grupo superior, onde o subgrupo tem um voto. Se for rejeitado lá, continua valendo no subgrupo.\nO que o grupo superior aceita vale para todos os seus subgrupos.",
  ],
  "stages.text": [
    "When the tree has settled, a moderator asks for agreement. Collab then writes it as RDF and as OWL, two formats that other systems read, and the group agrees on each. You need not know either: the page says what each file holds.",
    "Cuando el árbol está listo, quien modera pide la aprobación. Collab lo escribe entonces en RDF y en OWL, dos formatos que leen otros sistemas, y el grupo aprueba cada uno. No necesita conocerlos: la página explica qué contiene cada archivo.",
    "Quando a árvore está pronta, quem modera pede a aprovação. O Collab então a escreve em RDF e em OWL, dois formatos que outros sistemas leem, e o grupo aprova cada um. Você não precisa conhecê-los: a página explica o que cada arquivo contém.",
  ],
  moderating: ["Moderating", "Moderar", "Moderar"],
  "moderating.text": [
    "In Groups you invite people, make subgroups, choose how each decides and switch bots on. Ask for changes to get everyone looking, and for agreement when they have finished. Moderating gives no vote: join a group to have one.",
    "En Grupos puede invitar personas, crear subgrupos, elegir cómo decide cada uno y activar bots. Pida cambios para que todos revisen, y la aprobación cuando terminen. Moderar no da voto: para tenerlo, únase a un grupo.",
    "Em Grupos você convida pessoas, cria subgrupos, escolhe como cada um decide e ativa robôs. Peça alterações para que todos revisem, e a aprovação quando terminarem. Moderar não dá direito a voto: para votar, entre em um grupo.",
  ],
  connection: ["If the connection drops", "Si se corta la conexión", "Se a conexão cair"],
  "connection.text": [
    "A bar says so, and Collab reconnects by itself. Keep the tab open: what you answer meanwhile is sent once it is back.",
    "Un aviso lo indica y Collab se reconecta solo. No cierre la pestaña: lo que responda mientras tanto se enviará cuando vuelva.",
    "Um aviso aparece e o Collab se reconecta sozinho. Mantenha a aba aberta: o que você responder nesse meio-tempo será enviado quando ela voltar.",
  ],
  keyboard: ["The tree by keyboard", "El árbol con el teclado", "A árvore pelo teclado"],
  "key.move": [
    "Go to the previous or the next cluster",
    "Ir a la categoría anterior o siguiente",
    "Ir para a categoria anterior ou seguinte",
  ],
  "key.open": [
    "Open or close a cluster",
    "Desplegar o plegar una categoría",
    "Expandir ou recolher uma categoria",
  ],
  "key.siblings": [
    "Open all the clusters at this level",
    "Desplegar todas las categorías de este nivel",
    "Expandir todas as categorias deste nível",
  ],
  "key.choose": ["Show its records", "Ver sus registros", "Ver seus registros"],
  "key.type": ["Jump to a name", "Saltar a un nombre", "Saltar para um nome"],
  "key.close": [
    "Close a dialog, keeping what you typed",
    "Cerrar un diálogo sin perder lo escrito",
    "Fechar uma janela sem perder o que foi digitado",
  ],
});
