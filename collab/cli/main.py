"""Gathers the commands, and turns a user's error into one line."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from collab.errors import UserError

# The modules of `commands/` and the commands in each, in the order in which `collab --help` shows them.
_SECTIONS = {
    "Reviews": {"demo": "demo", "serve": "serve user", "bot": "bot"},
    "Records": {
        "harvest": "harvest",
        "metadata": "convert check",
        "deposit": "deposit",
        "write_back": "write-back",
    },
    "Ontologies": {
        "build": "build",
        "classify": "classify",
        "translate": "validate translate",
        "theses": "theses query",
    },
    "Running a server": {"operations": "backup restore verify", "vocabulary": "vocabulary"},
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"Collab {version('co4-collab')}")
        raise typer.Exit


Version = Annotated[
    bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
]


def build_app(wanted: str = "") -> typer.Typer:
    """With every command, or with only the module of the `wanted` one if there is such a command."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def collab(version: Version = False) -> None:
        """Turn a repository's records into a classification that a whole group has agreed on."""

    every = [(section, module) for section, modules in _SECTIONS.items() for module in modules]
    needed = [(section, module) for section, module in every if wanted in _SECTIONS[section][module].split()]
    for section, module in needed or every:
        commands = import_module(f"collab.cli.commands.{module}").app
        for command in (*commands.registered_commands, *commands.registered_groups):
            command.rich_help_panel = section
        app.add_typer(commands)
    return app


def main() -> None:
    # By default the collector runs for every 700 new objects, which is a fifth of the time that imports take.
    gc.set_threshold(20_000)
    # Clustering uses one thread. numpy would start one for each core, with memory that workers inherit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would look for plugins in every installed distribution.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # On Windows, output to a file or a pipe is in a code page, which lacks most characters.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="replace")
    try:
        build_app(*sys.argv[1:2])(prog_name="collab")
    except UserError as error:
        sys.exit(f"collab: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"collab: {place}{error.strerror or error}")
    finally:
        # Collecting the imported modules on the way out would take a quarter of a short command's time.
        gc.freeze()
