"""What an operator can set. Each setting is also a `COLLAB_*` variable."""

import ipaddress
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, HttpUrl, ValidationError, ValidationInfo
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from collab.errors import UserError
from collab.server.mail.smtp_settings import Sender, SmtpServer
from collab.store.email_address import email_address

_PROVIDER_NAMES = {"accounts.google.com": "Google", "login.microsoftonline.com": "Microsoft"}


def _origin(typed: str) -> str:
    """Spelled as a browser spells it, since it is compared with the `Origin` header."""
    advice = "give an address such as https://collab.example.org, with no path"
    try:
        url = HttpUrl(typed)
    except ValidationError:
        raise ValueError(advice) from None
    if not (origin := re.fullmatch(r"(https?://[^/@]+)/", str(url))):
        raise ValueError(advice)
    return origin[1]


def _email(typed: str) -> str:
    if not re.fullmatch(r"\S+@\S+\.\S+", typed):
        raise ValueError("give an email address")
    return typed


def _smtp_url(typed: str) -> str:
    SmtpServer.of(typed)
    return typed


def _sender(typed: str | None, info: ValidationInfo) -> str | None:
    if (typed is None) != (info.data.get("smtp_url") is None):
        raise ValueError("set both it and COLLAB_SMTP_URL, or neither")
    if typed:
        Sender.of(typed)
    return typed


def _issuer(typed: str) -> str:
    if not re.fullmatch(
        r"(https://[^/?#@\s]+|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?)(/[^?#\s]*)?", typed
    ):
        raise ValueError("give an https address, such as https://accounts.google.com")
    return typed.removesuffix("/.well-known/openid-configuration")


def _client_id(typed: str | None, info: ValidationInfo) -> str | None:
    if (typed is None) != (info.data.get("oidc_issuer") is None):
        raise ValueError("set both it and COLLAB_OIDC_ISSUER, or neither")
    return typed


def _domains(typed: str | tuple[str, ...]) -> tuple[str, ...]:
    names = typed.split(",") if isinstance(typed, str) else typed
    try:
        return tuple(email_address(f"a@{name.strip().removeprefix('@')}")[2:] for name in names)
    except ValueError:
        raise ValueError("give domains such as example.edu, separated by commas") from None


def _networks(typed: str) -> str:
    """uvicorn passes over in silence what it cannot read, and the proxy would go untrusted."""
    for network in [] if typed == "*" else typed.split(","):
        try:
            ipaddress.ip_network(network.strip())
        except ValueError:
            advice = "Give some such as 10.0.0.5 or 10.0.0.0/24, separated by commas"
            raise ValueError(f"{network.strip()} is not an IP address or a network. {advice}") from None
    return typed


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="COLLAB_", env_ignore_empty=True, frozen=True)

    data: Path = Path("collab-data")
    """The folder for the SQLite database, the vocabularies and the cache."""
    host: str = "127.0.0.1"
    """The address to listen on."""
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    """The port to listen on. 0 takes any free one."""
    database: Annotated[str | None, Field(repr=False)] = None
    """A `sqlite:///` or `postgresql://` URL, in place of the SQLite file in the data folder."""
    url: Annotated[str, AfterValidator(_origin)] | None = None
    """The address that people use, such as `https://collab.example.org`. Links and IRIs start with it."""
    sign_up: bool = False
    """Let anyone make an account and start reviews."""
    anyone_creates: bool = False
    """Let every person with an account start reviews."""
    allow_private_addresses: bool = False
    """Let an address typed into the browser reach this machine and its private network."""
    max_upload_mb: Annotated[int, Field(ge=1, le=4096)] = 4096
    """The largest upload."""
    prepare_releases: bool = True
    """Index each new release for SPARQL and its pages in the background, before anyone asks."""
    open_authorities: bool = False
    """Answer authority look-ups and reconciliation without a sign-in."""
    authorities: str = ""
    """The shipped authority sources to switch on, separated by commas."""
    admin_email: Annotated[str, AfterValidator(_email)] | None = None
    """The contact that OAI-PMH's Identify gives."""
    smtp_url: Annotated[Annotated[str, AfterValidator(_smtp_url)] | None, Field(repr=False)] = None
    """The mail server, such as `smtp://USER:PASSWORD@mail.example.org:587`. Without it no mail is sent."""
    mail_from: Annotated[str | None, AfterValidator(_sender)] = None
    """Whom letters are from, such as `Library <collab@example.org>`."""
    oidc_issuer: Annotated[str, AfterValidator(_issuer)] | None = None
    """The OpenID Connect provider through which people can sign in, such as `https://accounts.google.com`."""
    oidc_client_id: Annotated[str | None, AfterValidator(_client_id)] = None
    """What the provider calls this server."""
    oidc_client_secret: Annotated[str | None, Field(repr=False)] = None
    oidc_domains: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_domains)] = ()
    """The only domains whose people may come through it, separated by commas. They need no invitation."""
    oidc_name: str | None = None
    """What the sign-in button calls the provider."""
    trusted_proxies: Annotated[str, AfterValidator(_networks)] = "127.0.0.1,::1"
    """The addresses or networks whose `X-Forwarded-For` and `X-Forwarded-Proto` are believed."""
    metrics_token: Annotated[str | None, Field(min_length=16, repr=False)] = None
    """A bearer token that reads `/metrics`, and nothing else."""
    log_level: Literal["error", "warning", "info"] = "warning"
    """`info` adds a line for each request."""
    log_format: Literal["json", "text"] | None = None
    """By default text on a terminal, and JSON anywhere else."""

    @property
    def provider_name(self) -> str | None:
        if self.oidc_issuer is None:
            return None
        host = self.oidc_issuer.split("/")[2]
        return self.oidc_name or _PROVIDER_NAMES.get(host, host)

    @classmethod
    def of(cls, **options: Any) -> Self:
        """From the options that were given, then the environment, then the defaults."""
        try:
            return cls(**{name: value for name, value in options.items() if value is not None})
        except ValidationError as error:
            fault = error.errors()[0]
            name, reason = str(fault["loc"][0]), fault["msg"].removeprefix("Value error, ")
            raise UserError(f"the setting {name} (COLLAB_{name.upper()}) is wrong: {reason}") from None
