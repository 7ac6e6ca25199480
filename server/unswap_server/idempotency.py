"""Telling a request that is sent again from another that reuses its Idempotency-Key."""

import hashlib

from unswap_server.errors import Conflict


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def require_same(stored: str | None, present: str) -> None:
    if stored != present:
        raise Conflict("This Idempotency-Key has already been used for a different request.")
