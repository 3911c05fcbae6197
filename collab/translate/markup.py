"""Escaping for the writers of XML, which build text because a tree would not fit in memory."""

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def attribute(text: str) -> str:
    """A value with its quotation marks."""
    return '"' + escape(text).replace('"', "&quot;") + '"'
