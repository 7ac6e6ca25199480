"""Argon2 password hashes, and the limit on guessing them."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from limits import RateLimitItem, RateLimitItemPerHour, RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter
from starlette.requests import Request

from unswap_server.errors import RateLimited

PER_ACCOUNT_AND_ADDRESS = RateLimitItemPerMinute(5)
# Looser, so that one person's mistakes lock out neither their colleagues nor, from afar, someone else.
PER_ADDRESS = RateLimitItemPerMinute(30)
PER_ACCOUNT = RateLimitItemPerHour(500)

_hasher = PasswordHasher()
_limiter = MovingWindowRateLimiter(MemoryStorage())
# A hash takes 64 MiB, and attempts made side by side must not slip past the count of failures.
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
def attempt(request: Request, account: str | None = None) -> Iterator[None]:
    """Check a secret inside this block. If it raises, that counts as a failed attempt."""
    address = request.client.host if request.client else ""
    limits: list[tuple[RateLimitItem, str]] = [(PER_ADDRESS, address)]
    if account is not None:
        limits += [(PER_ACCOUNT_AND_ADDRESS, f"{address} {account}"), (PER_ACCOUNT, account)]
    with _one_at_a_time:
        for limit, key in limits:
            if not _limiter.test(limit, key):
                raise RateLimited(max(1, math.ceil(_limiter.get_window_stats(limit, key).reset_time - time.time())))
        try:
            yield
        except Exception:
            for limit, key in limits:
                _limiter.hit(limit, key)
            raise
