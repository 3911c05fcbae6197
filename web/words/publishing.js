// Using a release: its addresses, queries, the batch for DSpace, and depositing a record.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  addresses: [
    "For readers and other systems",
    "Para lectores y otros sistemas",
    "Para leitores e outros sistemas",
  ],
  "addresses.public": [
    "At these addresses anyone gets release {n}, and members get the latest.",
    "En estas direcciones cualquiera obtiene la versión {n}, y los miembros, la última.",
    "Nestes endereços qualquer pessoa obtém a versão {n}, e os membros, a mais recente.",
  ],
  "addresses.private": [
    "These addresses answer only members, until a release is published.",
    "Estas direcciones solo responden a los miembros hasta que se publique una versión.",
    "Estes endereços só atendem aos membros até que uma versão seja publicada.",
  ],
  "address.pages": ["A website to browse", "Un sitio web para explorar", "Um site para navegar"],
  "address.oai": ["OAI-PMH, for harvesters", "OAI-PMH, para cosechadores", "OAI-PMH, para coletores"],
  "address.sparql": ["SPARQL, for queries", "SPARQL, para consultas", "SPARQL, para consultas"],
  open: ["Open", "Abrir", "Abrir"],
  working: ["Working…", "Procesando…", "Processando…"],

  batch: ["Take it back to DSpace", "Llevar a DSpace", "Levar para o DSpace"],
  "batch.text": [
    "In DSpace, export your collection's metadata. From that file Collab makes another, with the agreed subjects and corrections, for DSpace's metadata import.",
    "En DSpace, exporte los metadatos de su colección. A partir de ese archivo, Collab crea otro con los temas y las correcciones aprobados, para importarlo en DSpace.",
    "No DSpace, exporte os metadados da sua coleção. A partir desse arquivo, o Collab cria outro com os assuntos e as correções aprovados, para importar no DSpace.",
  ],
  "batch.export": [
    "The CSV that DSpace exported",
    "El CSV que exportó DSpace",
    "O CSV que o DSpace exportou",
  ],
  "batch.field": [
    "Field for the agreed subjects",
    "Campo para los temas aprobados",
    "Campo para os assuntos aprovados",
  ],
  "batch.make": ["Make the file", "Crear el archivo", "Criar o arquivo"],
  "batch.done": [
    "dspace-batch.csv has been downloaded. It updates {n} {n:item|items}.",
    "Se descargó dspace-batch.csv. Actualiza {n} {n:ítem|ítems}.",
    "O arquivo dspace-batch.csv foi baixado. Ele atualiza {n} {n:item|itens}.",
  ],
  "batch.unmatched": [
    "{n} {n:record was|records were} not in the export, and {n:is|are} left out.",
    "{n} {n:registro no estaba|registros no estaban} en la exportación y se {n:omite|omiten}.",
    "{n} {n:registro não estava|registros não estavam} na exportação e {n:ficou|ficaram} de fora.",
  ],
  "batch.notCarried": [
    "Corrections to these fields must be made in DSpace itself: {fields}.",
    "Las correcciones de estos campos deben hacerse en el propio DSpace: {fields}.",
    "As correções destes campos precisam ser feitas no próprio DSpace: {fields}.",
  ],

  "query.text": [
    "Ask release {n} a question: choose a ready-made one, or write your own.",
    "Consulte la versión {n}: elija una pregunta de ejemplo o escriba la suya.",
    "Consulte a versão {n}: escolha uma pergunta de exemplo ou escreva a sua.",
  ],
  noRelease: [
    "There is no release to ask yet",
    "Aún no hay una versión final que consultar",
    "Ainda não há uma versão final para consultar",
  ],
  "noRelease.text": [
    "Queries read what the main group has agreed on.",
    "Las consultas leen lo que el grupo principal ha aprobado.",
    "As consultas leem o que o grupo principal aprovou.",
  ],
  examples: ["Ready-made questions", "Preguntas de ejemplo", "Perguntas de exemplo"],
  sparql: ["Query in SPARQL", "Consulta en SPARQL", "Consulta em SPARQL"],
  "sparql.hint": [
    "A query changes nothing. Ctrl+Enter runs it.",
    "Una consulta no modifica nada. Ctrl+Enter la ejecuta.",
    "Uma consulta não altera nada. Ctrl+Enter a executa.",
  ],
  run: ["Run", "Ejecutar", "Executar"],
  running: [
    "Running… The first query on a large release can take minutes.",
    "Ejecutando… La primera consulta a una versión grande puede tardar minutos.",
    "Executando… A primeira consulta a uma versão grande pode levar minutos.",
  ],
  results: ["Results", "Resultados", "Resultados"],
  rows: ["{n} {n:result|results}", "{n} {n:resultado|resultados}", "{n} {n:resultado|resultados}"],
  noRows: ["No results", "Sin resultados", "Nenhum resultado"],
  "noRows.text": [
    "The records may not say what this question asks.",
    "Puede que los registros no tengan ese dato.",
    "Talvez os registros não tenham essa informação.",
  ],
  yes: ["Yes.", "Sí.", "Sim."],
  no: ["No.", "No.", "Não."],
  cutShort: [
    "There are more results than are shown here.",
    "Hay más resultados de los que se muestran aquí.",
    "Há mais resultados do que os mostrados aqui.",
  ],
  csvHasAll: ["The CSV has the rest.", "El CSV incluye los demás.", "O CSV inclui os demais."],
  downloadCsv: ["Download as CSV", "Descargar en CSV", "Baixar em CSV"],

  deposit: ["Deposit a record", "Depositar un registro", "Depositar um registro"],
  "deposit.text": [
    "Send it, with its accepted corrections, to repositories that take SWORD v2. Passwords are not stored.",
    "Envíelo, con sus correcciones aceptadas, a repositorios que admitan SWORD v2. Las contraseñas no se guardan.",
    "Envie-o, com as correções aceitas, a repositórios compatíveis com SWORD v2. As senhas não são guardadas.",
  ],
  "deposit.forModerators": [
    "Only a moderator can deposit a record.",
    "Solo quien modera puede depositar un registro.",
    "Só quem modera pode depositar um registro.",
  ],
  "deposit.files": [
    "The work's files (optional)",
    "Archivos de la obra (opcional)",
    "Arquivos da obra (opcional)",
  ],
  "deposit.send": ["Deposit", "Depositar", "Depositar"],
  depositing: ["Depositing…", "Depositando…", "Depositando…"],
  repository: ["Repository {n}", "Repositorio {n}", "Repositório {n}"],
  addRepository: ["Another repository", "Otro repositorio", "Outro repositório"],
  swordAddress: ["SWORD address", "Dirección SWORD", "Endereço SWORD"],
  "swordAddress.hint": [
    "In DSpace it usually ends in /swordv2/servicedocument.",
    "En DSpace suele terminar en /swordv2/servicedocument.",
    "No DSpace, costuma terminar em /swordv2/servicedocument.",
  ],
  collection: ["Collection", "Colección", "Coleção"],
  "collection.hint": [
    "Left empty, the only one is used, or you are told which there are.",
    "Si la deja vacía, se usa la única que haya o se le indica cuáles hay.",
    "Se ficar vazia, usa-se a única que houver ou você verá quais existem.",
  ],
  user: ["User", "Usuario", "Usuário"],
  password: ["Password", "Contraseña", "Senha"],
  onBehalfOf: ["On behalf of", "En nombre de", "Em nome de"],
  format: ["Metadata format", "Formato de metadatos", "Formato de metadados"],
  "format.auto": ["The collection's choice", "El que pida la colección", "O que a coleção pedir"],
  "sent.deposited": ["Deposited", "Depositado", "Depositado"],
  "sent.already deposited": ["Already there", "Ya estaba depositado", "Já estava depositado"],
  "sent.failed": ["Failed", "Falló", "Falhou"],
  "sent.uncertain": ["May have arrived", "Pudo haber llegado", "Talvez tenha chegado"],
  safeToRetry: [
    "You can send the form again: what has arrived is not sent twice.",
    "Puede volver a enviar el formulario: lo que ya llegó no se repite.",
    "Você pode enviar o formulário de novo: o que já chegou não é repetido.",
  ],
  sendAnyway: ["Send it anyway", "Enviarlo de todos modos", "Enviar mesmo assim"],
  "sendAnyway.text": [
    "Look in the repository first. If the item did arrive, this makes a second one.",
    "Compruébelo antes en el repositorio. Si el ítem ya llegó, esto creará un duplicado.",
    "Confira antes no repositório. Se o item chegou, isto criará uma duplicata.",
  ],
});
