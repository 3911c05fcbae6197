"""What an operator can set. Each setting is also a `COLLAB_*` variable."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from collab.errors import UserError

Address = Annotated[
    str, Field(pattern=r"^https?://[^/\s?#]+/?$"), AfterValidator(lambda url: url.rstrip("/"))
]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="COLLAB_", env_ignore_empty=True, frozen=True, use_attribute_docstrings=True
    )

    data: Path = Path("collab-data")
    """The folder for the SQLite database, the vocabularies and the cache."""
    host: str = "127.0.0.1"
    """The address to listen on."""
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    """The port to listen on. 0 takes any free one."""
    database: Annotated[str | None, Field(repr=False)] = None
    """A `sqlite:///` or `postgresql://` URL, in place of the SQLite file in the data folder."""
    url: Address | None = None
    """The address that people use, such as `https://collab.example.org`. Links and IRIs start with it."""
    sign_up: bool = False
    """Let anyone make an account and start reviews."""
    anyone_creates: bool = False
    """Let every person with an account start reviews."""
    allow_private_addresses: bool = False
    """Let an address typed into the browser reach this machine and its private network."""
    max_upload_mb: Annotated[int, Field(ge=1, le=4096)] = 4096
    """The largest upload."""
    open_authorities: bool = False
    """Answer authority look-ups and reconciliation without a sign-in."""
    authorities: str = ""
    """The shipped authority sources to switch on, separated by commas."""

    admin_email: Annotated[str, Field(pattern=r"^\S+@\S+\.\S+$")] | None = None
    """The contact that OAI-PMH's Identify gives."""
    trusted_proxies: str = "127.0.0.1,::1"
    """The addresses or networks whose `X-Forwarded-For` and `X-Forwarded-Proto` are believed."""
    metrics_token: Annotated[str | None, Field(min_length=16, repr=False)] = None
    """A bearer token that reads `/metrics`, and nothing else."""
    log_level: Literal["error", "warning", "info"] = "warning"
    """`info` adds a line for each request."""
    log_format: Literal["json", "text"] | None = None
    """By default text on a terminal, and JSON anywhere else."""

    @classmethod
    def of(cls, **options: Any) -> Self:
        """From the options that were given, then the environment, then the defaults."""
        try:
            return cls(**{name: value for name, value in options.items() if value is not None})
        except ValidationError as error:
            fault = error.errors()[0]
            name = str(fault["loc"][0])
            raise UserError(f"the setting {name} (COLLAB_{name.upper()}) is wrong: {fault['msg']}") from None
