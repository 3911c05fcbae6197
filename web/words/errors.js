// The server's error codes, and the causes that it gives for a refusal or an outcome.

import { translator } from "../core/language.js";

export const t = translator({
  unexpected: ["Something went wrong.", "Algo salió mal.", "Algo deu errado."],
  line: ["line {n}", "línea {n}", "linha {n}"],
  row: ["row {n}", "fila {n}", "linha {n}"],
  sheet: ["sheet {sheet}", "hoja {sheet}", "aba {sheet}"],
  inEnglish: ["In English:", "En inglés:", "Em inglês:"],
  "code.offline": [
    "The server cannot be reached. Check your connection.",
    "No se puede contactar con el servidor. Compruebe su conexión.",
    "Não foi possível contatar o servidor. Verifique sua conexão.",
  ],
  "code.blocked": [
    "The live connection cannot be opened. A proxy or a firewall may be blocking WebSocket: try another network, or tell whoever runs this server.",
    "No se puede abrir la conexión en vivo. Puede que un proxy o un cortafuegos bloquee WebSocket: pruebe con otra red o avise a quien administra este servidor.",
    "Não foi possível abrir a conexão ao vivo. Um proxy ou um firewall pode estar bloqueando o WebSocket: tente outra rede ou avise quem administra este servidor.",
  ],

  "code.bad_json": [
    "The server could not read the request. Reload the page.",
    "El servidor no pudo leer la solicitud. Recargue la página.",
    "O servidor não conseguiu ler o pedido. Recarregue a página.",
  ],
  "code.unknown_type": [
    "The server does not know that action. Reload the page.",
    "El servidor no conoce esa acción. Recargue la página.",
    "O servidor não conhece essa ação. Recarregue a página.",
  ],
  "code.invalid": [
    "Something here is missing or not valid.",
    "Falta algún dato o no es válido.",
    "Algum dado está faltando ou não é válido.",
  ],
  "code.id_reused": [
    "That was mistaken for an earlier action. Try again.",
    "Se confundió con una acción anterior. Inténtelo de nuevo.",
    "Isso foi confundido com uma ação anterior. Tente de novo.",
  ],
  "code.rate_limited": [
    "Too much at once. Wait a little, and try again.",
    "Demasiados intentos seguidos. Espere un poco y vuelva a intentarlo.",
    "Muitas tentativas seguidas. Espere um pouco e tente de novo.",
  ],
  "code.unavailable": [
    "The server cannot do this just now. Try again.",
    "El servidor no puede hacerlo ahora. Inténtelo de nuevo.",
    "O servidor não pode fazer isso agora. Tente de novo.",
  ],
  "code.forbidden": [
    "You are not allowed to do that.",
    "No tiene permiso para hacer eso.",
    "Você não tem permissão para fazer isso.",
  ],
  "code.not_an_elector": [
    "This vote does not ask for your answer.",
    "Esta votación no pide su respuesta.",
    "Esta votação não pede a sua resposta.",
  ],
  "code.unknown_group": ["There is no such group.", "Ese grupo no existe.", "Esse grupo não existe."],
  "code.unknown_user": [
    "No account has that name.",
    "No hay ninguna cuenta con ese nombre.",
    "Não há conta com esse nome.",
  ],
  "code.unknown_call": ["There is no such vote.", "Esa votación no existe.", "Essa votação não existe."],
  "code.unknown_cluster": [
    "There is no such cluster.",
    "Esa categoría no existe.",
    "Essa categoria não existe.",
  ],
  "code.unknown_record": [
    "This group has no such record.",
    "Este grupo no tiene ese registro.",
    "Este grupo não tem esse registro.",
  ],
  "code.unknown_release": ["There is no such release.", "Esa versión no existe.", "Essa versão não existe."],
  "code.not_a_member": [
    "That person is not in this group.",
    "Esa persona no está en este grupo.",
    "Essa pessoa não está neste grupo.",
  ],
  "code.not_a_difference": [
    "The group no longer differs by that change.",
    "El grupo ya no difiere en ese cambio.",
    "O grupo já não difere por essa alteração.",
  ],
  "code.not_in_draft": [
    "That is no longer in your draft.",
    "Eso ya no está en su borrador.",
    "Isso não está mais no seu rascunho.",
  ],
  "code.contained": ["This would change nothing.", "Esto no cambiaría nada.", "Isso não mudaria nada."],
  "code.contradictory": [
    "This change does not fit the tree.",
    "Este cambio no encaja en el árbol.",
    "Esta alteração é incompatível com a árvore.",
  ],
  "code.call_closed": [
    "That vote had already closed.",
    "Esa votación ya se había cerrado.",
    "Essa votação já tinha terminado.",
  ],
  "code.is_a_relay": [
    "This vote belongs to the group above.",
    "Esta votación pertenece al grupo superior.",
    "Esta votação pertence ao grupo superior.",
  ],
  "code.wrong_stage": [
    "The group is at a stage that does not allow this.",
    "El grupo está en una etapa que no lo permite.",
    "O grupo está em uma etapa que não permite isso.",
  ],
  "code.already_open": ["That is already under way.", "Eso ya está en curso.", "Isso já está em andamento."],
  "code.already_member": ["You are already a member.", "Usted ya es miembro.", "Você já é membro."],
  "code.name_taken": [
    "That name is taken. Choose another.",
    "Ese nombre ya está en uso. Elija otro.",
    "Esse nome já está em uso. Escolha outro.",
  ],
  "code.group_in_use": [
    "Only an empty group can be removed.",
    "Solo se puede eliminar un grupo vacío.",
    "Só é possível excluir um grupo vazio.",
  ],
  "code.last_moderator": [
    "Appoint another moderator first.",
    "Primero designe a otra persona para moderar.",
    "Primeiro nomeie outra pessoa para moderar.",
  ],
  "code.deadline_passed": [
    "The deadline has already passed.",
    "La fecha límite ya pasó.",
    "O prazo já passou.",
  ],
  "code.draft_full": [
    "Your draft is full. Propose it first.",
    "Su borrador está lleno. Propóngalo primero.",
    "Seu rascunho está cheio. Proponha-o primeiro.",
  ],
  "code.review_closed": ["The review is closed.", "La revisión está cerrada.", "A revisão está encerrada."],
  "code.stale": [
    "Things have moved on since. Reload the page.",
    "La situación ha cambiado. Recargue la página.",
    "A situação mudou. Recarregue a página.",
  ],

  "code.not_signed_in": ["Please sign in again.", "Vuelva a iniciar sesión.", "Entre novamente."],
  "code.wrong_password": [
    "The name or the password is wrong.",
    "El nombre o la contraseña no son correctos.",
    "O nome ou a senha não estão corretos.",
  ],
  "code.bad_origin": [
    "The server does not recognise this address. Its operator needs to set COLLAB_URL.",
    "El servidor no reconoce esta dirección. Quien lo administra debe configurar COLLAB_URL.",
    "O servidor não reconhece este endereço. Quem o administra precisa configurar COLLAB_URL.",
  ],
  "code.bad_csrf": [
    "Your session changed in another tab. Try again.",
    "Su sesión cambió en otra pestaña. Inténtelo de nuevo.",
    "Sua sessão mudou em outra aba. Tente de novo.",
  ],
  "code.bad_link": [
    "This link has expired or has been used. Ask for a new one.",
    "Este enlace caducó o ya se usó. Pida uno nuevo.",
    "Este link expirou ou já foi usado. Peça um novo.",
  ],
  "code.last_admin": [
    "Only another admin can take your rights away.",
    "Solo otro administrador puede quitarle sus permisos.",
    "Só outro administrador pode retirar suas permissões.",
  ],
  "code.not_found": ["That no longer exists.", "Eso ya no existe.", "Isso não existe mais."],
  "code.unknown_review": [
    "You are not in that review.",
    "Usted no participa en esa revisión.",
    "Você não participa dessa revisão.",
  ],
  "code.unknown_revision": [
    "The tree has not had that many changes.",
    "El árbol no ha tenido tantos cambios.",
    "A árvore não teve tantas alterações.",
  ],
  "code.unknown_file": [
    "That file has not been made yet.",
    "Ese archivo aún no se ha generado.",
    "Esse arquivo ainda não foi gerado.",
  ],
  "code.bad_file": [
    "The file could not be read.",
    "No se pudo leer el archivo.",
    "Não foi possível ler o arquivo.",
  ],
  "code.bad_address": [
    "No records could be fetched from that address.",
    "No se pudieron obtener registros de esa dirección.",
    "Não foi possível obter registros desse endereço.",
  ],
  "code.bad_query": [
    "The query could not be run.",
    "No se pudo ejecutar la consulta.",
    "Não foi possível executar a consulta.",
  ],
  "code.too_large": [
    "That is larger than this server takes.",
    "Supera el tamaño que admite este servidor.",
    "É maior do que este servidor aceita.",
  ],
  "code.timed_out": [
    "That took too long, and was stopped.",
    "Tardó demasiado y se detuvo.",
    "Demorou demais e foi interrompido.",
  ],

  "cause.contained": ["This would change nothing.", "Esto no cambiaría nada.", "Isso não mudaria nada."],
  "cause.unknown_cluster": [
    "It names a cluster that this tree does not have.",
    "Menciona una categoría que este árbol no tiene.",
    "Cita uma categoria que esta árvore não tem.",
  ],
  "cause.retired_cluster": [
    "One of its clusters has been fused or merged into another.",
    "Una de sus categorías ya se fusionó o se unió con otra.",
    "Uma das categorias já foi fundida ou juntada a outra.",
  ],
  "cause.cluster_exists": [
    "That cluster has already been created.",
    "Esa categoría ya se creó.",
    "Essa categoria já foi criada.",
  ],
  "cause.top_cluster": [
    "That cannot be done with the top of the tree.",
    "Eso no puede hacerse con la raíz del árbol.",
    "Isso não pode ser feito com a raiz da árvore.",
  ],
  "cause.not_the_parent": [
    "The cluster now has another parent.",
    "La categoría ahora depende de otra.",
    "A categoria agora está dentro de outra.",
  ],
  "cause.not_siblings": [
    "The two clusters are no longer side by side.",
    "Las dos categorías ya no son vecinas.",
    "As duas categorias não são mais vizinhas.",
  ],
  "cause.into_itself": [
    "A cluster cannot go beneath itself.",
    "Una categoría no puede quedar bajo sí misma.",
    "Uma categoria não pode ficar dentro de si mesma.",
  ],
  "cause.too_deep": [
    "The tree would have too many levels.",
    "El árbol tendría demasiados niveles.",
    "A árvore teria níveis demais.",
  ],
  "cause.too_large": [
    "The review would have too many records or clusters.",
    "La revisión tendría demasiados registros o categorías.",
    "A revisão teria registros ou categorias demais.",
  ],
  "cause.changed_since": [
    "What it would replace has changed since.",
    "Lo que iba a reemplazar ya cambió.",
    "O que seria substituído já mudou.",
  ],
  "cause.unknown_record": [
    "It names a record that this group does not have.",
    "Menciona un registro que este grupo no tiene.",
    "Cita um registro que este grupo não tem.",
  ],
  "cause.bad_value": [
    "A date (2024-03-31), a language (pt-BR) or an address (https://…) is not well formed.",
    "Hay una fecha (2024-03-31), un idioma (es-EC) o una dirección (https://…) con formato incorrecto.",
    "Há uma data (2024-03-31), um idioma (pt-BR) ou um endereço (https://…) com formato incorreto.",
  ],
  "cause.unknown_lot": [
    "Those records are no longer on the server. Import them again.",
    "Esos registros ya no están en el servidor. Impórtelos de nuevo.",
    "Esses registros não estão mais no servidor. Importe-os de novo.",
  ],
  "cause.records_changed": [
    "Other records have arrived since this was prepared.",
    "Han llegado otros registros desde que se preparó.",
    "Outros registros chegaram desde que isso foi preparado.",
  ],
  "cause.not_revertible": [
    "That vote made no change that could be reverted.",
    "Esa votación no hizo ningún cambio que revertir.",
    "Essa votação não fez nenhuma alteração para reverter.",
  ],

  "cause.deadline": ["Its deadline came.", "Llegó su fecha límite.", "O prazo terminou."],
  "cause.ended_above": [
    "The group above decided first.",
    "El grupo superior decidió antes.",
    "O grupo superior decidiu antes.",
  ],
  "cause.knowledge_changed": [
    "The tree has changed since this was asked.",
    "El árbol cambió desde que se pidió.",
    "A árvore mudou desde o pedido.",
  ],
  "cause.reopened": [
    "The group went back to reviewing the tree.",
    "El grupo volvió a revisar el árbol.",
    "O grupo voltou a revisar a árvore.",
  ],
  "cause.agreed": [
    "The group agreed on the tree without it.",
    "El grupo aprobó el árbol sin ella.",
    "O grupo aprovou a árvore sem ela.",
  ],
  "cause.already_member": [
    "The person had joined by then.",
    "La persona ya se había unido.",
    "A pessoa já tinha entrado.",
  ],
  "cause.group_removed": ["Its group was removed.", "Se eliminó su grupo.", "O grupo foi excluído."],
  "cause.review_closed": ["The review was closed.", "Se cerró la revisión.", "A revisão foi encerrada."],
  "cause.reverted": ["The subgroup reverted it.", "El subgrupo la revirtió.", "O subgrupo a reverteu."],
  "cause.local": [
    "It was proposed only for this group.",
    "Se propuso solo para este grupo.",
    "Foi proposta só para este grupo.",
  ],
  "cause.wrong_stage": [
    "The group above takes no more changes.",
    "El grupo superior ya no admite cambios.",
    "O grupo superior não aceita mais alterações.",
  ],
  "cause.rejected": [
    "The group above rejected it.",
    "El grupo superior la rechazó.",
    "O grupo superior a rejeitou.",
  ],
  "cause.withdrawn": [
    "It was withdrawn from the group above.",
    "Se retiró del grupo superior.",
    "Foi retirada do grupo superior.",
  ],
  "cause.superseded": [
    "Another decision superseded it in the group above.",
    "Otra decisión la dejó sin efecto en el grupo superior.",
    "Outra decisão a deixou sem efeito no grupo superior.",
  ],
  "cause.expired": [
    "It expired in the group above.",
    "Caducó en el grupo superior.",
    "Expirou no grupo superior.",
  ],
});
