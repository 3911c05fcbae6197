// Groups, their members, invitations and bots.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  "groups.text": [
    "Each subgroup decides by itself, then answers as one in the group above.",
    "Cada subgrupo decide por su cuenta y luego responde con una sola voz en el grupo superior.",
    "Cada subgrupo decide internamente e depois responde com uma só voz no grupo superior.",
  ],
  onlineCount: ["{n} online", "{n} en línea", "{n} on-line"],
  differenceCount: [
    "{n} {n:change|changes} of its own",
    "{n} {n:cambio propio|cambios propios}",
    "{n} {n:alteração própria|alterações próprias}",
  ],
  waitingHere: ["Waiting here:", "Pendientes aquí:", "Pendentes aqui:"],
  newGroup: ["New subgroup", "Nuevo subgrupo", "Novo subgrupo"],
  "newGroup.text": [
    "It will be part of “{parent}”, and start from the same tree.",
    "Formará parte de «{parent}» y empezará con el mismo árbol.",
    "Fará parte de “{parent}” e começará com a mesma árvore.",
  ],
  removeGroup: ["Remove this group", "Eliminar este grupo", "Excluir este grupo"],
  "removeGroup.text": [
    "Any change that holds only in {group} is lost.",
    "Se perderán los cambios que solo rigen en {group}.",
    "As alterações que valem só em {group} serão perdidas.",
  ],
  rule: ["How it decides", "Cómo decide", "Como decide"],
  "rule.text": [
    "Votes that are already open keep their rule.",
    "Las votaciones ya abiertas conservan su regla.",
    "As votações já abertas mantêm a regra atual.",
  ],
  changeRule: ["Change", "Cambiar", "Alterar"],
  requests: ["Requests", "Solicitudes", "Pedidos"],
  noRequests: ["No request is open.", "No hay solicitudes abiertas.", "Não há pedidos abertos."],
  differences: [
    "How it differs from “{parent}”",
    "En qué difiere de «{parent}»",
    "Em que difere de “{parent}”",
  ],
  noDifferences: [
    "The two have the same tree.",
    "Ambos tienen el mismo árbol.",
    "Os dois têm a mesma árvore.",
  ],
  forward: ["Forward", "Elevar", "Encaminhar"],

  members: ["Members", "Miembros", "Membros"],
  noMembers: ["No members yet", "Aún no hay miembros", "Ainda não há membros"],
  "noMembers.text": [
    "Make an invitation link and send it to your reviewers.",
    "Cree un enlace de invitación y envíelo a quienes revisarán.",
    "Crie um link de convite e envie a quem vai revisar.",
  ],
  joinMyself: ["Join this group", "Unirme a este grupo", "Entrar neste grupo"],
  enrol: ["Add by name", "Añadir por nombre", "Adicionar pelo nome"],
  "enrol.text": [
    "Someone who already has an account joins “{group}” at once.",
    "Alguien que ya tiene cuenta entra en «{group}» de inmediato.",
    "Quem já tem conta entra em “{group}” imediatamente.",
  ],
  accountName: ["Account name", "Nombre de la cuenta", "Nome da conta"],
  leave: ["Leave the group", "Dejar el grupo", "Sair do grupo"],
  "leave.text": [
    "You will stop being a member. Open votes are counted without you.",
    "Dejará de ser miembro. Las votaciones abiertas se contarán sin usted.",
    "Você deixará de ser membro. As votações abertas serão contadas sem você.",
  ],
  "remove.text": [
    "{name} will stop being a member. Open votes are counted without them.",
    "{name} dejará de ser miembro. Las votaciones abiertas se contarán sin su voto.",
    "{name} deixará de ser membro. As votações abertas serão contadas sem esse voto.",
  ],
  moderators: ["Moderators", "Moderación", "Moderação"],
  moderatedFromAbove: [
    "The moderators of the groups above run this one.",
    "Lo moderan quienes moderan los grupos superiores.",
    "É moderado por quem modera os grupos superiores.",
  ],
  appoint: ["Appoint", "Designar", "Nomear"],
  "appoint.text": [
    "A moderator runs this group and those beneath it. Moderating gives no vote.",
    "Quien modera dirige este grupo y sus subgrupos. Moderar no da voto.",
    "Quem modera conduz este grupo e seus subgrupos. Moderar não dá direito a voto.",
  ],
  dismiss: ["Dismiss", "Quitar la moderación", "Retirar a moderação"],
  "dismiss.text": [
    "{name} will no longer moderate this group.",
    "{name} dejará de moderar este grupo.",
    "{name} deixará de moderar este grupo.",
  ],

  invite: ["Invite", "Invitar", "Convidar"],
  "invite.text": [
    "Whoever opens the link joins “{group}”, and can make an account there and then.",
    "Quien abra el enlace entrará en «{group}» y podrá crear su cuenta en ese momento.",
    "Quem abrir o link entra em “{group}” e pode criar a conta na hora.",
  ],
  uses: ["For how many people", "Para cuántas personas", "Para quantas pessoas"],
  days: ["For how many days", "Por cuántos días", "Por quantos dias"],
  makeLink: ["Make the link", "Crear el enlace", "Criar o link"],
  invitationLink: ["Invitation link", "Enlace de invitación", "Link de convite"],
  "invitationLink.text": [
    "Copy it and send it yourself. It will not be shown again.",
    "Cópielo y envíelo a quienes van a participar. No se volverá a mostrar.",
    "Copie-o e envie-o a quem vai participar. Ele não será mostrado de novo.",
  ],
  invitations: ["Open invitations", "Invitaciones vigentes", "Convites válidos"],
  usesLeft: [
    "For {n} more {n:person|people}",
    "Para {n} {n:persona|personas} más",
    "Para mais {n} {n:pessoa|pessoas}",
  ],
  expires: ["expires {when}", "caduca {when}", "expira {when}"],

  bots: ["Bots", "Bots", "Robôs"],
  "bots.text": [
    "Bots take part under the same rules as people, and always give their reasons.",
    "Los bots participan con las mismas reglas que las personas y siempre dan sus motivos.",
    "Os robôs participam com as mesmas regras das pessoas e sempre dão seus motivos.",
  ],
  "bot.fusion": ["Fusion bot", "Bot de fusiones", "Robô de fusões"],
  "bot.fusion.text": [
    "Proposes joining clusters that are alike or thin, and weighs other people's fusions.",
    "Propone unir categorías parecidas o pequeñas y evalúa las fusiones de los demás.",
    "Propõe juntar categorias parecidas ou pequenas e avalia as fusões dos outros.",
  ],
  "bot.structure": ["Structure bot", "Bot de estructura", "Robô de estrutura"],
  "bot.structure.text": [
    "Objects to repeated names, empty clusters and clusters that are far too large.",
    "Se opone a nombres repetidos y a categorías vacías o demasiado grandes.",
    "Opõe-se a nomes repetidos e a categorias vazias ou grandes demais.",
  ],
  "bot.metadata": ["Metadata bot", "Bot de metadatos", "Robô de metadados"],
  "bot.metadata.text": [
    "Checks the records, points out likely duplicates and proposes the fixes that are certain.",
    "Revisa los registros, señala posibles duplicados y propone las correcciones seguras.",
    "Verifica os registros, aponta prováveis duplicatas e propõe as correções seguras.",
  ],
  "bot.translation": ["Translation bot", "Bot de traducción", "Robô de tradução"],
  "bot.translation.text": [
    "Checks that the translations into XML, RDF and OWL are valid and hold exactly what was agreed.",
    "Comprueba que las traducciones a XML, RDF y OWL sean válidas y contengan exactamente lo aprobado.",
    "Confere se as traduções para XML, RDF e OWL são válidas e contêm exatamente o que foi aprovado.",
  ],
  "bot.authority": ["Authority bot", "Bot de autoridades", "Robô de autoridades"],
  "bot.authority.text": [
    "Proposes one spelling for each person, and links from clusters to vocabularies.",
    "Propone una forma autorizada para cada nombre y enlaza las categorías con vocabularios.",
    "Propõe uma forma autorizada para cada nome e vincula as categorias a vocabulários.",
  ],
  newBot: ["Add your own bot", "Añadir un bot propio", "Adicionar um robô próprio"],
  "newBot.text": [
    "This makes an account and a token for a program that you run yourself.",
    "Crea una cuenta y un token para un programa que usted ejecuta.",
    "Cria uma conta e um token para um programa que você executa.",
  ],
  "newToken.text": [
    "The bot's present token will stop working.",
    "El token actual del bot dejará de funcionar.",
    "O token atual do robô deixará de funcionar.",
  ],
  tokenOf: ["Token of {name}", "Token de {name}", "Token de {name}"],
});
