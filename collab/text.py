"""Cleaning text as it enters, folding it for comparison, and counting in words."""

import re
import unicodedata

# What XML 1.0 cannot hold, and the C1 controls, which are never meant.
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LINE_END = re.compile("\r\n?|[\x0b\x0c\x85]")
_ACCENT = re.compile("[\u0300-\u036f]")


def clean(text: str) -> str:
    """Trim text and make it safe to write as XML or RDF: composed, with `\\n` ends and no controls."""
    if not (text.isprintable() or text.replace("\n", "").isprintable()):
        text = _UNWRITABLE.sub("", _LINE_END.sub("\n", text))
    return unicodedata.normalize("NFC", text).strip()


def one_line(text: str) -> str:
    """Clean text and collapse its white space, as for a label or a name."""
    return " ".join(clean(text).split())


def fold(text: str) -> str:
    """Remove case and accents, for comparing: `Educación` gives `educacion`."""
    if text.isascii():
        return text.lower()
    return _ACCENT.sub("", unicodedata.normalize("NFKD", text)).casefold()


def counted(number: int, noun: str) -> str:
    """A number with its English noun: `1 record`, `2,500 records`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
