import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest

from collab.protocol.events import AnyEvent
from collab.repositories.harvest_folder import HarvestFolder, Selection
from collab.repositories.journal import FolderJournal, Item
from tests.public.stored_review import observe
from tests.servers import PASSWORD, server_in

FORMATS = sorted(Path(__file__).parent.glob("format_*"))


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def as_far_as(now, then):
    """`now` without the fields that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_far_as(now.get(key, "missing"), value) for key, value in then.items()}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_far_as, now, then))
    return now


@pytest.mark.parametrize("how", ["in place", "without its snapshot", "as a backup"])
@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
async def test_a_stored_review_opens_whole(stored, how, tmp_path, collab):
    (tmp_path / "data").mkdir()
    file = tmp_path / ("backup" if how == "as a backup" else "data/collab.db")
    file.write_bytes(unpacked(stored / "collab.db.xz"))
    if how == "as a backup":
        assert collab("restore", file, "--data", tmp_path / "data").returncode == 0
    elif how == "without its snapshot":
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("DELETE FROM snapshots")
    then = json.loads(unpacked(stored / "seen.json.xz"))

    async with server_in(tmp_path) as server:
        token = await (await server.api()).sign_in("ana", PASSWORD)
        http = await server.http()
        http.headers["Authorization"] = f"Bearer {token}"
        now = await observe(http)
    assert as_far_as(now, then) == then
    assert (
        now["/doc?group=root"]["doc"]["clusters"].keys() == then["/doc?group=root"]["doc"]["clusters"].keys()
    )
    assert collab("verify", "--data", tmp_path / "data").returncode == 0


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_harvest_is_known_to_be_finished(stored):
    asked = json.loads((stored / "harvest" / ".harvest.json").read_bytes())["selection"]
    assert HarvestFolder(stored / "harvest").state_for(Selection(**asked)).finished


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_deposit_is_found_again_so_that_it_is_not_repeated(stored):
    again = Item(record="r1", collection="https://example.org/sword/collection/1")
    assert FolderJournal(stored / "deposits").read(again.key).stage == "done"


def test_the_stored_reviews_have_every_kind_of_event():
    stored = {
        event["type"]
        for folder in FORMATS
        for event in json.loads(unpacked(folder / "seen.json.xz"))["/events"]
    }
    assert {kind.model_fields["type"].default for kind in get_args(AnyEvent)} - stored == set()
