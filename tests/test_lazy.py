import importlib
import pkgutil

import pytest

import collab

PACKAGES = [
    package
    for found in pkgutil.iter_modules(collab.__path__, "collab.")
    if found.ispkg and "__getattr__" in vars(package := importlib.import_module(found.name))
]


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.__name__)
def test_a_package_offers_all_that_it_exports(package):
    assert set(package.__all__) <= set(dir(package))
    assert all(hasattr(package, name) for name in package.__all__)
    # Importing a module of the same name would replace the export.
    assert not set(package.__all__) & {found.name for found in pkgutil.iter_modules(package.__path__)}


def test_a_name_can_be_exported_under_another():
    from collab.cluster import Settings
    from collab.cluster.parameters import ClusterSettings

    assert Settings is ClusterSettings


def test_a_name_that_is_not_exported_is_missing_as_usual():
    with pytest.raises(ImportError, match="cannot import name 'nothing'"):
        from collab.cluster import nothing  # noqa: F401
