"""One archive with everything that a server knows, which any kind of database and file storage can take back."""

from unswap_store.backup.archive import Contents
from unswap_store.backup.creating import back_up
from unswap_store.backup.restoring import restore

__all__ = ["Contents", "back_up", "restore"]
