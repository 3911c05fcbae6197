"""What the commands that place records in a scheme share."""

from pathlib import Path
from typing import Annotated

import typer

from collab.errors import InputError

SCHEME_HELP = "ford for the OECD's fields, a scheme's file, or a release's RDF or OWL."
LanguageOption = Annotated[
    str, typer.Option(metavar="TAG", help="The language of the names, such as es. By default, the records'.")
]


def check_before_harvesting(output: Path | None, scheme: str | None, examples: Path | None = None) -> None:
    """A mistyped name should not wait for a long harvest."""
    from collab.schemes import scheme_path

    if output and not output.parent.is_dir():
        raise InputError(str(output), "there is no such folder to write it in")
    if scheme is not None and not (scheme and scheme_path(scheme).exists()):
        raise InputError(scheme, "there is no such file; --scheme takes ford, or a scheme's file")
    if examples and not examples.exists():
        raise InputError(str(examples), "there is no such file")
