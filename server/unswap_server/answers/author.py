"""Tabs share one cookie, so a request from the app says whose it is."""

from typing import Annotated

from fastapi import Depends, Header

from unswap_server.access import Caller
from unswap_server.errors import Unauthorized

_ABOUT = "A user's id. The request is refused with 401 if it is signed in as anyone else."


async def _same_author(
    user: Caller, author: Annotated[str | None, Header(alias="Unswap-Author", description=_ABOUT)] = None
) -> None:
    if author not in (None, user.id):
        raise Unauthorized("Someone else has signed in since. Sign in again.")


SAME_AUTHOR = Depends(_same_author)
