"""The card that shows an entry while someone chooses among matches."""

from dataclasses import dataclass
from html import escape

from collab.authority.entries import same_language
from collab.authority.sources import Sources

PAGE_HEADERS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
"""Other sites show the card in a frame, so the server must not forbid that for it."""

_STYLE = "body{font:14px/1.4 system-ui,sans-serif;margin:8px}h1{font-size:16px}h1,p{margin:0 0 4px}"
_MOST_FORMS = 12


@dataclass(frozen=True)
class Preview:
    identifier: str
    label: str
    language: str
    source: str
    """The title of its vocabulary or source."""
    note: str
    alternative: list[str]
    broader: list[str]


def preview(sources: Sources, identifier: str, language: str = "") -> Preview | None:
    found = sources.entry(identifier)
    if found is None:
        return None
    source, entry = found
    label, language = entry.label(language)
    forms = [text for text, tag in entry.alternative if not tag or same_language(tag, language)]
    translations = [text for text, _ in entry.preferred if text != label]
    alternative = list(dict.fromkeys(forms + translations))[:_MOST_FORMS]
    broader = [parent.label(language).text for parent in sources.parents(entry)]
    return Preview(identifier, label, language, source.title, entry.note(language), alternative, broader)


def preview_page(shown: Preview | None) -> bytes:
    if shown is None:
        title, lines = "Not found", ["No vocabulary holds this entry, and no recent search has found it."]
    else:
        title = shown.label
        lines = [
            shown.note,
            f"Broader: {'; '.join(shown.broader)}" if shown.broader else "",
            f"Also: {'; '.join(shown.alternative)}" if shown.alternative else "",
            f"{shown.source} · {shown.identifier}",
        ]
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    body = f"<h1>{escape(title)}</h1>" + "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{body}</body></html>'.encode()
