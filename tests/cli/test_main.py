import pkgutil
from importlib.metadata import version

from collab.cli import commands
from collab.cli.main import build_app


def test_the_version_is_the_installed_one(collab):
    assert collab("--version").stdout == f"Collab {version('co4-collab')}\n"


def test_every_module_of_commands_is_in_a_section():
    assert len(build_app().registered_groups) == len(list(pkgutil.iter_modules(commands.__path__)))
