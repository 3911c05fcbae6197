"""Packages whose names are imported when they are first used.

    if TYPE_CHECKING:
        from collab.theses.owl_writer import write_theses
    else:
        __getattr__, __dir__ = lazy_exports(__name__)

Python runs a package's `__init__` before any module in it. If that imported all that it exports, whoever
wanted one small module would wait for the whole package and its libraries.
"""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def lazy_exports(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, which offer what it imports under `if TYPE_CHECKING`."""
    namespace = vars(sys.modules[package])
    origins = {
        alias.asname or alias.name: (statement.module, alias.name)
        for block in ast.parse(Path(namespace["__file__"]).read_bytes()).body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }

    def get(name: str) -> object:
        if name not in origins:
            raise AttributeError(f"module {package!r} has no attribute {name!r}", name=name)
        module, original = origins[name]
        namespace[name] = getattr(import_module(module), original)
        return namespace[name]

    return get, lambda: sorted({*namespace, *origins})
