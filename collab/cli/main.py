"""Gathers the commands, and turns a user's error into one line."""

import importlib
import pkgutil
import sys

import typer

from collab.cli import commands
from collab.errors import UserError


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def collab() -> None:
        """Turn a repository's records into a classification that a whole group has agreed on."""

    for module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        app.add_typer(importlib.import_module(module.name).app)
    return app


def main() -> None:
    try:
        build_app()(prog_name="collab")
    except UserError as error:
        sys.exit(f"collab: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"collab: {place}{error.strerror or error}")
