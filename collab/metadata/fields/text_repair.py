"""Repairs damaged text: mojibake, doubly escaped entities and HTML tags."""

import html
import re
import unicodedata
from collections.abc import Callable
from html.entities import html5

from collab.text import clean

_INLINE = "a abbr b big cite code em font i mark s small span strike strong sub sup tt u o:p "
_INLINE += "bold italic sc underline inf jats:italic jats:bold jats:sub jats:sup jats:sc"
_BLOCK = "blockquote body br center dd div dl dt h1 h2 h3 h4 h5 h6 hr html img li ol p pre section "
_BLOCK += "table tbody td th thead tr ul jats:p jats:sec jats:title"
BLOCK_TAGS = frozenset(_BLOCK.split())
HTML_TAGS = BLOCK_TAGS | frozenset(_INLINE.split())
_NEED_NO_END = frozenset({"br", "BR", "hr", "p", "li"})

# An attribute must have a value, so that `a<b and c>d` is not a tag.
_TAG = re.compile(r"""<(/?)([A-Za-z][\w:]*)((?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*\s*/?)>""")
_INVISIBLE = re.compile(
    r"<!--[^<>]*-->|<!--\[if[^<>]*>|<!\[endif\]-->|<(style|script)\b[^<>]*>[^<]*</\1>", re.I
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|([A-Za-z][A-Za-z0-9]{1,31}));")
_MAX_ESCAPINGS = 5

# UTF-8 read as a Western code page leaves a lead byte and then a continuation byte. Few sound texts
# have such a pair, which spares the rest the cost of ftfy.
_CONTINUATION = "\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ"
_ASCII = bytes(range(128))
_MAYBE_MOJIBAKE = re.compile(f"[\x80-\x9f\xc2-\xf4](?:[{_CONTINUATION}]|(?<=[\x80-\x9f])|(?<=Ã) )")

# ASCII but `&` and `<`, and the Western letters but `Ã`. Mojibake needs a character besides those.
_CLEAN_LINE = re.compile(r"(?:[!-%'-;=-~À-ÂÄ-ÿ]++(?: (?!\Z))?)++")


def is_clean_line(text: str) -> bool:
    """A quick test that most short texts pass, and that none passes if it needs cleaning or trimming."""
    return len(text) < 300 and _CLEAN_LINE.fullmatch(text) is not None


def clean_text(text: str, note: Callable[[str], None] = lambda oddity: None) -> str:
    """The text, repaired and cleaned. `note` is called with each kind of damage that was repaired."""
    if "&" in text and (unescaped := _unescape(text)) != text:
        note("escaped-entity")
        text = unescaped
    if _may_be_mojibake(text) and (restored := _restore(text)) != text:
        note("mojibake")
        text = restored
    if "<" in text and (plain := _strip_html(text)) != text:
        note("html")
        text = plain
    lines = text.splitlines()
    if all(map(str.isprintable, lines)):  # As nearly all are, and then one call cleans them all.
        return unicodedata.normalize("NFC", "\n".join(map(str.strip, lines))).strip()
    return "\n".join(map(clean, lines)).strip()


def _may_be_mojibake(text: str) -> bool:
    if text.isascii():
        return False
    if len(text) > 200 and "Ã " not in text:  # Dropping ASCII first is quicker than searching through it.
        rest = text.encode("utf-8", "ignore").translate(None, _ASCII).decode()
        if rest.isprintable():
            return any(pair in text for pair in _MAYBE_MOJIBAKE.findall(rest))
    return _MAYBE_MOJIBAKE.search(text) is not None


def _unescape(text: str) -> str:
    for _ in range(_MAX_ESCAPINGS):
        text, before = _ENTITY.sub(_character, text), text
        if text == before:
            break
    return text


def _character(entity: re.Match[str]) -> str:
    # `html.unescape` alone would also turn the start of `&notes;` into `¬`.
    return html5.get(f"{entity[1]};", entity[0]) if entity[1] else html.unescape(entity[0])


def _restore(text: str) -> str:
    import ftfy

    return ftfy.fix_encoding(text)


def _strip_html(text: str) -> str:
    """Remove HTML tags. Only those that are used as markup go, so `List<T>` and `Set<B>` stay."""
    ended = {name.lower() for slash, name, _ in _TAG.findall(text) if slash}

    def replacement(tag: re.Match[str]) -> str:
        name = tag[2].lower()
        if name in HTML_TAGS and (name in ended or tag[3].strip() or tag[2] in _NEED_NO_END):
            return "\n" if name in BLOCK_TAGS else ""
        return tag[0]

    plain = _TAG.sub(replacement, _INVISIBLE.sub("", text))
    if plain == text:
        return text
    return "\n".join(filter(None, (line.strip() for line in plain.splitlines())))
