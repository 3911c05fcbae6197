"""`collab serve` and `collab user`."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()
users = typer.Typer(no_args_is_help=True)
app.add_typer(users, name="user", help="Manage accounts.")

DataOption = Annotated[
    Path | None, typer.Option(help="The data folder.", show_default="collab-data", metavar="DIR")
]
DatabaseUrl = Annotated[
    str | None,
    typer.Option(help="A sqlite:/// or postgresql:// URL.", show_default="SQLite in DIR", metavar="URL"),
]
PasswordStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input.")
]
HostOption = Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")]
PortOption = Annotated[int | None, typer.Option(help="The port. 0 takes any free one.", show_default="8000")]


@app.command()
def serve(
    data: DataOption = None,
    host: HostOption = None,
    port: PortOption = None,
    database: DatabaseUrl = None,
    url: Annotated[str | None, typer.Option(help="The address that people use, if behind a proxy.")] = None,
) -> None:
    """Serve reviews. Each option is also a COLLAB_* variable."""
    # What is imported lasts as long as the process, so the collector need never look through it.
    gc.disable()
    from collab.server import pauses, startup
    from collab.server.http.routing import first_routes
    from collab.server.settings import Settings
    from collab.server.site import Site

    first_routes()
    gc.freeze()
    gc.enable()

    async def announce(site: Site) -> None:
        pauses.shorten()
        link = await startup.setup_link(site)
        print(f"Collab is serving at {site.url}", flush=True)
        if link:
            print(f"Open this link to make the admin's account. It works once:\n  {link}", flush=True)

    settings = Settings.of(data=data, host=host, port=port, database=database, url=url)
    startup.start_logging(settings)
    startup.run(startup.serve_until_stopped(settings, announce))


@users.command("add")
def add_user(
    name: str,
    admin: Annotated[
        bool, typer.Option("--admin", help="Let them manage accounts and start reviews.")
    ] = False,
    password_stdin: PasswordStdin = False,
    data: DataOption = None,
    database: DatabaseUrl = None,
    email: Annotated[
        str | None, typer.Option(help="Their address, for reminders.", metavar="ADDRESS")
    ] = None,
) -> None:
    """Make an account."""
    import asyncio

    from collab.server.admin import add_account
    from collab.server.settings import Settings
    from collab.store.store import place_of

    settings = Settings.of(data=data, database=database)
    asyncio.run(add_account(settings, name, _password(password_stdin), admin=admin, email=email))
    print(f"Made the account {name} in {place_of(settings.data, settings.database)}")


@users.command("password")
def set_password(
    name: str,
    password_stdin: PasswordStdin = False,
    data: DataOption = None,
    database: DatabaseUrl = None,
) -> None:
    """Set an account's password, which signs it out everywhere and revokes its tokens."""
    import asyncio

    from collab.server.admin import replace_password
    from collab.server.settings import Settings

    settings = Settings.of(data=data, database=database)
    asyncio.run(replace_password(settings, name, _password(password_stdin)))
    print(f"Set the password of {name}")


@users.command("appoint")
def appoint(
    name: str,
    review: Annotated[str, typer.Argument(help="The review's id, as in its address.")],
    data: DataOption = None,
    database: DatabaseUrl = None,
) -> None:
    """Make a person a moderator of a review, such as one whose moderators have all gone."""
    import asyncio

    from collab.server.admin import appoint_moderator
    from collab.server.settings import Settings

    name = asyncio.run(appoint_moderator(Settings.of(data=data, database=database), review, name))
    print(f"{name} moderates {review}")


@users.command("erase")
def erase(
    name: str,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    data: DataOption = None,
    database: DatabaseUrl = None,
) -> None:
    """Erase a person's account for good, leaving a pseudonym in each review's history."""
    import asyncio

    from collab.server.admin import erase_account
    from collab.server.settings import Settings

    settings = Settings.of(data=data, database=database)
    if not yes:
        typer.confirm(f"Erase the account {name}? This cannot be undone", abort=True)
    print(f"Erased {name}, who is {asyncio.run(erase_account(settings, name))} in the history")


def _password(from_stdin: bool) -> str:
    from collab.charsets import decode

    if from_stdin:
        given = sys.stdin.buffer.readline() if sys.stdin.isatty() else sys.stdin.buffer.read()
        return decode(given, "standard input").partition("\n")[0].removesuffix("\r")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
