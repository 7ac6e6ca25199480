"""What the server and the workers share: tables, transactions, the job queue's bookkeeping and file storage."""

from unswap_store.store import Store

__all__ = ["Store"]
