import pkgutil
from importlib.metadata import version

import typer

from collab.cli import commands
from collab.cli.main import build_app


def test_the_version_is_the_installed_one(collab):
    assert collab("--version").stdout == f"Collab {version('co4-collab')}\n"


def test_every_module_of_commands_is_in_a_section():
    assert len(build_app().registered_groups) == len(list(pkgutil.iter_modules(commands.__path__)))


def test_each_command_is_found_without_the_other_modules():
    for name in typer.main.get_command(build_app()).commands:
        alone = build_app(name)
        assert len(alone.registered_groups) == 1
        assert name in typer.main.get_command(alone).commands


def test_a_mistyped_command_is_compared_with_all(collab):
    assert "'translate'" in collab("tranlsate").stderr
