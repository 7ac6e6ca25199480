"""`unswap reset-password`."""

import sys
from typing import Annotated

import typer

from unswap.errors import InputError
from unswap_server.cli.starting import DataDir, explaining_database_errors, open_store


def reset_password(
    username: Annotated[str | None, typer.Argument(help="Whose.", show_default="the first lead")] = None,
    data_dir: DataDir = None,
) -> None:
    """Give an account a new password, typed or piped in. Its sessions and API tokens end."""
    from unswap_server.accounts import passwords, service
    from unswap_store import schema
    from unswap_store.tables import User
    from unswap_store.tables.people import OWNER_ID

    store = open_store(data_dir, "reset-password")
    with explaining_database_errors():
        if not schema.is_current(store.engine):
            raise InputError("this release has not served that database: check --data-dir, or run `unswap serve` first")
        with store.read() as db:
            user = db.get(User, OWNER_ID) if username is None else service.find(db, username.strip().casefold())
        if user is None:
            raise InputError(f"nobody has the username {username!r}; a project's People tab lists them")
        if user.username is None:
            raise InputError("the first lead has no username yet: sign in with the link that `unswap serve` prints")
        password_hash = passwords.hash_password(_ask(user.username))
        with store.write() as db:
            service.recover(db, db.get_one(User, user.id), password_hash)
    print(f"{user.username} has a new password. Their sessions and API tokens have ended.")


def _ask(username: str) -> str:
    """Never an argument, which the shell's history and the list of processes would show."""
    from unswap_server.accounts.schemas import LONGEST_SECRET, SHORTEST_PASSWORD

    if sys.stdin.isatty():
        password: str = typer.prompt(f"New password for {username}", hide_input=True, confirmation_prompt=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_SECRET:
        raise InputError(f"a password has from {SHORTEST_PASSWORD} to {LONGEST_SECRET:,} characters")
    return password
