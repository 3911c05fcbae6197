// What reading records repairs or leaves out, by the names in the server's report.

import { translator } from "../core/language.js";

export const t = translator({
  deleted: ["Deleted records, left out", "Registros eliminados, omitidos", "Registros excluídos, ignorados"],
  already_held: [
    "Records that the review already has",
    "Registros que la revisión ya tiene",
    "Registros que a revisão já tem",
  ],
  "wrong-encoding": [
    "Files or pages in an unexpected encoding",
    "Archivos o páginas con otra codificación",
    "Arquivos ou páginas com outra codificação",
  ],
  "control-character": [
    "Control characters removed",
    "Caracteres de control eliminados",
    "Caracteres de controle removidos",
  ],
  "illegal-reference": [
    "Invalid characters removed",
    "Caracteres no válidos eliminados",
    "Caracteres inválidos removidos",
  ],
  "bare-ampersand": ["Stray & signs repaired", "Signos & sueltos reparados", "Sinais & soltos reparados"],
  "bare-less-than": ["Stray < signs repaired", "Signos < sueltos reparados", "Sinais < soltos reparados"],
  "html-entity": [
    "HTML entities turned into characters",
    "Entidades HTML convertidas en caracteres",
    "Entidades HTML convertidas em caracteres",
  ],
  "undeclared-prefix": [
    "Undeclared XML prefixes repaired",
    "Prefijos XML sin declarar reparados",
    "Prefixos XML não declarados reparados",
  ],
  "inner-declaration": [
    "Misplaced XML declarations removed",
    "Declaraciones XML fuera de lugar eliminadas",
    "Declarações XML fora do lugar removidas",
  ],
  "unbalanced-tag": [
    "Unclosed tags repaired",
    "Etiquetas sin cerrar reparadas",
    "Marcações sem fechamento reparadas",
  ],
  "text-outside-root": [
    "Text outside the document removed",
    "Texto fuera del documento eliminado",
    "Texto fora do documento removido",
  ],
  mojibake: ["Garbled accents restored", "Acentos dañados restaurados", "Acentos corrompidos restaurados"],
  "escaped-entity": [
    "Doubly escaped characters restored",
    "Caracteres con doble escape restaurados",
    "Caracteres com escape duplo restaurados",
  ],
  html: ["HTML reduced to plain text", "HTML reducido a texto simple", "HTML reduzido a texto simples"],
  "unknown-language": [
    "Unknown languages left out",
    "Idiomas desconocidos omitidos",
    "Idiomas desconhecidos ignorados",
  ],
  "unreadable-date": ["Unreadable dates left out", "Fechas ilegibles omitidas", "Datas ilegíveis ignoradas"],
  "ambiguous-date": [
    "Ambiguous dates reduced to their year",
    "Fechas ambiguas reducidas al año",
    "Datas ambíguas reduzidas ao ano",
  ],
  "unknown-value": [
    "Values outside their vocabulary left out",
    "Valores ajenos a su vocabulario omitidos",
    "Valores fora do vocabulário ignorados",
  ],
  "surplus-value": [
    "Extra values in a single-value field left out",
    "Valores sobrantes en un campo único omitidos",
    "Valores a mais em um campo único ignorados",
  ],
  "unread-field": [
    "Values in fields that Collab does not read",
    "Valores en campos que Collab no lee",
    "Valores em campos que o Collab não lê",
  ],
  "no-title": [
    "Records without a title, kept",
    "Registros sin título, conservados",
    "Registros sem título, mantidos",
  ],
  "no-identifier": [
    "Records given an identifier",
    "Registros a los que se dio un identificador",
    "Registros que receberam um identificador",
  ],
  "no-metadata": [
    "Records without metadata, left out",
    "Registros sin metadatos, omitidos",
    "Registros sem metadados, ignorados",
  ],
  "unknown-format": [
    "Records in an unknown format, left out",
    "Registros en formato desconocido, omitidos",
    "Registros em formato desconhecido, ignorados",
  ],
  "not-a-record": [
    "Rows that are not records, left out",
    "Filas que no son registros, omitidas",
    "Linhas que não são registros, ignoradas",
  ],
  repeated: [
    "Repeated records, keeping the latest",
    "Registros repetidos; se conserva el último",
    "Registros repetidos; fica o mais recente",
  ],
  "shared-identifier": [
    "Different records with one identifier, kept apart",
    "Registros distintos con igual identificador, separados",
    "Registros diferentes com o mesmo identificador, separados",
  ],
});
