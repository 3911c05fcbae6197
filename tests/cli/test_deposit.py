import pytest

from collab.errors import InputError
from collab.repositories import read_targets
from tests.repositories.sword_server import SwordServer


@pytest.fixture
def arguments(tmp_path, monkeypatch):
    monkeypatch.setenv("COLLAB_SWORD_PASSWORD", "contraseña")
    (tmp_path / "record.csv").write_text("title,author\nÓptica cuántica,Ana Pérez\n", encoding="utf-8")
    (tmp_path / "thesis.pdf").write_bytes(b"%PDF")
    return "deposit", tmp_path / "record.csv", tmp_path / "thesis.pdf", "--journal", tmp_path / "journal"


def test_retry_reaches_only_the_target_that_failed(collab, arguments, tmp_path, monkeypatch):
    with SwordServer() as first, SwordServer(["METSDSpaceSIP"]) as second:
        targets = tmp_path / "targets.toml"
        targets.write_text(f'[[target]]\nurl = "{second.url}"\nuser = "ana"\npassword_env = "SECOND"\n')
        command = *arguments, "--to", first.url, "--user", "ana", "--targets", targets
        monkeypatch.setenv("SECOND", "wrong")
        failed = collab(*command)
        monkeypatch.setenv("SECOND", "contraseña")
        retried = collab(*command)
    assert (failed.returncode, retried.returncode) == (1, 0)
    assert f"{second.url}: failed: the user name or password" in failed.stdout
    assert retried.stdout.splitlines() == [
        f"{first.url}: already deposited as atom at {first.origin}/handle/0",
        f"{second.url}: deposited as mods at {second.origin}/handle/0",
    ]
    assert len(first.items) == len(second.items) == 1


def test_file_of_several_records_needs_a_choice(collab, arguments):
    arguments[1].write_text("title,author\nUno,Ana\nDos,Luis\n")
    with SwordServer() as server:
        assert (
            "holds 2 records; choose one with --identifier" in collab(*arguments, "--to", server.url).stderr
        )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("url =", "not TOML"),
        ('url = "x"', r"expected a \[\[target\]\] table"),
        ('[[target]]\nurl = "x"\nusr = "ana"', "target 1, usr: .* The keys are url"),
        ('[[target]]\nurl = "x"\npassword_env = "NOT_SET_ANYWHERE"', "NOT_SET_ANYWHERE is not set"),
    ],
)
def test_mistake_in_a_targets_file_is_named(tmp_path, text, cause):
    (tmp_path / "targets.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_targets(tmp_path / "targets.toml")
