"""Argon2 password hashes, and the limit on guessing them."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session
from starlette.requests import Request

from unswap_server.accounts.credentials import digest
from unswap_server.errors import RateLimited
from unswap_store import Store, database
from unswap_store.tables import PasswordAttempt, now
from unswap_store.tables.requests import ATTEMPT_LIFE

# The most failures within a time.
PER_ACCOUNT_AND_ADDRESS = 5, timedelta(minutes=1)
# Looser, so that one person's mistakes lock out neither their colleagues nor, from afar, someone else.
PER_ADDRESS = 30, timedelta(minutes=1)
PER_ACCOUNT = 500, ATTEMPT_LIFE

_hasher = PasswordHasher()
# A hash takes 64 MiB. It also keeps right passwords that are sent together from counting against each other.
_one_at_a_time = threading.RLock()


def hash_password(password: str) -> str:
    with _one_at_a_time:
        return _hasher.hash(password)


def matches(password_hash: str | None, password: str) -> bool:
    if password_hash is None:
        hash_password(password)  # takes as long, so the delay does not tell which accounts exist
        return False
    try:
        return _hasher.verify(password_hash, password)
    except VerificationError:
        return False


@contextmanager
def attempt(request: Request, account: str) -> Iterator[None]:
    """Check a password inside this block, outside any transaction. If it raises, that counts as a failed attempt."""
    store: Store = request.app.state.store
    made = PasswordAttempt(address=digest(request.client.host if request.client else ""), account=digest(account))
    with _one_at_a_time:
        # It counts as failed until it has succeeded, so that attempts through several APIs cannot slip past the limits.
        with store.write() as db:
            database.take_turn(db, "password attempts")
            if wait := _seconds_to_wait(db, made):
                raise RateLimited(wait)
            db.add(made)
        yield
        with store.write() as db:
            db.execute(delete(PasswordAttempt).where(PasswordAttempt.id == made.id))


def _seconds_to_wait(db: Session, made: PasswordAttempt) -> int:
    address, account = PasswordAttempt.address == made.address, PasswordAttempt.account == made.account
    limits = (address & account, PER_ACCOUNT_AND_ADDRESS), (address, PER_ADDRESS), (account, PER_ACCOUNT)
    wait = 0.0
    for alike, (most, period) in limits:
        newest_first = select(PasswordAttempt.created_at).where(alike).order_by(PasswordAttempt.created_at.desc())
        if oldest_counted := db.scalar(newest_first.offset(most - 1).limit(1)):
            wait = max(wait, (oldest_counted + period - now()).total_seconds())
    return math.ceil(wait)
