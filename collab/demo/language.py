"""The language of whoever runs the demo."""

import locale
import os
import re

from collab.bots.wording import Language

# Windows names a locale in English words.
_SPOKEN: dict[str, Language] = {"es": "es", "spanish": "es", "pt": "pt", "portuguese": "pt"}


def language_of_locale() -> Language:
    """English, unless the locale is Spanish or Portuguese. The variables count in gettext's order."""
    names = (os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.setlocale(locale.LC_CTYPE)
    return _SPOKEN.get(re.split("[^a-z]", name.lower())[0], "en")
