"""To be removed."""

from pathlib import Path

from starlette.requests import Request

from collab.server.http.forms import Form, Multipart, Upload

__all__ = ["Upload", "receive_form"]


async def receive_form(request: Request, form: type[Form], folder: Path) -> tuple[Form, list[Upload]]:
    return await Multipart(request, form).receive(folder)
