"""Receiving a multipart form with files."""

import asyncio
import shutil
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from starlette.datastructures import UploadFile
from starlette.requests import Request

from collab.server.http.routing import Form, read_form
from collab.text import one_line

MAX_FILES = 1000


class Upload(NamedTuple):
    path: Path
    name: str
    """What its sender calls it: for messages, never for a path."""


async def receive_form(request: Request, form: type[Form], folder: Path) -> tuple[Form, list[Upload]]:
    """The form's fields, and its files, which are saved in a folder."""
    async with request.form(max_files=MAX_FILES) as parts:
        fields = read_form(
            form, {name: value for name, value in parts.items() if isinstance(value, str) and value}
        )
        files = [
            part
            for _, part in parts.multi_items()
            if isinstance(part, UploadFile) and (part.filename or part.size)
        ]
        uploads = []
        for number, file in enumerate(files, 1):
            name = one_line(PureWindowsPath(file.filename or "").name)[:200] or f"file {number}"
            uploads.append(Upload(folder / f"upload-{number}", name))
            with uploads[-1].path.open("wb") as saved:
                await asyncio.to_thread(shutil.copyfileobj, file.file, saved)
        return fields, uploads
