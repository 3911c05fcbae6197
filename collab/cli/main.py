"""Gathers the commands, and turns a user's error into one line."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from collab.cli.commands import (
    bot,
    build,
    classify,
    demo,
    deposit,
    harvest,
    metadata,
    operations,
    serve,
    theses,
    translate,
    vocabulary,
    write_back,
)
from collab.errors import UserError

# In the order in which `collab --help` shows them.
_SECTIONS = {
    "Reviews": (demo, serve, bot),
    "Records": (harvest, metadata, deposit, write_back),
    "Ontologies": (build, classify, translate, theses),
    "Running a server": (operations, vocabulary),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"Collab {version('co4-collab')}")
        raise typer.Exit


Version = Annotated[
    bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
]


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def collab(version: Version = False) -> None:
        """Turn a repository's records into a classification that a whole group has agreed on."""

    for section, modules in _SECTIONS.items():
        for module in modules:
            for command in (*module.app.registered_commands, *module.app.registered_groups):
                command.rich_help_panel = section
            app.add_typer(module.app)
    return app


def main() -> None:
    # By default the collector runs for every 700 new objects, which is a fifth of the time that imports take.
    gc.set_threshold(20_000)
    # Clustering uses one thread. numpy would start one for each core, with memory that workers inherit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # On Windows, output to a file or a pipe is in a code page, which lacks most characters.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="replace")
    try:
        build_app()(prog_name="collab")
    except UserError as error:
        sys.exit(f"collab: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"collab: {place}{error.strerror or error}")
    finally:
        # Collecting the imported modules on the way out would take a quarter of a short command's time.
        gc.freeze()
