"""Makes accounts in the store of any version of Collab, and prints their tokens as JSON.

python accounts.py DATA DATABASE ADMIN NAME…
"""

import asyncio
import json
import sys
from pathlib import Path

from collab.store.accounts import NewAccount
from collab.store.store import open_store


async def make_accounts(data: str, database: str, *names: str) -> list[str]:
    tokens = []
    async with open_store(Path(data), database) as store:
        for name in names:
            await store.accounts.create(NewAccount(name=name, password=None, admin=name == names[0]))
            tokens.append((await store.accounts.issue("token", name))[0])
    return tokens


if __name__ == "__main__":
    print(json.dumps(asyncio.run(make_accounts(*sys.argv[1:]))))
