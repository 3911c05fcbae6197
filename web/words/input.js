// Why a file or an address was refused, by the `cause` that the server gives, and what to do about it.

import { translator } from "../core/language.js";

export const t = translator({
  empty: ["It is empty.", "Está vacío.", "Está vazio."],
  no_records: [
    "It has no records, or only deleted ones.",
    "No tiene registros, o solo tiene registros eliminados.",
    "Não tem registros, ou só tem registros excluídos.",
  ],
  not_records: [
    "It does not hold records. Use CSV, Excel (.xlsx), XML metadata or JSON Lines.",
    "No contiene registros. Use CSV, Excel (.xlsx), metadatos en XML o JSON Lines.",
    "Não contém registros. Use CSV, Excel (.xlsx), metadados em XML ou JSON Lines.",
  ],
  web_page: [
    "It is a web page, and not the data. Download the file itself.",
    "Es una página web, no los datos. Descargue el archivo en sí.",
    "É uma página da web, e não os dados. Baixe o próprio arquivo.",
  ],
  compressed: [
    "It is compressed. Unpack it, and choose the files inside.",
    "Está comprimido. Descomprímalo y elija los archivos que contiene.",
    "Está compactado. Descompacte-o e escolha os arquivos que ele contém.",
  ],
  bad_encoding: [
    "Its characters cannot be read. Save it as UTF-8 (in Excel, “CSV UTF-8”).",
    "No se pueden leer sus caracteres. Guárdelo como UTF-8 (en Excel, «CSV UTF-8»).",
    "Não é possível ler os caracteres. Salve-o como UTF-8 (no Excel, “CSV UTF-8”).",
  ],
  too_large: [
    "It is over the limit of {megabytes} MB.",
    "Supera el límite de {megabytes} MB.",
    "Ultrapassa o limite de {megabytes} MB.",
  ],
  too_many_records: [
    "It passes the limit of {limit} records.",
    "Supera el límite de {limit} registros.",
    "Ultrapassa o limite de {limit} registros.",
  ],
  text_too_long: [
    "One of its cells or texts is too long.",
    "Una de sus celdas o uno de sus textos es demasiado largo.",
    "Uma das células ou um dos textos é longo demais.",
  ],
  not_xml: ["It is not XML.", "No es XML.", "Não é XML."],
  broken_xml: [
    "Its XML is malformed, and could not be repaired.",
    "El XML está mal formado y no se pudo reparar.",
    "O XML está malformado e não pôde ser reparado.",
  ],
  cut_short: [
    "It stops before its end. Download or export it again.",
    "Está incompleto. Vuelva a descargarlo o exportarlo.",
    "Está incompleto. Baixe-o ou exporte-o de novo.",
  ],
  unknown_format: [
    "Collab does not read its format ({format}). Export the records as Dublin Core, MODS, DataCite or LOM.",
    "Collab no lee este formato ({format}). Exporte los registros en Dublin Core, MODS, DataCite o LOM.",
    "O Collab não lê este formato ({format}). Exporte os registros em Dublin Core, MODS, DataCite ou LOM.",
  ],
  other_spreadsheet: [
    "This kind of spreadsheet cannot be read. Save it as .xlsx or CSV, without a password.",
    "No se puede leer este tipo de hoja de cálculo. Guárdela como .xlsx o CSV, sin contraseña.",
    "Não é possível ler este tipo de planilha. Salve-a como .xlsx ou CSV, sem senha.",
  ],
  damaged_workbook: [
    "The workbook is damaged or incomplete. Save it again.",
    "El libro está dañado o incompleto. Vuelva a guardarlo.",
    "A planilha está danificada ou incompleta. Salve-a de novo.",
  ],
  no_title_column: [
    "No column is headed “title” or “dc.title”. The headings are: {columns}.",
    "Ninguna columna se llama «título» ni «dc.title». Los encabezados son: {columns}.",
    "Nenhuma coluna se chama “título” nem “dc.title”. Os cabeçalhos são: {columns}.",
  ],
  unclosed_quote: [
    "A quotation mark is not closed. Inside a cell, each must be written twice.",
    "Hay unas comillas sin cerrar. Dentro de una celda deben escribirse dos veces.",
    "Há aspas sem fechar. Dentro de uma célula, elas devem ser escritas duas vezes.",
  ],
  extra_cells: [
    "A row has more cells than there are headings. Put quotation marks around text that holds the separator.",
    "Una fila tiene más celdas que encabezados. Ponga entre comillas el texto que contenga el separador.",
    "Uma linha tem mais células do que cabeçalhos. Ponha entre aspas o texto que contiver o separador.",
  ],
  broken_json: [
    "It is not JSON Lines, with one whole record on each line.",
    "No es JSON Lines, con un registro completo en cada línea.",
    "Não é JSON Lines, com um registro completo em cada linha.",
  ],
  bad_field: [
    "The field “{field}” has a value that it cannot hold.",
    "El campo «{field}» tiene un valor no válido.",
    "O campo “{field}” tem um valor inválido.",
  ],
  not_dspace_export: [
    "It is not DSpace's metadata export, whose columns are “id” and then fields such as “dc.title”.",
    "No es una exportación de metadatos de DSpace, cuyas columnas son «id» y luego campos como «dc.title».",
    "Não é uma exportação de metadados do DSpace, cujas colunas são “id” e depois campos como “dc.title”.",
  ],
  unsafe_field: [
    "DSpace would cut short the values in {field}. Choose another field for the subjects.",
    "DSpace truncaría los valores de {field}. Elija otro campo para los temas.",
    "O DSpace truncaria os valores de {field}. Escolha outro campo para os assuntos.",
  ],

  not_an_address: ["It is not a web address.", "No es una dirección web.", "Não é um endereço da web."],
  private_address: [
    "It is on a private network, which only this server's operator can allow.",
    "Está en una red privada, y solo quien administra este servidor puede permitirla.",
    "Está em uma rede privada, e só quem administra este servidor pode permiti-la.",
  ],
  unreachable: [
    "It cannot be reached. Check its spelling.",
    "No se puede establecer la conexión. Compruebe que esté bien escrita.",
    "Não foi possível conectar. Confira se está escrito corretamente.",
  ],
  bad_certificate: [
    "Its security certificate is not valid. The repository's staff must fix it.",
    "Su certificado de seguridad no es válido. Debe corregirlo el personal del repositorio.",
    "O certificado de segurança não é válido. A equipe do repositório precisa corrigi-lo.",
  ],
  no_answer: [
    "It stopped answering. Trying again goes on from where it stopped.",
    "Dejó de responder. Al reintentar se continúa desde donde se detuvo.",
    "Parou de responder. Uma nova tentativa continua de onde parou.",
  ],
  busy: [
    "The repository is busy or failing. Try again later.",
    "El repositorio está saturado o tiene fallos. Inténtelo más tarde.",
    "O repositório está sobrecarregado ou com falhas. Tente mais tarde.",
  ],
  access_refused: [
    "The repository refuses access. Ask its staff to allow harvesting.",
    "El repositorio deniega el acceso. Pida a su personal que permita la cosecha.",
    "O repositório nega o acesso. Peça à equipe dele que permita a coleta.",
  ],
  not_oai: [
    "No OAI-PMH service was found there. Ask the repository for its address: in DSpace it usually ends in /oai/request.",
    "No se encontró un servicio OAI-PMH. Pida su dirección al repositorio: en DSpace suele terminar en /oai/request.",
    "Nenhum serviço OAI-PMH foi encontrado. Peça o endereço ao repositório: no DSpace, costuma terminar em /oai/request.",
  ],
});
